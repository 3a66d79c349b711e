import { Input } from '../../io/input.js';
import { isUrl, STANDARD_STREAM, statIfThere } from '../../io/paths.js';
import { ServiceInformation } from '../../tables/si/service-information.js';
import { guideReader } from './guide.js';

/** A TOT or TDT is sent every 5 s, so this many bytes hold one. */
const LONGEST_LOOK = 24 << 20;

/** Infinity where it is unknown, and for input that can be read only once. */
async function firstTimeOf(path: string): Promise<number> {
  if (path === STANDARD_STREAM || isUrl(path) || !statIfThere(path)?.isFile()) return Infinity;
  const input = await Input.open(path);
  const information = new ServiceInformation();
  const reader = guideReader(information);
  try {
    for await (const chunk of input.chunks()) {
      await reader.write(chunk);
      if (information.now || reader.bytesRead >= LONGEST_LOOK) break;
    }
    reader.end();
  } finally {
    await input.close();
  }
  return Number(information.now ?? Infinity);
}

/** Recordings from the oldest to the newest, so that the newest schedule counts. The rest follow as they were given. */
export async function inBroadcastOrder(
  paths: readonly string[],
  signal?: AbortSignal,
): Promise<readonly string[]> {
  if (paths.length < 2) return paths;
  const timed: { path: string; time: number }[] = [];
  for (const path of paths) {
    if (signal?.aborted) return paths;
    // A failure is told later, when the whole input is read.
    timed.push({ path, time: await firstTimeOf(path).catch(() => Infinity) });
  }
  return timed.sort((a, b) => a.time - b.time || 0).map(({ path }) => path);
}
