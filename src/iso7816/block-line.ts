import type { BytePipe } from '../util/byte-pipe.js';
import { splitBytes } from '../util/bytes.js';
import { sleep, type Clock } from '../util/clock.js';
import type { Timing } from './atr.js';
import { PROLOGUE_SIZE, decodeBlock } from './block.js';

/** The most bytes that are read as one block, which is twice the longest. Noise on the line might never end. */
const NOISE_LIMIT = 520;

/** Sends and receives whole blocks with the waiting times of figure 4-18. Both ends use it. */
export class BlockLine {
  /** `slackMs` is added to each waiting time, since a computer sees a serial line through buffers. */
  constructor(
    private readonly pipe: BytePipe,
    readonly clock: Clock,
    readonly timing: Timing,
    private readonly slackMs: number,
  ) {}

  async send(bytes: Buffer): Promise<void> {
    const { bgtMs, extraGuardMs, characterMs } = this.timing;
    const guard = this.pipe.inbox.lastArrival + bgtMs - this.clock.now();
    if (guard > 0) await sleep(this.clock, guard);
    // The line is half duplex, so whatever is left is not the answer to this block.
    this.pipe.inbox.clear();
    for (const [index, piece] of splitBytes(bytes, extraGuardMs > 0 ? 1 : bytes.length).entries()) {
      if (index > 0) await sleep(this.clock, characterMs + extraGuardMs);
      await this.pipe.write(piece);
    }
  }

  /** The bytes of one block, sound or not. Empty if none begins within `waitMs`. */
  async receive(waitMs: number): Promise<Buffer> {
    const { inbox } = this.pipe;
    const characterWait = this.timing.cwtMs + this.slackMs;
    let bytes = await inbox.read(NOISE_LIMIT, waitMs + this.slackMs);
    // A damaged length says nothing about where the block ends, so a bad block ends when the line falls quiet.
    while (
      bytes.length > 0 &&
      bytes.length < NOISE_LIMIT &&
      (bytes.length < PROLOGUE_SIZE || decodeBlock(bytes).kind === 'bad')
    ) {
      const more = await inbox.read(NOISE_LIMIT, characterWait);
      if (more.length === 0) break;
      bytes = Buffer.concat([bytes, more]);
    }
    return bytes;
  }
}
