import { readerJob, type JobOptions } from '../../io/job.js';
import { message } from '../../messages/message.js';
import { notify } from '../../messages/notice.js';
import { analyseFile, checkRegion, plainJson, type RegionOption } from '../analyse-file.js';
import type { Inspection } from './inspection.js';
import { Inspector } from './inspector.js';

/** How to inspect a stream. */
export interface InspectOptions extends JobOptions, RegionOption {}

/**
 * Says what a stream holds, as `dird inspect --json` does. It needs no card. The path may be a file, a pipe, an http:
 * or https: URL, or `-` for standard input. Live input is read until it ends or `signal` stops it. Rejects with a
 * DirdError if the input cannot be read, is no stream, is cut off, or is a file that `signal` has stopped.
 */
export async function inspectFile(path: string, options: InspectOptions = {}): Promise<Inspection> {
  checkRegion(options);
  const inspector = new Inspector(options.region);
  const inspection = await analyseFile(
    path,
    () => readerJob(inspector.reader, () => inspector.end()),
    options,
  );
  if (inspector.hasForgotten) notify(options, message('inspectionTooLarge'));
  return plainJson(inspection);
}
