import type { Arena, Slab } from '../descrambler/arena.js';
import { AnyFramer } from '../io/any-framer.js';
import type { InputState, PacketRunHandler, PacketFormat } from '../mpegts/framing.js';

const STRETCH = 256 << 10;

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

/** Fills slabs with input and frames it in place. A slab goes back to the arena when its last user lets go. */
export class Intake {
  readonly framer = new AnyFramer();
  /** Framed and not yet scanned, oldest first. Each holds its slab. */
  readonly spans: Span[] = [];
  bytesRead = 0;
  private readonly users = new Map<Slab, number>();
  private slab: Slab | undefined;
  private framedTo = 0;
  private filledTo = 0;

  constructor(private readonly arena: Arena) {}

  /** Input that has come and is not framed yet. */
  get unframedBytes(): number {
    return this.filledTo - this.framedTo;
  }

  get needsSlab(): boolean {
    return this.slab === undefined || this.filledTo === this.slab.end;
  }

  /** The memory that the next input goes into. Undefined while the arena has no slab left. */
  space(): Buffer | undefined {
    if (this.needsSlab) this.openSlab();
    return this.slab && !this.needsSlab ? this.arena.bytes.subarray(this.filledTo, this.slab.end) : undefined;
  }

  /** Takes note of `count` bytes that were put into `space()`. */
  fill(count: number): void {
    this.filledTo += count;
    this.bytesRead += count;
  }

  /** Frames what has come, and calls `onSpans` after each stretch, while its headers are still in the cache. */
  frame(input: InputState, arrival: number, onSpans: () => void): void {
    const { slab, filledTo } = this;
    if (!slab) return;
    const origin = this.bytesRead - filledTo;
    const addSpan: PacketRunHandler = (start, end, format, endsInJunk) => {
      this.hold(slab);
      this.spans.push({ slab, start, end, format, endsInJunk, origin, arrival });
    };
    for (let end = this.framedTo, isLast = false; !isLast;) {
      end = Math.min(filledTo, end + STRETCH);
      isLast = end === filledTo;
      this.framedTo = this.framer.frame(
        this.arena.bytes,
        this.framedTo,
        end,
        isLast ? input : 'more',
        addSpan,
      );
      onSpans();
    }
  }

  hold(slab: Slab): void {
    this.users.set(slab, (this.users.get(slab) ?? 0) + 1);
  }

  letGo(slab: Slab): void {
    const users = (this.users.get(slab) ?? 0) - 1;
    this.users.set(slab, users);
    if (users === 0) this.arena.giveBack(slab);
  }

  private openSlab(): void {
    const next = this.arena.take();
    if (!next) return;
    const carriedTo = next.start - this.unframedBytes;
    this.arena.bytes.copyWithin(carriedTo, this.framedTo, this.filledTo);
    if (this.slab) this.letGo(this.slab);
    this.hold(next);
    this.slab = next;
    this.framedTo = carriedTo;
    this.filledTo = next.start;
  }
}
