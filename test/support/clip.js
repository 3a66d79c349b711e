import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { createHeadendStream } from '../../dist/card-emulator/index.js';
import { Packetizer } from '../../dist/src/mpegts/mux.js';
import { SectionReader } from '../../dist/src/mpegts/section-reader.js';
import { buildSection, parseSection } from '../../dist/src/mpegts/section.js';
import { digest, hex, packetsOf, pidOf } from './bytes.js';
import { CLIP } from './files.js';

export const clip = readFileSync(CLIP);
export const VIDEO_PID = 0x100;
export const AUDIO_PID = 0x101;

export const scramble = (plan, bytes = clip) =>
  buffer(Readable.from([bytes]).pipe(createHeadendStream(plan)));

/** A digest of the picture and the sound. */
export const mediaOf = (bytes) =>
  digest(Buffer.concat(packetsOf(bytes).filter((packet) => [VIDEO_PID, AUDIO_PID].includes(pidOf(packet)))));

export function sectionsOf(bytes, pid) {
  const sections = [];
  const reader = new SectionReader(
    () => true,
    (_pid, section) => sections.push(parseSection(section)),
  );
  for (const packet of packetsOf(bytes)) if (pidOf(packet) === pid) reader.feed(packet, 0, pid);
  return sections;
}

/** The clip with its picture as service 1024, and its sound as service 1025. */
export function twoServices() {
  const packetizer = new Packetizer();
  const table = (pid, tableId, tableIdExtension, body) =>
    packetizer.packetize(pid, buildSection({ tableId, tableIdExtension, body: hex(body) }));
  const replacements = {
    0: () => table(0, 0, 1, '0400 F000 0401 F001'),
    0x1000: () => [
      ...table(0x1000, 2, 1024, 'E100 F000 02 E100 F000'),
      ...table(0x1001, 2, 1025, 'E100 F000 0F E101 F000'),
    ],
  };
  return Buffer.concat(packetsOf(clip).flatMap((packet) => replacements[pidOf(packet)]?.() ?? [packet]));
}
