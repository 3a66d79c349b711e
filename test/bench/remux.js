/** `dird remux` on the demo's clip, padded to a 4K broadcast's rate, and on fragments that never end. */
import { closeSync, openSync, readFileSync, rmSync, statSync, writeSync } from 'node:fs';
import { clearStream } from '../../dist/card-emulator/headend/mmt/clear-stream.js';
import { DIRD } from '../support/cli.js';
import { ROOT } from '../support/files.js';
import { measure, median } from './measure.js';

const BITS_A_SECOND = 33e6;
const VIDEO_ID = 0xf100;
const FLAGS_OF_MPU = 21;

function* endless(packets) {
  let isFirst = true;
  for (const packet of packets) {
    if (packet[1] === 3 && packet[6] === 0x61 && packet.readUInt16BE(9) === VIDEO_ID) {
      packet[FLAGS_OF_MPU] = isFirst ? 0x2a : 0x2c;
      packet.writeUInt32BE(0, FLAGS_OF_MPU + 2);
      isFirst = false;
    }
    yield packet;
  }
}

function write(path, packets) {
  const fd = openSync(path, 'w');
  const pending = [];
  for (const packet of packets)
    if (pending.push(packet) === 1000) writeSync(fd, Buffer.concat(pending.splice(0)));
  writeSync(fd, Buffer.concat(pending));
  closeSync(fd);
}

const broadcast = (gigabytes) =>
  clearStream(readFileSync(`${ROOT}/card-emulator/headend/clip-hevc.m2ts`), {
    seconds: (gigabytes * 8e9) / BITS_A_SECOND,
    bitsASecond: BITS_A_SECOND,
  });

export async function benchRemux(rig) {
  const input = rig.path('clear.mmts');
  const output = rig.path('remuxed');
  const lines = [];
  const time = async (name, script, runs = rig.runs) => {
    const results = [];
    while (results.length < runs) {
      rmSync(output, { force: true });
      results.push(
        await measure(() => rig.start('bash', ['-c', script, 'bash', input, output, process.execPath, DIRD])),
      );
    }
    const speed = statSync(input).size / 1e6 / median(results.map(({ seconds }) => seconds));
    const memory = Math.max(...results.map((result) => result.memory));
    lines.push(`remux, ${name}: ${speed.toFixed(0)} MB/s in ${memory.toFixed(0)} MB`);
  };
  const files = '"$3" "$4" remux -q "$1" "$2"';
  write(input, broadcast(1));
  await time('1 GB', files);
  await time('1 GB through pipes', 'set -o pipefail; cat "$1" | "$3" "$4" remux -q - - | cat > "$2"');
  await time('1 GB with --pcap', `${files} --pcap`);
  write(input, endless(broadcast(1)));
  await time('1 GB of fragments that never end', files);
  write(input, broadcast(4));
  await time('4 GB', files, 1);
  for (const path of [input, output]) rmSync(path);
  return lines.join('\n');
}
