/** What check, inspect and guide share: jobs that read a stream and write nothing. */
import type { Input } from '../io/input.js';
import { runJob, type Job, type RunOptions } from '../io/job.js';
import { message } from '../messages/message.js';
import { REGIONS, type RegionName } from '../tables/region.js';
import { UsageError } from '../util/errors.js';

/** Where a broadcast comes from. */
export interface RegionOption {
  /** Decides the text encoding and the time zone. By default the stream's own tables tell it. */
  region?: RegionName;
}

export function checkRegion({ region }: RegionOption): void {
  if (region !== undefined && !Object.hasOwn(REGIONS, region))
    throw new UsageError(message('unknownRegion', { region, names: Object.keys(REGIONS) }));
}

export function analyseFile<Report>(
  path: string,
  startJob: (input: Input) => Job<Report>,
  options: RunOptions<Report>,
): Promise<Report> {
  const start = (input: Input): Job<Report> => {
    input.mayBlock = options.ownsThread ?? false;
    return { ...startJob(input), stopMessage: message('stoppedReading', { name: input.name }) };
  };
  return runJob(path, () => undefined, start, options);
}

/** A value as `--json` gives it: it has no undefined field, and shares no object with a cache or another result. */
export function plainJson<Value>(value: Value): Value {
  return JSON.parse(JSON.stringify(value)) as Value;
}
