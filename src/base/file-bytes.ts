/** Reading, comparing and copying regular files. Failures are the system's own errors. */
import { open, type FileHandle } from 'node:fs/promises';

const CHUNK_SIZE = 1 << 20;

export async function withFile<T>(
  path: string,
  flags: string | number,
  use: (file: FileHandle) => Promise<T>,
): Promise<T> {
  const file = await open(path, flags);
  try {
    return await use(file);
  } finally {
    await file.close();
  }
}

/** From `start` up to but not including `end`, or to the end of the file. */
export async function* chunksOf(file: FileHandle, start = 0, end = Infinity): AsyncGenerator<Buffer> {
  for (let at = start; at < end;) {
    const chunk = Buffer.allocUnsafe(Math.min(CHUNK_SIZE, end - at));
    const { bytesRead } = await file.read(chunk, 0, chunk.length, at);
    if (bytesRead === 0) return;
    at += bytesRead;
    yield chunk.subarray(0, bytesRead);
  }
}

/** Whether `other` has the bytes that `file` has in this range, at the same place. */
export async function hasSameBytes(
  file: FileHandle,
  other: FileHandle,
  start = 0,
  end = Infinity,
): Promise<boolean> {
  let at = start;
  for await (const chunk of chunksOf(file, start, end)) {
    const { buffer, bytesRead } = await other.read(Buffer.allocUnsafe(chunk.length), 0, chunk.length, at);
    if (!chunk.equals(buffer.subarray(0, bytesRead))) return false;
    at += bytesRead;
  }
  return true;
}

/** Whether the file at `wholePath` begins with all of the file at `path`. */
export function isStartOf(path: string, wholePath: string): Promise<boolean> {
  return withFile(path, 'r', (file) => withFile(wholePath, 'r', (whole) => hasSameBytes(file, whole)));
}

/** Enough of a text file to tell what wrote it. */
export function headOf(path: string): Promise<string> {
  return withFile(path, 'r', async (file) => {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(1024));
    return buffer.toString('utf8', 0, bytesRead);
  });
}

/** Into a file that exists, and stays the same file. Not `copyFile`, which sets its mode and removes it on failure. */
export function copyInto(sourcePath: string, targetPath: string): Promise<void> {
  return withFile(sourcePath, 'r', (source) =>
    withFile(targetPath, 'w', async (target) => {
      for await (const chunk of chunksOf(source)) await target.writeFile(chunk);
      await target.sync();
    }),
  );
}
