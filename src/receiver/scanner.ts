import type { Arena } from '../descrambler/arena.js';
import { KeyRouter, type RouterOptions } from '../keys/key-router.js';
import type { Continuity } from '../mpegts/discontinuity.js';
import { HOLD_LIMIT } from '../mpegts/hold-limit.js';
import type { Batch } from './batch.js';
import type { Span } from './intake.js';
import type { PacketCounters } from './report.js';
import type { Signalling, SignallingOptions } from './signalling.js';

/** After every so many bytes of input, runs that have waited longer than HOLD_LIMIT are decided. */
const EXPIRY_STEP = 2 << 20;

export interface ScannerOptions extends RouterOptions, SignallingOptions {
  stripNull: boolean;
}

/** The one pass over the packet headers. It sorts scrambled packets into runs and writes the descrambler's jobs. */
export abstract class Scanner {
  abstract readonly signalling: Signalling;
  protected readonly router: KeyRouter;
  protected nextExpiry = 0;
  /** The position in the input of the last packet so far. */
  private position = 0;

  constructor(
    protected readonly arena: Arena,
    protected readonly counters: PacketCounters,
    protected readonly options: ScannerOptions,
  ) {
    this.router = new KeyRouter(options, {
      lastPositionOf: (pid) => this.lastPositionOf(pid),
      onRunEnd: (pid) => this.leaveRun(pid),
    });
  }

  get continuity(): Continuity {
    return this.signalling.demux.continuity;
  }

  /** Adds the packets of `span` that start before `end` to `batch`. Returns where it stopped: early if it needs the identity. */
  scan(span: Span, end: number, batch: Batch): number {
    const reached = this.scanPackets(span, end, batch);
    this.position = batch.lastPosition;
    if (reached === span.end && span.endsInJunk) this.router.feedJunkBehind(this.position);
    return reached;
  }

  /** Decides what needs nothing but more of a live stream to confirm it. */
  hurry(): void {
    this.router.hurry(this.position + 1);
  }

  /** Decides the runs that start before `limit` without waiting any longer. */
  expire(limit: number): void {
    this.router.expire(limit, this.position + 1);
  }

  protected abstract scanPackets(span: Span, end: number, batch: Batch): number;

  protected abstract leaveRun(pid: number): void;

  protected lastPositionOf(pid: number): number {
    return this.continuity.lastPositionOf(pid);
  }

  protected expireHeld(position: number): void {
    this.nextExpiry = position + EXPIRY_STEP;
    this.router.forget(position - HOLD_LIMIT, position);
  }

  /** Tells the router that a packet does not follow on. `packets` is how many the stream has had so far. */
  protected feedJumps(pid: number, position: number, packets: number): void {
    if (this.signalling.absorbsLoss(pid)) return;
    for (const jump of this.continuity.jumps)
      if (this.router.feedJump(jump, position, packets)) this.signalling.feedGap();
  }
}
