import { open } from 'node:fs/promises';
import { attempt } from '../../util/errors.js';
import { message } from '../../messages/message.js';
import type { RecordingFile } from './timeline.js';

export async function openRecording(path: string): Promise<RecordingFile & { close(): Promise<void> }> {
  const action = message('readFile', { path });
  const handle = await attempt(action, () => open(path));
  return {
    size: () => attempt(action, async () => (await handle.stat()).size),
    read: (offset, length) =>
      attempt(action, async () => {
        const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafe(length), 0, length, offset);
        return buffer.subarray(0, bytesRead);
      }),
    close: () => handle.close(),
  };
}
