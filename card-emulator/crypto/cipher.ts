/** The test suite's cipher: AES-128-CTR with an HMAC-SHA-256 tag that is also the counter. See docs/reference/test-ciphers.md. */
import { createCipheriv, createHmac, timingSafeEqual } from 'node:crypto';

export const TEST_PROTOCOL = 0xe0;
/** For ECMs with 128-bit keys. */
export const AES_CAMELLIA_PROTOCOL = 0xe1;
/** For the ECMs and EMMs of Part 2. */
export const PLAYBACK_PROTOCOL = 0xe2;
export const KEY_SIZE = 16;
export const TAG_SIZE = 16;
/** Part 2, tables 2-2 to 2-4 */
export const LONG_TAG_SIZE = 32;

export function hmac(key: Uint8Array | string, ...parts: (Uint8Array | string)[]): Buffer {
  const mac = createHmac('sha256', key);
  for (const part of parts) mac.update(part);
  return mac.digest();
}

/** Enciphers and deciphers alike. */
export function counterMode(key: Uint8Array, counter: Uint8Array, data: Uint8Array): Buffer {
  return createCipheriv(
    'aes-128-ctr',
    hmac(key, 'cipher').subarray(0, KEY_SIZE),
    counter.subarray(0, 16),
  ).update(data);
}

export function tagOf(key: Uint8Array, header: Uint8Array, clear: Uint8Array, size = TAG_SIZE): Buffer {
  return hmac(hmac(key, 'tag'), header, clear).subarray(0, size);
}

/** The header as it is, the enciphered content, and the tag over both. */
export function seal(key: Uint8Array, header: Uint8Array, content: Uint8Array, tagSize = TAG_SIZE): Buffer {
  const tag = tagOf(key, header, content, tagSize);
  return Buffer.concat([header, counterMode(key, tag, content), tag]);
}

/** The content, or undefined if any byte was changed. */
export function unseal(
  key: Uint8Array,
  sealed: Buffer,
  headerSize: number,
  tagSize = TAG_SIZE,
): Buffer | undefined {
  if (sealed.length < headerSize + tagSize) return undefined;
  const tag = sealed.subarray(-tagSize);
  const content = counterMode(key, tag, sealed.subarray(headerSize, -tagSize));
  return timingSafeEqual(tag, tagOf(key, sealed.subarray(0, headerSize), content, tagSize))
    ? content
    : undefined;
}
