import { Input } from '../../io/input.js';
import { isUrl, STANDARD_STREAM, statIfThere } from '../../io/paths.js';
import { ServiceInformation } from '../../tables/si/service-information.js';
import { guideReader } from './guide.js';

/** The time is on air every 5 s. */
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
export async function inBroadcastOrder(paths: readonly string[]): Promise<readonly string[]> {
  if (paths.length < 2) return paths;
  const timed: { path: string; time: number }[] = [];
  // A failure is told when the input is read in earnest.
  for (const path of paths) timed.push({ path, time: await firstTimeOf(path).catch(() => Infinity) });
  return timed.sort((a, b) => a.time - b.time || 0).map(({ path }) => path);
}
