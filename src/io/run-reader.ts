import { asError } from '../util/errors.js';
import type { DirectTarget, Input } from './input.js';
import type { AnyFramer } from './any-framer.js';
import type { InputState, PacketFormat } from '../mpegts/framing.js';
import { FramingLoop } from './framing-loop.js';

/** Small enough to stay in the processor's cache from the read to the last look. */
const READ_SIZE = 512 << 10;
/** More than a framer ever leaves over. */
const CARRY_SIZE = 512 << 10;
/** Live input that has paused for this long is not made to confirm its last packets. */
const PAUSE_MS = 50;

/** A thousand files in a row would otherwise leave a gigabyte to the collector. */
const spareBuffers: Buffer[] = [];

/** Receives whole packets that lie back to back. The memory is reused as soon as it returns. */
export type RunHandler = (bytes: Buffer, start: number, end: number, format: PacketFormat) => void;

/** Where a job's output waits to be written. */
export interface BackPressure {
  readonly isFull: boolean;
  room(): Promise<void>;
}

/** Frames input in one reused buffer, for the jobs that keep no packet where it lies. */
export class RunReader implements DirectTarget {
  readonly mayBlock = true;
  private readonly loop = new FramingLoop();
  private readonly bytes = spareBuffers.pop() ?? Buffer.allocUnsafeSlow(CARRY_SIZE + READ_SIZE);
  private readonly space = this.bytes.subarray(CARRY_SIZE);
  private failure: Error | undefined;
  private onFailure: () => void = () => undefined;

  constructor(
    private readonly onRun: RunHandler,
    private readonly output?: BackPressure,
  ) {
    this.loop.moveTo(this.bytes, CARRY_SIZE);
  }

  get framer(): AnyFramer {
    return this.loop.framer;
  }

  get bytesRead(): number {
    return this.loop.bytesRead;
  }

  /** Reads `input` to its end, or until it is plain that it is no stream. Call `end` next. */
  async readAll(input: Input, onProgress: () => void = () => undefined): Promise<void> {
    let seen = 0;
    const timer = setInterval(() => {
      if (input.isLive && this.bytesRead === seen) this.frame(0, 'pause');
      seen = this.bytesRead;
      onProgress();
    }, PAUSE_MS);
    this.onFailure = () => input.stop();
    try {
      await input.pour(this);
    } finally {
      clearInterval(timer);
    }
  }

  async reserve(): Promise<Buffer> {
    await this.output?.room();
    return this.space;
  }

  reserveNow(): Buffer | undefined {
    return this.output?.isFull ? undefined : this.space;
  }

  commit(count: number): void {
    this.frame(count, 'more');
  }

  write(chunk: Uint8Array): Promise<void> {
    for (let at = 0; at < chunk.length; at += READ_SIZE) {
      const part = chunk.subarray(at, at + READ_SIZE);
      this.space.set(part);
      this.commit(part.length);
    }
    return this.output?.room() ?? Promise.resolve();
  }

  /** For a RunHandler: where in the input an address of its run lies. */
  positionOf(address: number): number {
    return this.loop.origin + address;
  }

  /** Throws what went wrong on the way, or a NotAStreamError if no packet has come. */
  end(): void {
    this.frame(0, 'end');
    spareBuffers[0] = this.bytes;
    if (this.failure) throw this.failure;
  }

  /** It runs in a socket's callback too, where nobody would catch an error. */
  private frame(count: number, input: InputState): void {
    const { bytes, loop } = this;
    loop.fill(count);
    if (this.failure) return;
    try {
      loop.frame(input, (start, end, format) => this.onRun(bytes, start, end, format));
      loop.moveTo(bytes, CARRY_SIZE);
    } catch (error) {
      this.failure = asError(error);
      this.onFailure();
    }
  }
}
