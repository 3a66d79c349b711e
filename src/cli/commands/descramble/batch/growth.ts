/** Tells a finished recording from one that is still being written. */
import { constants, lstatSync, readdirSync, type Stats } from 'node:fs';
import { basename } from 'node:path';
import { sleep, systemClock } from '../../../../util/clock.js';
import { realPathOf, statIfThere, targetOf } from '../../../../io/paths.js';
import { orUndefined } from '../../../../util/errors.js';

/** A recorder writes more often than this. */
const QUIET_MS = 2000;
const LOOK_EVERY_MS = 100;

export function isUnchanged(before: Stats, now: Stats | undefined): boolean {
  return (['dev', 'ino', 'size', 'mtimeMs'] as const).every((field) => before[field] === now?.[field]);
}

const namesIn = (folder: string): string[] => orUndefined(() => readdirSync(folder)) ?? [];

/** Linux shows this for the processes that the user may see. It finds a recorder that waits for its tuner. */
export function isOpenForWriting(path: string): boolean {
  if (process.platform !== 'linux') return false;
  const name = basename(realPathOf(path));
  const stats = statIfThere(path);
  const writesIt = (link: string): boolean => {
    try {
      // By name first, since a look at any other file could hang on a network drive.
      if (basename(targetOf(link)) !== name || !(lstatSync(link).mode & constants.S_IWUSR)) return false;
    } catch {
      return false;
    }
    const other = statIfThere(link);
    return other?.dev === stats?.dev && other?.ino === stats?.ino;
  };
  return namesIn('/proc')
    .filter((entry) => /^\d+$/.test(entry))
    .some((pid) => namesIn(`/proc/${pid}/fd`).some((fd) => writesIt(`/proc/${pid}/fd/${fd}`)));
}

/** Watches all files from the start, so that new ones share one wait, even where their clock is ahead of ours. */
export class GrowthWatcher {
  private readonly started = systemClock.now();
  private readonly atStart: Map<string, Stats | undefined>;

  constructor(
    paths: readonly string[],
    private readonly signal: AbortSignal,
  ) {
    this.atStart = new Map(paths.map((path) => [path, statIfThere(path)]));
  }

  async isGrowing(path: string, stats: Stats): Promise<boolean> {
    const watchedMs = isUnchanged(stats, this.atStart.get(path)) ? systemClock.now() - this.started : 0;
    const until = systemClock.now() + QUIET_MS - Math.max(watchedMs, Date.now() - stats.mtimeMs);
    while (isUnchanged(stats, statIfThere(path))) {
      if (systemClock.now() >= until || this.signal.aborted) return isOpenForWriting(path);
      await sleep(systemClock, LOOK_EVERY_MS);
    }
    return true;
  }
}
