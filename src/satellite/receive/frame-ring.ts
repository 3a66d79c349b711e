import { asError } from '../../util/errors.js';
import type { DirectTarget, Input } from '../../io/input.js';
import { FRAME_SYMBOLS, SYMBOL_SIZE } from '../frame.js';
import { FRAME_AREAS, FRAME_BUFFERS, FRAME_SIZE } from './workspace.js';

/** One frame's length of input. The symbols from `first` to before `end` have come, and the others are 0. */
export interface SymbolWindow {
  /** Its place in `FRAME_AREAS`. */
  area: number;
  symbols: Float32Array;
  first: number;
  end: number;
}

export interface WindowReader {
  /** How many symbols into the window a frame starts. */
  locate(window: SymbolWindow): number;
  /** Takes the window that `locate` has last been given. Resolves when its memory may be reused. */
  take(window: SymbolWindow): Promise<void>;
  /** Whether a frame that ends `start` symbols into the window is worth decoding. */
  wantsFrameBefore(start: number): boolean;
}

/** Reads input straight into the shared memory, and cuts it where the frames start. Once in step, it copies nothing. */
export class FrameRing implements DirectTarget {
  readonly mayBlock = true;
  bytesRead = 0;
  private readonly buffers: Buffer[];
  private readonly inUse = FRAME_AREAS.map(() => Promise.resolve());
  private area = 0;
  private filled = 0;
  private isFirst = true;
  private turning: Promise<void> | undefined;
  private failure: Error | undefined;
  private stop: () => void = () => undefined;

  constructor(
    memory: ArrayBufferLike,
    private readonly reader: WindowReader,
  ) {
    this.buffers = FRAME_AREAS.map(({ symbols }) => Buffer.from(memory, symbols, FRAME_SIZE));
  }

  /** Reads to the end, or until something fails. Call `end` next. */
  async readAll(input: Input): Promise<void> {
    this.stop = () => input.stop();
    input.widen?.();
    await input.pour(this);
  }

  async reserve(): Promise<Buffer> {
    while (this.turning) await this.turning;
    return this.buffers[this.area].subarray(this.filled);
  }

  reserveNow(): Buffer | undefined {
    return this.turning ? undefined : this.buffers[this.area].subarray(this.filled);
  }

  commit(count: number): void {
    this.bytesRead += count;
    this.filled += count;
    if (this.filled === FRAME_SIZE) this.turning = this.turn().then(() => (this.turning = undefined));
  }

  async write(chunk: Buffer): Promise<void> {
    for (let done = 0; done < chunk.length;) {
      const count = chunk.copy(await this.reserve(), 0, done);
      done += count;
      this.commit(count);
    }
  }

  /** Resolves when every frame is done. Throws what has gone wrong on the way. */
  async end(): Promise<void> {
    await this.turning;
    while (this.filled >= SYMBOL_SIZE && !this.failure) await this.turn();
    await Promise.all(this.inUse);
    if (this.failure) throw this.failure;
  }

  private async turn(): Promise<void> {
    const { area, reader } = this;
    const [next, before] = [1, FRAME_BUFFERS - 1].map((step) => (area + step) % FRAME_BUFFERS);
    const bytes = this.buffers[area];
    const symbols = new Float32Array(bytes.buffer, bytes.byteOffset, 2 * FRAME_SYMBOLS);
    const window = { area, symbols, first: 0, end: Math.floor(this.filled / SYMBOL_SIZE) };
    bytes.fill(0, window.end * SYMBOL_SIZE);
    this.filled = 0;
    try {
      const start = this.failure ? undefined : reader.locate(window);
      if (start) {
        // What lies behind the start goes on to the next window, and this one becomes the frame that ends there.
        await this.inUse[next];
        const cut = start * SYMBOL_SIZE;
        const shift = FRAME_SYMBOLS - start;
        if (window.end > start)
          this.filled = bytes.copy(this.buffers[next], 0, cut, window.end * SYMBOL_SIZE);
        bytes.copyWithin(FRAME_SIZE - cut, 0, cut);
        this.buffers[before].copy(bytes, 0, cut);
        window.first = this.isFirst ? shift : 0;
        window.end = Math.min(FRAME_SYMBOLS, window.end + shift);
      }
      if (start === 0 || (start && reader.wantsFrameBefore(start)))
        this.inUse[area] = reader.take(window).catch((error: unknown) => this.fail(error));
    } catch (error) {
      this.fail(error);
    }
    this.isFirst = false;
    this.area = next;
    await this.inUse[next];
  }

  private fail(error: unknown): void {
    this.failure ??= asError(error);
    this.stop();
  }
}
