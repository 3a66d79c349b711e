/** The test suite's cipher: AES-128-CTR with an HMAC-SHA-256 tag that is also the counter. See docs/emulator.md. */
import { createCipheriv, createHmac, timingSafeEqual } from 'node:crypto';

/** The protocol numbers that the test card knows. The second is for ECMs with 128-bit keys. */
export const TEST_PROTOCOL = 0xe0;
export const WIDE_PROTOCOL = 0xe1;
export const KEY_SIZE = 16;
export const TAG_SIZE = 16;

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

export function tagOf(key: Uint8Array, header: Uint8Array, clear: Uint8Array): Buffer {
  return hmac(hmac(key, 'tag'), header, clear).subarray(0, TAG_SIZE);
}

/** The header as it is, the enciphered content, and the tag over both. */
export function seal(key: Uint8Array, header: Uint8Array, content: Uint8Array): Buffer {
  const tag = tagOf(key, header, content);
  return Buffer.concat([header, counterMode(key, tag, content), tag]);
}

/** The content, or undefined if any byte was changed. */
export function unseal(key: Uint8Array, sealed: Buffer, headerSize: number): Buffer | undefined {
  if (sealed.length < headerSize + TAG_SIZE) return undefined;
  const tag = sealed.subarray(-TAG_SIZE);
  const content = counterMode(key, tag, sealed.subarray(headerSize, -TAG_SIZE));
  return timingSafeEqual(tag, tagOf(key, sealed.subarray(0, headerSize), content)) ? content : undefined;
}
