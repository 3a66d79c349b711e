/** Reading, comparing and copying regular files. Failures are the system's own errors. */
import { open, writeFile, type FileHandle } from 'node:fs/promises';
import { systemErrorCode } from '../util/errors.js';
import { systemPath } from './file-names.js';

const CHUNK_SIZE = 1 << 20;

export async function withFile<T>(
  path: string,
  flags: string | number,
  use: (file: FileHandle) => Promise<T>,
): Promise<T> {
  const file = await open(systemPath(path), flags);
  try {
    return await use(file);
  } finally {
    await file.close();
  }
}

/** Makes an empty file, and returns false where the name is taken. */
export async function createIfFree(path: string, mode: number): Promise<boolean> {
  try {
    await writeFile(systemPath(path), '', { flag: 'wx', mode });
    return true;
  } catch (error) {
    if (systemErrorCode(error) !== 'EEXIST') throw error;
    return false;
  }
}

export async function* chunksOf(file: FileHandle): AsyncGenerator<Buffer> {
  for (let at = 0; ;) {
    const chunk = Buffer.allocUnsafe(CHUNK_SIZE);
    const { bytesRead } = await file.read(chunk, 0, chunk.length, at);
    if (bytesRead === 0) return;
    at += bytesRead;
    yield chunk.subarray(0, bytesRead);
  }
}

/** Whether `other` begins with all of `file`. */
export async function hasSameBytes(file: FileHandle, other: FileHandle): Promise<boolean> {
  const ours = Buffer.allocUnsafe(CHUNK_SIZE);
  const theirs = Buffer.allocUnsafe(CHUNK_SIZE);
  for (let at = 0; ;) {
    const [{ bytesRead }, found] = await Promise.all([
      file.read(ours, 0, CHUNK_SIZE, at),
      other.read(theirs, 0, CHUNK_SIZE, at),
    ]);
    if (bytesRead === 0) return true;
    const length = Math.min(bytesRead, found.bytesRead);
    if (length === 0 || ours.compare(theirs, 0, length, 0, length) !== 0) return false;
    at += length;
  }
}

export function areEqualFiles(path: string, otherPath: string): Promise<boolean> {
  return withFile(path, 'r', (file) =>
    withFile(
      otherPath,
      'r',
      async (other) => (await file.stat()).size === (await other.stat()).size && hasSameBytes(file, other),
    ),
  );
}

/** The bytes from `start` up to `end`, or fewer where the file ends. */
export async function readPart(file: FileHandle, start: number, end: number): Promise<Buffer> {
  const { buffer, bytesRead } = await file.read(Buffer.alloc(end - start), 0, end - start, start);
  return buffer.subarray(0, bytesRead);
}

/** The start of a text file, which is enough to tell what wrote it. */
export function headOf(path: string): Promise<string> {
  return withFile(path, 'r', async (file) => (await readPart(file, 0, 1024)).toString());
}

/** Copies into an existing file, which keeps its owner and mode. `copyFile` would set the mode, and remove it on failure. */
export function copyInto(sourcePath: string, targetPath: string): Promise<void> {
  return withFile(sourcePath, 'r', (source) =>
    withFile(targetPath, 'w', async (target) => {
      for await (const chunk of chunksOf(source)) await target.writeFile(chunk);
      await target.sync();
    }),
  );
}
