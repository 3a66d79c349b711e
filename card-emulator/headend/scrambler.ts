/** The ciphers' sending side, one packet at a time and as the standard draws them. */
import { createCipheriv } from 'node:crypto';
import { DirdError } from '../../src/util/errors.js';
import { Multi2 } from '../../src/descrambler/multi2.js';
import type { AesCamelliaCipher } from '../../src/descrambler/aes-camellia-key.js';
import { message } from '../../src/messages/message.js';
import { CBC_INIT, SYSTEM_KEY, AES_CAMELLIA_IV } from '../crypto/keys.js';

/** For the payload of a TS packet, in place. */
export function tsScrambler(
  cipher: AesCamelliaCipher | 'multi2',
  key: Buffer,
): { scramble(payload: Buffer): void } {
  if (cipher === 'multi2') return new Multi2({ systemKey: SYSTEM_KEY, cbcInit: CBC_INIT, dataKey: key });
  return {
    // OFB from the last block is CBC over a block of zeros, laid over the tail.
    scramble(payload) {
      const whole = payload.length & -16;
      const blocks = createCipheriv(`${cipher}-128-cbc`, key, AES_CAMELLIA_IV).update(
        Buffer.concat([payload.subarray(0, whole), Buffer.alloc(16)]),
      );
      blocks.copy(payload, 0, 0, whole);
      for (let at = whole; at < payload.length; at++) payload[at] ^= blocks[at];
    },
  };
}

/** In place. The counter starts as packet_id, packet_sequence_number and ten zero bytes. */
export function scrambleInCounterMode(
  cipher: AesCamelliaCipher,
  key: Buffer,
  idAndSequence: Buffer,
  payload: Buffer,
): void {
  createCipheriv(`${cipher}-128-ctr`, key, Buffer.concat([idAndSequence], 16))
    .update(payload)
    .copy(payload);
}

export function alreadyScrambled(): DirdError {
  return new DirdError(message('inputAlreadyScrambled'));
}
