import type { Clock } from './clock.js';

/** Bytes that have come in, to be read with a time limit. One read at a time. */
export class Inbox {
  /** When the last byte came. */
  lastArrival = -Infinity;
  /** Sees each chunk first, and forgets its state when the inbox is cleared. */
  filter: { filter(chunk: Uint8Array): Uint8Array; forget(): void } | undefined;
  private bytes: Buffer = Buffer.alloc(0);
  private failure: Error | undefined;
  private wake: (() => void) | undefined;

  /** `limit` bounds what a noisy line can pile up while nobody reads. */
  constructor(
    private readonly clock: Clock,
    private readonly limit = 65_536,
  ) {}

  get length(): number {
    return this.bytes.length;
  }

  push(input: Uint8Array): void {
    const chunk = this.filter?.filter(input) ?? input;
    if (chunk.length === 0) return;
    this.bytes = Buffer.concat([this.bytes, chunk]).subarray(-this.limit);
    this.lastArrival = this.clock.now();
    this.wake?.();
  }

  /** The line has gone: reads reject from now on. */
  fail(error: Error): void {
    this.failure ??= error;
    this.wake?.();
  }

  clear(): void {
    this.filter?.forget();
    this.bytes = Buffer.alloc(0);
  }

  /** Ends the read that is waiting, as if its time had run out. */
  interrupt(): void {
    this.wake?.();
  }

  /** Up to `count` bytes as soon as there are any, and none if `ms` pass first. */
  async read(count: number, ms: number): Promise<Buffer> {
    if (this.bytes.length === 0 && !this.failure) {
      let cancel: (() => void) | undefined;
      await new Promise<void>((resolve) => {
        this.wake = resolve;
        if (ms !== Infinity) cancel = this.clock.after(ms, resolve);
      });
      cancel?.();
    }
    if (this.failure) throw this.failure;
    const taken = this.bytes.subarray(0, count);
    this.bytes = this.bytes.subarray(taken.length);
    return taken;
  }
}

/** One end of a line that carries bytes both ways. */
export interface BytePipe {
  readonly inbox: Inbox;
  write(bytes: Buffer): Promise<void>;
}
