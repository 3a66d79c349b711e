import { close, constants, createReadStream, fstatSync, open, read, readSync, type Stats } from 'node:fs';
import type { OnReadOpts } from 'node:net';
import type { Readable } from 'node:stream';
import { promisify } from 'node:util';
import { BlockingCalls } from './blocking.js';
import { message, type Message } from '../messages/message.js';
import { sleep, systemClock } from '../util/clock.js';
import type { Download } from './download.js';
import { DirdError, UsageError, attempt, detailOf, explainSystemError } from '../util/errors.js';
import { systemPath } from './file-names.js';
import { load } from './package-files.js';
import { descriptorOf, isFifoOrDevice, isUrl, shownPath, STANDARD_STREAM } from './paths.js';
import { isPipe, socketOn, widenPipe } from './pipes.js';

const SPARE_SIZE = 4096;
/** After this many reads on the calling thread, the event loop gets a turn for the card and for signals. */
const BLOCKING_READS_A_TURN = 2;
const CHUNK_SIZE = 1 << 20;
const SILENT_DEVICE_RETRY_MS = 5;

let deviceReads = 0;

/** Whether a thread is inside a read from a device, whose driver may never return. */
export function isReadingDevice(): boolean {
  return deviceReads > 0;
}

export function isTerminal(fd: number): boolean {
  return fstatSync(fd).isCharacterDevice() && (load('node:tty') as typeof import('node:tty')).isatty(fd);
}

/** A FIFO without a writer, or a silent device, would block a thread, where no signal can end the wait. */
function openToRead(path: string): Promise<number> {
  const flags = constants.O_RDONLY | (isFifoOrDevice(path) ? constants.O_NONBLOCK : 0);
  return promisify(open)(systemPath(path), flags);
}

export interface ByteTarget {
  write(chunk: Buffer): Promise<void>;
}

/** A target that offers memory of its own to read into, which saves a copy. Commit before reserving again. */
export interface DirectTarget extends ByteTarget {
  /** Whether it would rather wait for a read or a write than have another thread do it. */
  readonly mayBlock: boolean;
  reserve(): Promise<Buffer>;
  /** As `reserve`, but undefined where that would wait. */
  reserveNow(): Buffer | undefined;
  /** `count` bytes have been put at the start of what was reserved. */
  commit(count: number): void;
}

/** A URL's connection was cut, or stalled. All that came before has been read. */
export class CutInputError extends DirdError {
  override readonly name: string = 'CutInputError';
}

/** Adds to a cut that the job has finished its output with what came before it. */
export function cutButKept(cut: CutInputError, name: string | Message): CutInputError {
  return new CutInputError(message('cutButKept', { cut: detailOf(cut), name }));
}

/** A file, a pipe, a device or a URL to read from. */
export abstract class Input {
  isStopped = false;
  /** False keeps every read off the calling thread, whatever its target prefers. */
  mayBlock = true;

  protected constructor(
    readonly path: string,
    readonly name: string | Message,
    /** Undefined where it is not known beforehand. */
    readonly size: number | undefined,
    /** A URL's ETag, or else its Last-Modified. It changes when the content does (RFC 9110, 8.8). */
    readonly validator?: string,
  ) {}

  /** `signal` ends the wait for a server's answer. */
  static async open(path: string, signal?: AbortSignal): Promise<Input> {
    const name = path === STANDARD_STREAM ? message('standardInput') : `"${shownPath(path)}"`;
    return isUrl(path) ? UrlInput.start(path, name, signal) : DescriptorInput.start(path, name);
  }

  /** Whether its other end may be unable to wait: a pipe, a device, or a URL without a length. */
  get isLive(): boolean {
    return this.size === undefined;
  }

  /** Reads to the end, or until `stop`. */
  async pour(target: ByteTarget | DirectTarget): Promise<void> {
    for await (const chunk of this.chunks()) await target.write(chunk);
  }

  /** Enlarges the buffer of a pipe that turns out to carry more than a broadcast's rate. */
  widen?(): void;

  /** Why the input ended too soon, if it did. Whoever takes it tells the user; otherwise `close` rejects with it. */
  takeCut(): CutInputError | undefined {
    return undefined;
  }

  abstract chunks(): AsyncGenerator<Buffer>;

  /** Ends the input early, as if it had reached its end. */
  abstract stop(): void;

  abstract close(): Promise<void>;
}

/** A cut connection looks like the normal end of this input, so that every job finishes what it has. */
class UrlInput extends Input {
  private constructor(
    path: string,
    name: string | Message,
    private readonly download: Download,
  ) {
    super(path, name, download.size, download.validator);
  }

  static async start(path: string, name: string | Message, signal?: AbortSignal): Promise<Input> {
    const { Download } = await import('./download.js');
    return new UrlInput(path, name, await Download.start(path, name, signal));
  }

  override takeCut(): CutInputError | undefined {
    const { cut } = this.download;
    this.download.cut = undefined;
    return cut === undefined ? undefined : new CutInputError(cut);
  }

  chunks(): AsyncGenerator<Buffer> {
    return this.download.chunks();
  }

  stop(): void {
    this.isStopped = true;
    this.download.stop();
  }

  close(): Promise<void> {
    this.stop();
    const cut = this.takeCut();
    return cut ? Promise.reject(cut) : Promise.resolve();
  }
}

class DescriptorInput extends Input {
  private stream: Readable | undefined;
  private abandonRead: (() => void) | undefined;
  private isWide = false;

  private constructor(
    private readonly fd: number,
    path: string,
    name: string | Message,
    private readonly stats: Stats,
  ) {
    super(path, name, stats.isFile() || stats.isBlockDevice() ? stats.size : undefined);
  }

  static start(path: string, name: string | Message): Promise<Input> {
    return attempt(message('readInput', { name }), async () => {
      const fd = descriptorOf([path, 0]) === 0 ? 0 : await openToRead(path);
      if (fd === 0 && isTerminal(fd)) throw new UsageError(message('noInput'));
      const input = new DescriptorInput(fd, path, name, fstatSync(fd));
      if (!input.stats.isDirectory()) return input;
      await input.close();
      throw Object.assign(new Error(), { code: 'EISDIR' });
    });
  }

  override async pour(target: ByteTarget | DirectTarget): Promise<void> {
    if ('reserve' in target && isPipe(this.stats)) return this.pourPipe(target);
    if (!('reserve' in target) || this.isLive) return super.pour(target);
    const blocking = new BlockingCalls();
    for (let reads = 1; !this.isStopped; reads++) {
      const space = await target.reserve();
      const blocks = this.mayBlock && target.mayBlock && blocking.areQuick;
      const count = blocks ? blocking.run(() => this.readNow(space)) : await this.read(space);
      if (count === 0) return;
      target.commit(count);
      if (blocks && reads % BLOCKING_READS_A_TURN === 0) await new Promise(setImmediate);
    }
  }

  override widen(): void {
    if (this.stats.isFIFO() && !this.isWide && !this.stream?.destroyed) widenPipe(this.fd);
    this.isWide = true;
  }

  async *chunks(): AsyncGenerator<Buffer> {
    const { fd, stats } = this;
    if (this.isStopped) return;
    if (this.isLive && !isPipe(stats)) {
      yield* this.deviceChunks();
      return;
    }
    const stream = isPipe(stats)
      ? socketOn({ fd, writable: false })
      : createReadStream('', { fd, highWaterMark: CHUNK_SIZE });
    this.stream = stream;
    try {
      for await (const chunk of stream) yield chunk as Buffer;
    } catch (error) {
      this.failUnlessStopped(error);
    }
  }

  stop(): void {
    this.isStopped = true;
    this.stream?.destroy();
    this.abandonRead?.();
  }

  async close(): Promise<void> {
    this.stop();
    const { stream } = this;
    if (stream && !stream.closed) await new Promise((resolve) => stream.once('close', resolve));
    if (!stream && this.fd !== 0) await promisify(close)(this.fd);
  }

  private pourPipe(target: DirectTarget): Promise<void> {
    // A socket wants its next buffer at once, so this one stands in while the target has none.
    const spare = Buffer.allocUnsafeSlow(SPARE_SIZE);
    let copying = Promise.resolve();
    let isCopying = false;
    return new Promise<void>((resolve, reject) => {
      const onread: OnReadOpts = {
        buffer: () => (isCopying ? undefined : target.reserveNow()) ?? spare,
        callback(count, buffer) {
          // After a copy the next buffer is the spare one again, so its bytes are moved at once where they fit.
          const space = buffer === spare ? target.reserveNow() : buffer;
          isCopying = !space || space.length < count;
          if (isCopying)
            copying = target.write(spare.subarray(0, count)).then(() => void socket.resume(), reject);
          else target.commit(buffer === spare ? spare.copy(space ?? spare, 0, 0, count) : count);
          return !isCopying;
        },
      };
      const options = { fd: this.fd, writable: false, onread };
      const socket = socketOn(options);
      this.stream = socket;
      socket.on('error', (error) => reject(this.explain(error))).on('close', resolve);
      if (this.isStopped) socket.destroy();
    }).then(() => copying);
  }

  private async *deviceChunks(): AsyncGenerator<Buffer> {
    const buffer = Buffer.allocUnsafeSlow(CHUNK_SIZE);
    while (!this.isStopped) {
      const count = await new Promise<number | undefined>((resolve, reject) => {
        // Standard input blocks all the same, and so do some tuners' drivers.
        this.abandonRead = () => resolve(0);
        deviceReads++;
        read(this.fd, buffer, 0, buffer.length, null, (error, count) => {
          deviceReads--;
          if (!error) resolve(count);
          else if (error.code === 'EAGAIN') resolve(undefined);
          else reject(this.explain(error));
        });
      });
      if (count === 0) return;
      if (count === undefined) await sleep(systemClock, SILENT_DEVICE_RETRY_MS);
      else yield Buffer.from(buffer.subarray(0, count));
    }
  }

  private failUnlessStopped(error: unknown): void {
    if (!this.isStopped) throw this.explain(error);
  }

  private explain(error: unknown): DirdError {
    return explainSystemError(message('readInput', { name: this.name }), error);
  }

  private readNow(into: Buffer): number {
    try {
      return readSync(this.fd, into, 0, into.length, null);
    } catch (error) {
      throw this.explain(error);
    }
  }

  private read(into: Buffer): Promise<number> {
    return new Promise((resolve, reject) => {
      read(this.fd, into, 0, into.length, null, (error, count) =>
        error ? reject(this.explain(error)) : resolve(count),
      );
    });
  }
}
