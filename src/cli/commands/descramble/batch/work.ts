import type { Input } from '../../../../io/input.js';
import type { Output } from '../../../../io/output.js';
import { descrambleInto, type DescrambleFileOptions } from '../../../../receiver/descramble-file.js';
import type { DescrambleReport } from '../../../../receiver/report.js';
import type { Progress } from '../../../progress.js';
import type { GrowthWatcher } from './growth.js';

/** What became of one input. */
export type Outcome =
  | { result: 'clear' | 'growing' }
  | { result: 'done'; output: string }
  | { result: 'unopened'; counts: DescrambleReport }
  | { result: 'descrambled'; output: string; counts: DescrambleReport }
  | { result: 'failed'; error: string };

/** What the files of a batch share. */
export interface Work {
  options: DescrambleFileOptions & { signal: AbortSignal };
  progress: Progress | undefined;
  growth: GrowthWatcher;
}

export function descrambleWith(work: Work, input: Input, output: Output): Promise<DescrambleReport> {
  const { options, progress } = work;
  progress?.begin(input.path);
  return descrambleInto(input, output, {
    ...options,
    live: input.isLive,
    onProgress: progress && (({ bytesRead }, size) => progress.update(bytesRead, size)),
  });
}
