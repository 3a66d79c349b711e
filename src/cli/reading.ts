import type { Input } from '../io/input.js';
import type { RunReader } from '../io/run-reader.js';
import { Progress } from './progress.js';

/**
 * Reads to the end or until `signal`, and closes the input. `isEnough` is asked twenty times a second. After a
 * CutInputError, `reader` has all that came.
 */
export async function readWithProgress(
  input: Input,
  reader: RunReader,
  signal: AbortSignal,
  isEnough: () => boolean = () => false,
  progress = new Progress([input]),
): Promise<void> {
  const stop = (): void => input.stop();
  if (signal.aborted) stop();
  signal.addEventListener('abort', stop);
  progress.begin(input.path);
  try {
    await reader.readAll(input, () => {
      progress.update(reader.bytesRead, input.size);
      if (isEnough()) stop();
    });
  } finally {
    signal.removeEventListener('abort', stop);
    progress.end();
    await input.close();
  }
}
