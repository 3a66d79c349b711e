import type { Input } from '../../../../io/input.js';
import type { Output } from '../../../../io/output.js';
import { descrambleInto } from '../../../../receiver/descramble-file.js';
import type { DescrambleOptions } from '../../../../receiver/options.js';
import type { DescrambleReport } from '../../../../receiver/report.js';
import type { CommandOptions } from '../../../job.js';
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
  options: DescrambleOptions & CommandOptions;
  progress: Progress | undefined;
  growth: GrowthWatcher;
}

export function descrambleWith(work: Work, input: Input, output: Output): Promise<DescrambleReport> {
  const { options, progress } = work;
  return descrambleInto(input, output, { ...options, progress });
}
