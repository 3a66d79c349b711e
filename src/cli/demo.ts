import { mkdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { TestCard } from '../../card-emulator/card/test-card.js';
import { emulatorReader } from '../../card-emulator/hosts/in-process.js';
import { DirdError, attempt } from '../base/errors.js';
import { writeWholeFile } from '../base/output.js';
import { packageFile } from '../base/package-files.js';
import { counted } from '../base/text.js';
import { descrambleFile } from '../receiver/descramble-file.js';
import { PacketReader } from '../stream/packet-reader.js';
import { pidOf } from '../stream/packet.js';
import { scrambleFile } from './headend.js';
import { say } from './terminal.js';

/** The packets of the given PIDs, whole and in order. */
async function mediaOf(path: string, pids: readonly number[]): Promise<Buffer> {
  const packets: Buffer[] = [];
  const reader = new PacketReader((bytes, start, { size, prefix }) => {
    if (pids.includes(pidOf(bytes, start + prefix))) packets.push(bytes.subarray(start, start + size));
  });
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

export async function demo(folder: string): Promise<void> {
  const names = ['clear.m2ts', 'scrambled.m2ts', 'descrambled.m2ts'];
  const [clear, scrambled, descrambled] = names.map((name) => join(folder, name));
  const clip = await readFile(packageFile('#clip'));
  await attempt(`make the folder "${folder}"`, () => mkdir(folder, { recursive: true }));
  await refuseForeignFiles(folder, names, clip);

  await writeWholeFile(clear, clip);
  say(`1. A test picture and a tone: ${clear}`);
  const sent = await scrambleFile(clear, scrambled, {});
  say(
    `2. The head-end scrambled ${counted(sent.scrambled, 'packet')} with MULTI2, changing keys every 2 s: ${scrambled}`,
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
    'Play the files with VLC or mpv. The test card opens test streams only; a real broadcast needs your own card:',
    '  dird descramble recording.ts clear.ts',
  );
}
