/** Opens the first bytes of one payload on the calling thread, which is enough to test a key. */
import type { Cipher, Decipher } from 'node:crypto';
import { load } from '../io/package-files.js';
import { Multi2 } from './multi2.js';
import { AES_CAMELLIA_CIPHERS, type KeyMaterial, type AesCamelliaCipher } from './aes-camellia-key.js';

/** The largest block of any cipher here. */
export const FIRST_BLOCK_SIZE = 16;

const blockCiphers = new WeakMap<KeyMaterial, Map<string, Cipher | Decipher>>();

function throughBlockCipher(
  key: KeyMaterial,
  name: AesCamelliaCipher,
  isForward: boolean,
  block: Uint8Array,
): Buffer {
  const ciphers = blockCiphers.get(key) ?? new Map<string, Cipher | Decipher>();
  let cipher = ciphers.get(`${name} ${isForward}`);
  if (!cipher) {
    // Only test streams have these ciphers, and node:crypto is slow to load.
    const { createCipheriv, createDecipheriv } = load('node:crypto') as typeof import('node:crypto');
    cipher = (isForward ? createCipheriv : createDecipheriv)(`${name}-128-ecb`, key.key, null);
    blockCiphers.set(key, ciphers.set(`${name} ${isForward}`, cipher.setAutoPadding(false)));
  }
  return cipher.update(block);
}

/**
 * Whether `block`, which may be overwritten, opens to bytes that pass `test`: in CTR mode if there is a `counter`, and else in CBC mode. A 128-bit
 * key is tried with each cipher, since the table that names one may be still to come.
 */
export function opensTo(
  key: Multi2 | KeyMaterial,
  block: Uint8Array,
  counter: Uint8Array | undefined,
  test: (clear: Uint8Array) => boolean,
): boolean {
  if (key instanceof Multi2) {
    key.descrambleFirstBlock(block);
    return !counter && test(block);
  }
  const mask = counter ? block : key.iv;
  return AES_CAMELLIA_CIPHERS.some(
    (name) =>
      name !== undefined &&
      test(
        throughBlockCipher(key, name, counter !== undefined, counter ?? block).map(
          (byte, at) => byte ^ mask[at],
        ),
      ),
  );
}
