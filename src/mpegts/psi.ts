/** PAT and PMT bodies (ISO/IEC 13818-1 2.4.4.3, 2.4.4.8). A CAT body is a plain descriptor loop. */
import { uint16Bytes } from '../util/bytes.js';
import { AUDIO_STREAM_TYPES, PID_MASK, StreamType, VIDEO_STREAM_TYPES } from './constants.js';
import { buildLoop, parseDescriptors, readLoop, type Descriptor } from './descriptors.js';

const RESERVED_ABOVE_PID = 0xe000;

/** Programme 0 points to the NIT, and any other to its PMT. */
export interface PatEntry {
  programNumber: number;
  pid: number;
}

export interface PmtStream {
  streamType: number;
  pid: number;
  descriptors: Descriptor[];
}

export interface Pmt {
  pcrPid: number;
  descriptors: Descriptor[];
  streams: PmtStream[];
}

/** Private sections, and the four kinds of DSM-CC that data broadcasts use (table 2-34). */
export function carriesSections({ streamType }: PmtStream): boolean {
  return (
    streamType === StreamType.privateSections ||
    (streamType >= StreamType.dsmccTypeA && streamType <= StreamType.dsmccTypeD)
  );
}

const PES_STREAM_TYPES: readonly number[] = [
  ...VIDEO_STREAM_TYPES,
  ...AUDIO_STREAM_TYPES,
  StreamType.privatePes,
  StreamType.mpeg4Video,
  StreamType.hevcTemporalSubset,
];

/** The kinds of video, audio and captions that broadcasts have (table 2-34). */
export function carriesPes({ streamType }: PmtStream): boolean {
  return PES_STREAM_TYPES.includes(streamType);
}

export function parsePat(body: Buffer): PatEntry[] {
  return Array.from({ length: body.length >> 2 }, (_, index) => ({
    programNumber: body.readUInt16BE(index * 4),
    pid: body.readUInt16BE(index * 4 + 2) & PID_MASK,
  }));
}

export function buildPat(entries: readonly PatEntry[]): Buffer {
  return Buffer.concat(
    entries.flatMap(({ programNumber, pid }) => [
      uint16Bytes(programNumber),
      uint16Bytes(RESERVED_ABOVE_PID | pid),
    ]),
  );
}

/** Undefined where a length runs past the end. */
export function parsePmt(body: Buffer): Pmt | undefined {
  const programInfo = readLoop(body, 2);
  if (!programInfo) return undefined;
  const streams: PmtStream[] = [];
  for (let at = programInfo.end; at < body.length;) {
    const streamInfo = readLoop(body, at + 3);
    if (!streamInfo) return undefined;
    const pid = body.readUInt16BE(at + 1) & PID_MASK;
    streams.push({ streamType: body[at], pid, descriptors: parseDescriptors(streamInfo.loop) });
    at = streamInfo.end;
  }
  return {
    pcrPid: body.readUInt16BE(0) & PID_MASK,
    descriptors: parseDescriptors(programInfo.loop),
    streams,
  };
}

export function buildPmt({ pcrPid, descriptors, streams }: Pmt): Buffer {
  return Buffer.concat([
    uint16Bytes(RESERVED_ABOVE_PID | pcrPid),
    buildLoop(descriptors),
    ...streams.flatMap((stream) => [
      Buffer.of(stream.streamType),
      uint16Bytes(RESERVED_ABOVE_PID | stream.pid),
      buildLoop(stream.descriptors),
    ]),
  ]);
}
