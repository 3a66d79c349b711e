import { mkdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { TestCard } from '../../card-emulator/card/test-card.js';
import { mmtSource } from '../../card-emulator/headend/mmt-source.js';
import { emulatorReader } from '../../card-emulator/hosts/in-process.js';
import { splitBytes } from '../base/bytes.js';
import { DirdError, attempt } from '../base/errors.js';
import { writeWholeFile } from '../base/output.js';
import { packageFile } from '../base/package-files.js';
import { counted } from '../base/text.js';
import { descrambleFile } from '../receiver/descramble-file.js';
import { PacketReader } from '../stream/packet-reader.js';
import { pidOf } from '../stream/packet.js';
import { TlvPacket } from '../stream/tlv-packet.js';
import { scrambleFile } from './headend.js';
import { say } from './terminal.js';

const SYSTEMS = { multi2: 'MULTI2', aes: 'AES-128', camellia: 'Camellia-128', mmt: 'AES-128 on MMT/TLV' };
export type DemoSystem = keyof typeof SYSTEMS;
const CLIP_SECONDS = 10;

/** The packets of the given PIDs, whole and in order. Of MMTP only the payloads, since scrambling adds to the header. */
async function mediaOf(path: string, pids: readonly number[]): Promise<Buffer> {
  const packets: Buffer[] = [];
  const reader = new PacketReader(
    (bytes, start, { size, prefix }) => {
      if (pids.includes(pidOf(bytes, start + prefix))) packets.push(bytes.subarray(start, start + size));
    },
    (bytes) => {
      const packet = new TlvPacket();
      if (packet.read(bytes, 0) && pids.includes(packet.packetId))
        packets.push(bytes.subarray(packet.payloadAt));
    },
  );
  reader.push(await readFile(path), 'end');
  return Buffer.concat(packets);
}

/** The demo may replace its own files, which are the same on every run, and nobody else's. */
async function refuseForeignFiles(folder: string, names: readonly string[], clip: Buffer): Promise<void> {
  const [clear, ...others] = await Promise.all(
    names.map((name) => readFile(join(folder, name)).catch(() => undefined)),
  );
  if (clear ? clear.equals(clip) : others.every((content) => !content)) return;
  throw new DirdError(
    `"${folder}" already holds other files named ${names.join(', ')}. Name another folder.`,
  );
}

export async function demo(folder: string, system: DemoSystem): Promise<void> {
  const suffix = system === 'mmt' ? '.mmts' : system === 'multi2' ? '.m2ts' : `-${system}.m2ts`;
  const names = ['clear', 'scrambled', 'descrambled'].map((name) => name + suffix);
  const [clear, scrambled, descrambled] = names.map((name) => join(folder, name));
  const ts = await readFile(packageFile('#clip'));
  const clip =
    system === 'mmt' ? Buffer.concat([...mmtSource(splitBytes(ts, 1000), ts.length / CLIP_SECONDS)]) : ts;
  await attempt(`make the folder "${folder}"`, () => mkdir(folder, { recursive: true }));
  await refuseForeignFiles(folder, names, clip);

  await writeWholeFile(clear, clip);
  say(`1. A test picture and a tone: ${clear}`);
  const sent = await scrambleFile(clear, scrambled, system === 'mmt' ? {} : { cipher: system });
  say(
    `2. The head-end scrambled ${counted(sent.scrambled, 'packet')} with ${SYSTEMS[system]}, changing keys every 2 s: ${scrambled}`,
  );
  const card = emulatorReader(TestCard.create({ blank: true }));
  const report = await descrambleFile(scrambled, descrambled, { card, emm: true });
  say(
    `3. A blank test card got its contract by EMM and opened ${counted(report.ecmsSent, 'ECM')}: ${descrambled}`,
  );

  const pids = report.services.flatMap((service) => service.pids);
  const [before, between, after] = await Promise.all(
    [clear, scrambled, descrambled].map((path) => mediaOf(path, pids)),
  );
  if (before.length === 0 || before.equals(between) || !before.equals(after)) {
    throw new DirdError(
      'The descrambled media differs from the clip. Please report this, with your Node version and processor.',
    );
  }
  say(
    `4. Picture and sound are byte-exact: all ${counted(before.length, 'byte')} equal the original.`,
    '',
    system === 'mmt' ? 'Look into the files with "dird inspect".' : 'Play the files with VLC or mpv.',
    'The test card opens test streams only; a real broadcast in MULTI2 needs your own card:',
    '  dird descramble recording.ts clear.ts',
  );
}
