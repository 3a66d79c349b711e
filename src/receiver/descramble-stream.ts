import { Duplex } from 'node:stream';
import { asError } from '../util/errors.js';
import type { DescrambleJob } from './job.js';
import { startJob } from './start-job.js';
import type { DescrambleOptions } from './options.js';
import type { DescrambleReport } from './report.js';

/** A Node stream: scrambled bytes in, descrambled packets out. */
export interface DescrambleStream extends Duplex {
  /** The counts so far, which are final once the stream has ended. */
  report(): DescrambleReport;
}

class JobStream extends Duplex implements DescrambleStream {
  private readonly job: DescrambleJob;
  private resumeOutput: (() => void) | undefined;

  constructor(options: DescrambleOptions) {
    super();
    this.job = startJob((pieces) => this.deliver(pieces), options);
    this.job.finished.then(
      () => this.push(null),
      (error: unknown) => this.destroy(asError(error)),
    );
  }

  report(): DescrambleReport {
    return this.job.report();
  }

  override _write(chunk: Buffer, _encoding: BufferEncoding, callback: (error?: Error) => void): void {
    this.job.write(chunk).then(() => callback(), callback);
  }

  override _final(callback: (error?: Error) => void): void {
    this.job.end().then(() => callback(), callback);
  }

  override _read(): void {
    this.resumeOutput?.();
  }

  override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
    this.job.abort(error ?? new Error('The stream was destroyed'));
    const done = (): void => callback(error);
    this.job.finished.then(done, done);
  }

  /** Copies, since a consumer may keep a chunk for as long as it likes. */
  private deliver(pieces: Buffer[]): Promise<void> {
    return new Promise((resolve) => {
      this.resumeOutput = resolve;
      if (this.push(Buffer.concat(pieces))) resolve();
    });
  }
}

/**
 * Descrambles a transport stream. The card is first used when the stream names a CA system, and is let go when
 * the stream ends or is destroyed. Packets that cannot be opened pass unchanged; `report()` says why.
 */
export function createDescrambleStream(options: DescrambleOptions = {}): DescrambleStream {
  return new JobStream(options);
}
