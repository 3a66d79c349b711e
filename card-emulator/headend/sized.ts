import { uint16Bytes } from '../../src/util/bytes.js';
import { DirdError } from '../../src/util/errors.js';
import { message } from '../../src/messages/message.js';

/** Throws unless `size` fits in a length of two bytes. Only a packet can outgrow that, since a plan bounds all else. */
export function checkSize(size: number): void {
  if (size > 0xffff) throw new DirdError(message('packetTooLongToScramble'));
}

/** The parts behind their length in two bytes. */
export function sized(...parts: Uint8Array[]): Buffer {
  const content = Buffer.concat(parts);
  checkSize(content.length);
  return Buffer.concat([uint16Bytes(content.length), content]);
}
