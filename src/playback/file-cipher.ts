/**
 * Our own cipher for file content, which the standard leaves to the operator: a 16-byte counter, the data in CTR mode,
 * and an HMAC-SHA-256 of all before it, any header included.
 */
import { createCipheriv, createHash, createHmac, type Cipher } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { DirdError, attempt } from '../util/errors.js';
import { refuseLiveFile } from '../io/paths.js';
import { message } from '../messages/message.js';

export const ENCRYPT_IDS = { aes: 0xe0, camellia: 0xe1 } as const;
export const COUNTER_SIZE = 16;
export const FILE_TAG_SIZE = 32;

export function fileTag(contentKey: Uint8Array): ReturnType<typeof createHmac> {
  return createHmac('sha256', createHmac('sha256', contentKey).update('tag').digest());
}

export function cipherNameOf(encryptId: number): string | undefined {
  return Object.entries(ENCRYPT_IDS).find(([, id]) => id === encryptId)?.[0];
}

/** Enciphers and deciphers alike. */
export function fileCipher(cipherName: string, contentKey: Uint8Array, counter: Uint8Array): Cipher {
  return createCipheriv(`${cipherName}-128-ctr`, contentKey, counter);
}

/** Reads from `start` up to but not including `end`. */
export function eachChunk(
  path: string,
  take: (chunk: Buffer) => unknown,
  { start = 0, end = Infinity, signal }: { start?: number; end?: number; signal?: AbortSignal } = {},
): Promise<void> {
  return attempt(message('readFile', { path }), async () => {
    if (end <= start) return;
    refuseLiveFile(path);
    for await (const chunk of createReadStream(path, { start, end: end - 1, highWaterMark: 1 << 20 })) {
      if (signal?.aborted) throw new DirdError(message('stoppedWithFileUnfinished'));
      await take(chunk as Buffer);
    }
  });
}

export async function readPart(path: string, start: number, end: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  await eachChunk(path, (chunk) => chunks.push(chunk), { start, end });
  return Buffer.concat(chunks);
}

export async function digestOf(path: string, signal?: AbortSignal): Promise<string> {
  const hash = createHash('sha256');
  await eachChunk(path, (chunk) => hash.update(chunk), { signal });
  return hash.digest('hex');
}
