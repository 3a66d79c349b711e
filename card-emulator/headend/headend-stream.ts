import { Transform, type TransformCallback } from 'node:stream';
import { asError } from '../../src/util/errors.js';
import { Headend, type HeadendReport } from './headend.js';
import { checkPlan, type Plan } from './plan.js';

/** A Node stream: a clear transport stream in, a scrambled one out. */
export interface HeadendStream extends Transform {
  /** What it has done so far. */
  report(): HeadendReport;
}

function answer(callback: TransformCallback, work: () => Buffer): void {
  let output: Buffer;
  try {
    output = work();
  } catch (error) {
    callback(asError(error));
    return;
  }
  callback(null, output);
}

/** Scrambles a stream for test cards. Without a plan, every service is in tier 1, which a new test card has. */
export function createHeadendStream(plan: Plan = {}): HeadendStream {
  const headend = new Headend(checkPlan(plan));
  const stream = new Transform({
    transform: (chunk: Buffer, _encoding, callback) => answer(callback, () => headend.push(chunk)),
    flush: (callback) => answer(callback, () => headend.end()),
  });
  return Object.assign(stream, { report: () => headend.report() });
}
