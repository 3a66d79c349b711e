/** What the descriptors of a transport stream are written with (STD-B10 part 2, 6.2). */
import { tagOf, type DescriptorType } from '../../../tables/descriptor-table.js';
import type { Descriptor } from '../../../mpegts/descriptors.js';
import { AribTextWriter, encodeSiText } from '../../../tables/text/arib-encoder.js';

/** The tag and the length. */
export const DESCRIPTOR_HEAD_SIZE = 2;
/** The most that a descriptor holds. */
export const DATA_LIMIT = 255;

const LETTERS = 0x0e;
/** What the alphanumeric set has in common with ASCII, in either width. */
const PLAIN_NAME = /^[ -[\]-}\u3000！-［］-｝]+$/;

export const withLength = (bytes: Uint8Array): number[] => [bytes.length, ...bytes];

/** Three letters, for a language or a country. */
export const codeBytes = (code: string): Buffer => Buffer.from(code.replace(/[^ -~]/g, '?'), 'latin1');

/** Tags are remembered, since `tagOf` searches the whole table. */
const tags: Partial<Record<DescriptorType, number>> = {};

export function descriptorOf(type: DescriptorType, bytes: readonly number[] | Uint8Array): Descriptor {
  return { tag: (tags[type] ??= tagOf(type)), data: Buffer.from(bytes) };
}

/** The bytes that descriptors take in a loop. */
export function sizeOf(descriptors: readonly Descriptor[]): number {
  return descriptors.reduce((size, { data }) => size + DESCRIPTOR_HEAD_SIZE + data.length, 0);
}

/** As many of the first descriptors as fit in `room` bytes. */
export function leadingThatFit(descriptors: readonly Descriptor[], room: number): Descriptor[] {
  let size = 0;
  return descriptors.filter((descriptor) => (size += sizeOf([descriptor])) <= room);
}

/** Text in at most `limit` bytes. If it is cut, it ends in an ellipsis. */
export function fittedText(text: string, limit: number): Buffer {
  const writer = new AribTextWriter(text);
  const whole = writer.takeLast(limit);
  if (writer.isDone) return whole;
  const mark = encodeSiText('…', limit);
  return Buffer.concat([new AribTextWriter(text).takePiece(limit - mark.length), mark]);
}

/**
 * The name of a service or network. ffmpeg reads it as DVB text, where a first byte of 0x0E selects no table and is
 * passed over. So a name of letters alone gets that one shift and no code of size, and reads well both ways.
 */
export function fittedName(name: string, limit: number): Buffer {
  return PLAIN_NAME.test(name) && name.length < limit
    ? Buffer.of(LETTERS, ...Buffer.from(name.normalize('NFKC')))
    : fittedText(name, limit);
}
