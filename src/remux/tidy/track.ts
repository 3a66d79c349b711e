import { CONTINUITY_COUNTER, HAS_PAYLOAD } from '../../mpegts/constants.js';
import { relabel } from '../../mpegts/mux.js';
import type { PmtStream } from '../../mpegts/psi.js';

/** Takes the packet whose sync byte is at `at`. */
export type PacketWriter = (bytes: Buffer, at: number) => void;

/** A fixed PID of the output, and the stream of the input that feeds it for now. */
export abstract class Track {
  source: PmtStream | undefined;
  /** It is true from a change of source until the new one starts a PES. */
  protected isAwaitingStart = true;
  private counter = CONTINUITY_COUNTER;
  private sourceCounter: number | undefined;

  constructor(
    readonly pid: number,
    private readonly write: PacketWriter,
  ) {}

  follow(source: PmtStream | undefined): void {
    if (source?.pid !== this.source?.pid || source?.streamType !== this.source?.streamType) {
      this.interrupt();
      this.sourceCounter = undefined;
    }
    this.source = source;
  }

  /** Takes a packet of the source, and may change it. */
  feed(bytes: Buffer, at: number): void {
    if (!(bytes[at + 3] & HAS_PAYLOAD)) return this.take(bytes, at, 0);
    const counter = bytes[at + 3] & CONTINUITY_COUNTER;
    const step = (counter - (this.sourceCounter ?? counter - 1)) & CONTINUITY_COUNTER;
    this.sourceCounter = counter;
    this.take(bytes, at, step);
  }

  /** Gives a packet this track's PID, and a counter `step` after the last. */
  send(bytes: Buffer, at: number, step: number): void {
    this.counter = (this.counter + step) & CONTINUITY_COUNTER;
    relabel(bytes, at, this.pid, this.counter);
    this.write(bytes, at);
  }

  /** The source has ended, or is left for another. */
  interrupt(): void {
    this.isAwaitingStart = true;
  }

  /** `step` is how far the source's counter has moved: 1 unless packets are lost or repeated. */
  protected abstract take(bytes: Buffer, at: number, step: number): void;
}
