import type { Arena, Slab } from '../descrambler/arena.js';
import { FramingLoop, type JunkRefusal } from '../io/framing-loop.js';
import type { InputState, PacketRunHandler, PacketFormat } from '../mpegts/framing.js';

/** So many bytes are framed and then scanned at a time, while their headers are still in the processor's cache. */
const STEP_SIZE = 256 << 10;

/** Whole packets that lie back to back in a slab. */
export interface Span {
  slab: Slab;
  start: number;
  end: number;
  format: PacketFormat;
  endsInJunk: boolean;
  /** Added to an address, gives the position in the input. */
  origin: number;
  /** When it came in. */
  arrival: number;
}

/** Fills slabs with input and frames it in place. A slab goes back to the arena when its last user releases it. */
export class Intake {
  readonly loop: FramingLoop;
  /** Framed and not yet scanned, oldest first. Each holds its slab. */
  readonly spans: Span[] = [];
  private readonly users = new Map<Slab, number>();
  private slab: Slab | undefined;

  constructor(
    private readonly arena: Arena,
    refusal: JunkRefusal,
  ) {
    this.loop = new FramingLoop(refusal);
  }

  get needsSlab(): boolean {
    return this.slab === undefined || this.loop.filledTo === this.slab.end;
  }

  /** The memory that the next input goes into. Undefined while the arena has no slab left. */
  space(): Buffer | undefined {
    if (this.needsSlab) this.openSlab();
    return this.slab && !this.needsSlab
      ? this.arena.bytes.subarray(this.loop.filledTo, this.slab.end)
      : undefined;
  }

  /** Frames what has come, and calls `onSpans` after each step. Throws a NotAStreamError if the input is none. */
  frame(input: InputState, arrival: number, onSpans: () => void): void {
    const { slab, loop } = this;
    const { origin } = loop;
    const addSpan: PacketRunHandler = (start, end, format, endsInJunk) => {
      if (!slab) return;
      this.hold(slab);
      this.spans.push({ slab, start, end, format, endsInJunk, origin, arrival });
    };
    loop.frame(input, addSpan, { size: STEP_SIZE, onDone: onSpans });
  }

  hold(slab: Slab): void {
    this.users.set(slab, (this.users.get(slab) ?? 0) + 1);
  }

  release(slab: Slab): void {
    const users = (this.users.get(slab) ?? 0) - 1;
    this.users.set(slab, users);
    if (users === 0) this.arena.giveBack(slab);
  }

  private openSlab(): void {
    const next = this.arena.take();
    if (!next) return;
    this.loop.moveTo(this.arena.bytes, next.start);
    if (this.slab) this.release(this.slab);
    this.hold(next);
    this.slab = next;
  }
}
