import { close, createReadStream, fstat, open, read, type Stats } from 'node:fs';
import { Socket } from 'node:net';
import type { Readable } from 'node:stream';
import { promisify } from 'node:util';
import { UsageError, attempt, explainSystemError } from './errors.js';

/** In place of a path: standard input or output. */
export const STANDARD_STREAM = '-';

/** Takes bytes, and may offer memory of its own to read into. */
export interface ByteTarget {
  write(chunk: Buffer): Promise<void>;
  reserve?(): Promise<Buffer>;
  commit?(count: number): void;
}

/** A file, a pipe or a device to read from. */
export class Input {
  private stream: Readable | undefined;
  isStopped = false;

  private constructor(
    private readonly fd: number,
    readonly name: string,
    readonly stats: Stats,
  ) {}

  static async open(path: string): Promise<Input> {
    const name = path === STANDARD_STREAM ? 'standard input' : `"${path}"`;
    return attempt(`read ${name}`, async () => {
      if (path === STANDARD_STREAM && (await import('node:tty')).isatty(0)) {
        throw new UsageError('There is no input. Name a file, or pipe a stream in.');
      }
      const fd = path === STANDARD_STREAM ? 0 : await promisify(open)(path, 'r');
      const input = new Input(fd, name, await promisify(fstat)(fd));
      if (!input.stats.isDirectory()) return input;
      await input.close();
      throw Object.assign(new Error(), { code: 'EISDIR' });
    });
  }

  /** Whether it is a pipe or a device, whose other end may be unable to wait. */
  get isLive(): boolean {
    return !this.stats.isFile() && !this.stats.isBlockDevice();
  }

  /** Reads to the end, or until `stop`. Files go straight into the target's memory. */
  async pour(target: ByteTarget): Promise<void> {
    if (this.isLive || !target.reserve || !target.commit) {
      for await (const chunk of this.chunks()) await target.write(chunk);
      return;
    }
    while (!this.isStopped) {
      const count = await this.read(await target.reserve());
      if (count === 0) return;
      target.commit(count);
    }
  }

  async *chunks(): AsyncGenerator<Buffer> {
    const { fd, stats } = this;
    if (this.isStopped) return;
    // A socket does not tie up a thread in a read that could outlast the job.
    const isPipe = stats.isFIFO() || stats.isSocket();
    const stream = isPipe
      ? new Socket({ fd, writable: false })
      : createReadStream('', { fd, highWaterMark: 1 << 20 });
    this.stream = stream;
    try {
      for await (const chunk of stream) yield chunk as Buffer;
    } catch (error) {
      this.failUnlessStopped(error);
    }
  }

  /** Ends the input early, as if it had reached its end. */
  stop(): void {
    this.isStopped = true;
    this.stream?.destroy();
  }

  async close(): Promise<void> {
    this.stop();
    if (!this.stream && this.fd !== 0) await promisify(close)(this.fd);
  }

  private failUnlessStopped(error: unknown): void {
    if (!this.isStopped) throw explainSystemError(`read ${this.name}`, error);
  }

  private read(into: Buffer): Promise<number> {
    return new Promise((resolve, reject) => {
      read(this.fd, into, 0, into.length, null, (error, count) =>
        error ? reject(explainSystemError(`read ${this.name}`, error)) : resolve(count),
      );
    });
  }
}
