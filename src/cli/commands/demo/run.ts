import { mkdir, readFile, readdir, rm } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { clearStream } from '../../../../card-emulator/headend/mmt/clear-stream.js';
import { DirdError, attempt } from '../../../util/errors.js';
import { writeWholeFile } from '../../../io/output.js';
import { packageFile } from '../../../io/package-files.js';
import { counted } from '../../../util/text.js';
import { MANIFEST_NAME, STREAM_NAME } from '../../../playback/manifest.js';
import { PacketReader } from '../../../io/packet-reader.js';
import { pidOf } from '../../../mpegts/packet.js';
import { PayloadType } from '../../../mmt/constants.js';
import { TlvPacket } from '../../../mmt/packet.js';
import { say } from '../../terminal.js';
import { STAGES, type DemoSystem } from './stages.js';
import { message } from '../../../messages/message.js';

const MEDIA_PIDS = [0x100, 0x101];
/** The `clear.mmts` of earlier releases: its size, and its first packet, a TLV-NIT that names dird. */
const EARLIER_MMT = {
  size: 415_609,
  start: '7ffe001c40b0197fffc10000f006400464697264f00600017ffff0003f81d53f',
};

const isEarlierMmt = (clear: Buffer): boolean =>
  clear.length === EARLIER_MMT.size &&
  clear.toString('hex', 0, EARLIER_MMT.start.length / 2) === EARLIER_MMT.start;

/** The video and the audio, whole and in order. Of MMTP only the payloads, since scrambling adds to the header. */
async function mediaOf(path: string): Promise<Buffer> {
  const packets: Buffer[] = [];
  const reader = new PacketReader(
    (bytes, start, { size, prefix }) => {
      if (MEDIA_PIDS.includes(pidOf(bytes, start + prefix)))
        packets.push(bytes.subarray(start, start + size));
    },
    (bytes) => {
      const packet = new TlvPacket();
      if (packet.read(bytes, 0) && packet.payloadType === PayloadType.mpu)
        packets.push(bytes.subarray(packet.payloadAt));
    },
  );
  reader.push(await readFile(path), 'end');
  return Buffer.concat(packets);
}

/** The demo may replace its own files, which are the same on every run, and nobody else's. */
async function refuseForeignFiles(folder: string, paths: readonly string[], clip: Buffer): Promise<void> {
  const there = await readdir(folder);
  const names = paths.map((path) => basename(path));
  const clear = await readFile(paths[0]).catch(() => undefined);
  if (clear ? clear.equals(clip) || isEarlierMmt(clear) : !names.some((name) => there.includes(name))) return;
  throw new DirdError(message('demoFolderTaken', { folder, names }));
}

export async function demo(folder: string, system: DemoSystem): Promise<void> {
  const suffix = system === 'mmt' ? '.mmts' : system === 'multi2' ? '.m2ts' : `-${system}.m2ts`;
  const [clear, scrambled, descrambled] = ['clear', 'scrambled', 'descrambled'].map((name) =>
    join(folder, name + suffix),
  );
  const stored = system === 'playback' || system === 'file' ? [join(folder, `stored-${system}`)] : [];
  const ts = await readFile(packageFile(system === 'mmt' ? '#clip-hevc' : '#clip'));
  const clip = system === 'mmt' ? Buffer.concat([...clearStream(ts)]) : ts;
  await attempt(message('makeFolder', { path: folder }), async () => {
    await mkdir(folder, { recursive: true });
    await refuseForeignFiles(folder, [clear, scrambled, descrambled, ...stored], clip);
    const ownFiles = [MANIFEST_NAME, STREAM_NAME, basename(clear), 'unit-1.aci', 'units.acg'];
    for (const name of ownFiles) for (const path of stored) await rm(join(path, name), { force: true });
  });

  let steps = 0;
  const step = (text: string): void => say(`${++steps}. ${text}`);
  const ciphered = system === 'file' ? join(stored[0], basename(clear)) : scrambled;
  const prove = async (): Promise<void> => {
    const [before, between, after] = await Promise.all(
      [clear, ciphered, descrambled].map((path) => (system === 'file' ? readFile(path) : mediaOf(path))),
    );
    if (before.length === 0 || between.includes(before) || !before.equals(after))
      throw new DirdError(message('demoMediaDiffers'));
    step(`Picture and sound are byte-exact: all ${counted(before.length, 'byte')} equal the original.`);
  };
  await writeWholeFile(clear, clip);
  step(`A test picture and a tone: ${clear}`);
  await STAGES[system]({ clear, scrambled, stored: stored.at(0) ?? '', descrambled, step, prove });
  await prove();
  say(
    '',
    ...(system === 'mmt'
      ? [
          'Look into the files with "dird inspect". For VLC or mpv, make a transport stream:',
          `  dird remux "${descrambled}" "${join(folder, 'remuxed.ts')}"`,
        ]
      : ['Play the files with VLC or mpv.']),
    'The test keys open test streams only; a real broadcast in MULTI2 needs your own card:',
    '  dird descramble recording.ts clear.ts',
  );
}
