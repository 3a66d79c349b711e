import { uint16Bytes } from '../../src/util/bytes.js';
import { DirdError } from '../../src/util/errors.js';

/** The parts behind their length in two bytes. Only a packet can outgrow that: a plan bounds all else. */
export function sized(...parts: Uint8Array[]): Buffer {
  const content = Buffer.concat(parts);
  if (content.length > 0xffff)
    throw new DirdError('A packet has no room for what scrambling adds. Give smaller ones.');
  return Buffer.concat([uint16Bytes(content.length), content]);
}
