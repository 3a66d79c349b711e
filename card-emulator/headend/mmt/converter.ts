import type { CheckedPlan } from '../plan.js';
import { Multiplexer } from './multiplexer.js';
import { TsSource } from './ts-source.js';

/** Turns a transport stream with HEVC and AAC into clear MMT/TLV. */
export class TsToMmt {
  private readonly source: TsSource = new TsSource((track, unit) => this.multiplexer.add(track, unit));
  private readonly multiplexer: Multiplexer;

  /** `emit` is given one TLV packet at a time, to keep. */
  constructor(plan: CheckedPlan, emit: (packet: Buffer) => void) {
    this.multiplexer = new Multiplexer(plan, this.source, emit);
  }

  get leftOutPids(): number[] {
    return [...this.source.leftOutPids];
  }

  /** Takes a packet of 188 bytes, and may keep it. */
  feed(packet: Buffer): void {
    this.source.feed(packet);
  }

  end(): void {
    this.source.end();
    this.multiplexer.flush();
  }
}
