import type { CuttingJob } from './cutting-job.js';
import { Engine } from './engine.js';
import type { DescrambleJob, Sink } from './job.js';
import { checkOptions, type DescrambleOptions } from './options.js';

/** Starts descrambling into `sink`. Only a job that selects or tidies needs more than the engine. */
export function startJob(sink: Sink, options: DescrambleOptions): DescrambleJob {
  checkOptions(options);
  const keepsAll = options.service === undefined && options.event === undefined && !options.tidy;
  return keepsAll ? new Engine(sink, options) : startCutting(sink, options);
}

/** Stands in for a CuttingJob, whose code is loaded only now. */
function startCutting(sink: Sink, options: DescrambleOptions): DescrambleJob {
  let job: CuttingJob | undefined;
  const splitsPackets = options.splitsPackets && !options.tidy;
  const engine = new Engine(async (pieces) => (await loading).deliver(pieces), { ...options, splitsPackets });
  const loading: Promise<CuttingJob> = import('./cutting-job.js').then(
    ({ CuttingJob }) => (job = new CuttingJob(engine, sink, options)),
  );
  const finished = loading.then((loaded) => loaded.finished);
  finished.catch((error: unknown) => engine.abort(error));
  return {
    finished,
    get isBulk() {
      return engine.isBulk;
    },
    get mayBlock() {
      return engine.mayBlock;
    },
    write: async (chunk) => (await loading).write(chunk),
    end: async (isFlush) => (await loading).end(isFlush),
    abort: (error) => (job ?? engine).abort(error),
    report: () => (job ?? engine).report(),
  };
}
