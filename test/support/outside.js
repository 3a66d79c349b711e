/** The test suite as docs/reference/test-ciphers.md describes it, written apart from its code. */
import { createCipheriv, createHmac } from 'node:crypto';
import { hex } from './bytes.js';

export const mac = (key, ...parts) =>
  createHmac('sha256', key)
    .update(Buffer.concat(parts.map((part) => Buffer.from(part))))
    .digest();
export const made = (size, words) => mac('dird test keys', words).subarray(0, size);

/** With the 32-byte tag of Part 2. */
export function sealLong(key, header, content) {
  const tag = mac(mac(key, 'tag'), hex(header), hex(content));
  const cipher = createCipheriv('aes-128-ctr', mac(key, 'cipher').subarray(0, 16), tag.subarray(0, 16));
  return Buffer.concat([hex(header), cipher.update(hex(content)), tag]);
}

/** CBC, block by block, and then the tail under the next block of the key stream. */
export function rmpCipher(key, ivNumber, clear) {
  const aes = (block) => createCipheriv('aes-128-ecb', key, null).update(block);
  const xor = (a, b) => a.map((byte, index) => byte ^ b[index]);
  const blocks = [made(16, `rmp iv ${ivNumber}`)];
  for (let at = 0; at < clear.length; at += 16) {
    const block = clear.subarray(at, at + 16);
    blocks.push(block.length === 16 ? aes(xor(block, blocks.at(-1))) : xor(block, aes(blocks.at(-1))));
  }
  return Buffer.concat(blocks.slice(1));
}
