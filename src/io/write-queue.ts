import { asError } from '../util/errors.js';
import type { JobOutput } from './job.js';
import type { Output } from './output.js';

const BLOCK_SIZE = 1 << 20;
/** With this many blocks unwritten, the source is asked to wait. */
const BLOCKS_AHEAD = 4;

/** Lets code that cannot wait write to an `Output`. Its source waits instead, while `isFull`. */
export class WriteQueue implements JobOutput {
  private blocks: { bytes: Buffer; filled: number }[] = [];
  private readonly spares: Buffer[] = [];
  private writing: Promise<void> | undefined;
  private failure: Error | undefined;

  /** `onFailure` is told at once if writing fails, so that a silent source need not be waited for. */
  constructor(
    private readonly output: Output,
    private readonly onFailure: () => void,
  ) {}

  get name(): Output['name'] {
    return this.output.name;
  }

  get isFull(): boolean {
    return this.blocks.length > BLOCKS_AHEAD;
  }

  get hasFailed(): boolean {
    return this.failure !== undefined;
  }

  /** Takes a copy. */
  readonly add = (bytes: Buffer): void => {
    if (this.failure) return;
    for (let done = 0; done < bytes.length;) {
      let block = this.blocks.at(-1);
      if (!block || block.filled === BLOCK_SIZE)
        this.blocks.push(
          (block = { bytes: this.spares.pop() ?? Buffer.allocUnsafeSlow(BLOCK_SIZE), filled: 0 }),
        );
      const count = bytes.copy(block.bytes, block.filled, done);
      block.filled += count;
      done += count;
    }
    this.writing ??= this.writeBlocks();
  };

  /** Resolves when it is no longer full, or has failed. */
  async room(): Promise<void> {
    while (this.isFull) await this.writing;
  }

  /** Resolves when all is written, and rejects if that has failed. */
  async drain(): Promise<void> {
    while (this.writing) await this.writing;
    if (this.failure) throw this.failure;
  }

  async finish(): Promise<void> {
    await this.drain();
    await this.output.finish();
  }

  async close(): Promise<void> {
    await this.drain().catch(() => undefined);
    await this.output.close();
  }

  private async writeBlocks(): Promise<void> {
    // What is added in one go is written in one call.
    await Promise.resolve();
    const { blocks } = this;
    this.blocks = [];
    try {
      const isBulk = blocks.length > 1;
      const pieces = blocks.map(({ bytes, filled }) => bytes.subarray(0, filled));
      await this.output.write(pieces, { usesSocket: false, isBulk, mayBlock: false });
      for (const { bytes } of blocks) {
        if (this.spares.length < 2 * BLOCKS_AHEAD + 2) this.spares.push(bytes);
      }
    } catch (error) {
      this.failure = asError(error);
      this.blocks = [];
      this.onFailure();
    }
    this.writing = this.blocks.length > 0 ? this.writeBlocks() : undefined;
  }
}
