import { uint16Bytes } from '../../src/util/bytes.js';
import { DirdError } from '../../src/util/errors.js';
import { message } from '../../src/messages/message.js';

/** The parts, with their total length in two bytes before them. Only a packet can be too long, since a plan limits all else. */
export function sized(...parts: Uint8Array[]): Buffer {
  const content = Buffer.concat(parts);
  if (content.length > 0xffff) throw new DirdError(message('packetTooLongToScramble'));
  return Buffer.concat([uint16Bytes(content.length), content]);
}
