import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { remuxed } from '../remux/mmt-by-hand.js';
import { hex } from '../support/bytes.js';
import { dird } from '../support/cli.js';
import { scratch } from '../support/files.js';
import { MmtIds, clearMmtPackets, hevcClip } from '../support/mmt.js';
import { requireSystem } from '../support/pcscd.js';

/** Decodes picture and sound. Each frame is its time from the start, and its MD5. */
function decoded(path) {
  const args = `-v error -err_detect crccheck+explode -i ${path} -map 0:v -map 0:a -fps_mode passthrough -f framemd5 -`;
  const { status, stdout, stderr } = spawnSync('ffmpeg', args.split(' '), { encoding: 'utf8' });
  expect(status).toBe(0);
  expect(stderr).toBe('');
  const rows = stdout.split('\n').map((line) => line.split(/, */));
  const [video, audio] = ['0', '1'].map((stream) =>
    rows.filter(([index]) => index === stream).map((row) => ({ time: Number(row[2]), md5: row[5] })),
  );
  return { video, audio };
}

function decodedBytes(bytes) {
  const path = scratch()('in.ts');
  writeFileSync(path, bytes);
  return decoded(path);
}

it('ffmpeg decodes the remuxed demo with no error, to the frames and times of the source clip', async (context) => {
  requireSystem(context, ['ffmpeg', 'ffprobe']);
  const file = scratch();
  // As an earlier release left it.
  mkdirSync(file('demo'));
  writeFileSync(
    file('demo/clear.mmts'),
    Buffer.concat([hex('7ffe001c40b0197fffc10000f006400464697264f00600017ffff0003f81d53f')], 415_609),
  );
  expect((await dird(['demo', file('demo'), '--system', 'mmt'])).code).toBe(0);
  expect((await dird(['remux', file('demo/descrambled.mmts'), file('out.ts')])).code).toBe(0);
  const source = decodedBytes(hevcClip);
  expect(source.video.length).toBe(300);
  expect(source.audio.length).toBe(236);
  expect(decoded(file('out.ts'))).toEqual(source);
  const probe = spawnSync('ffprobe', ['-v', 'error', '-show_programs', '-of', 'json', file('out.ts')]);
  expect(JSON.parse(probe.stdout).programs).toMatchObject([
    { program_num: 1024, tags: { service_name: 'dird' } },
  ]);
});

it('after losses ffmpeg still has no error, and every picture is one of the source, in order', (context) => {
  requireSystem(context, ['ffmpeg']);
  const packets = [...clearMmtPackets()];
  const video = packets.filter(
    (packet) => packet[1] === 3 && packet[6] === 0x61 && packet.readUInt16BE(9) === MmtIds.video,
  );
  const lost = [0.02, 0.35, 0.7].map((share) => video[Math.floor(share * video.length)]);
  const { bytes, report } = remuxed(packets.filter((packet) => !lost.includes(packet)));
  const { gaps, frames } = report.services[0].streams[0];
  const shown = decodedBytes(bytes).video.map(({ md5 }) => md5);
  expect(gaps).toBe(3);
  expect(shown.length).toEqual(frames);
  expect(frames > 190).toBe(true);
  const source = decodedBytes(hevcClip).video.map(({ md5 }) => md5);
  expect(shown).toEqual(source.filter((md5) => shown.includes(md5)));
});
