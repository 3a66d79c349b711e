import { CONTINUITY_COUNTER, HAS_PAYLOAD, PACKET_SIZE } from '../../mpegts/constants.js';
import { relabel } from '../../mpegts/mux.js';
import { payloadOffset } from '../../mpegts/packet.js';
import type { PmtStream } from '../../mpegts/psi.js';

/** Takes the packet whose sync byte is at `at`. */
export type PacketWriter = (bytes: Buffer, at: number) => void;

/** A fixed PID of the output, and the stream of the input that feeds it for now. */
export abstract class Track {
  source: PmtStream | undefined;
  /** From a switch until the new source starts a PES. */
  protected isAwaitingStart = true;
  private counter = CONTINUITY_COUNTER;
  private sourceCounter: number | undefined;

  constructor(
    readonly pid: number,
    private readonly write: PacketWriter,
  ) {}

  follow(source: PmtStream | undefined): void {
    if (source?.pid !== this.source?.pid || source?.streamType !== this.source?.streamType) {
      this.breakOff();
      this.sourceCounter = undefined;
    }
    this.source = source;
  }

  /** Takes a packet of the source, and may change it. */
  see(bytes: Buffer, at: number): void {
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
  breakOff(): void {
    this.isAwaitingStart = true;
  }

  /** `step` is how far the source's counter has moved: 1 unless packets are lost or repeated. */
  protected abstract take(bytes: Buffer, at: number, step: number): void;
}

export const payloadOf = (bytes: Buffer, at: number): Buffer =>
  bytes.subarray(at + payloadOffset(bytes, at), at + PACKET_SIZE);
