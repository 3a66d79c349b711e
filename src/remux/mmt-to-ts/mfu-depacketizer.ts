/** Puts the MFUs of one asset together into frames (uhdtv-satellite-report 2.3.2.1, table 2.3-17). */
import { Fragment, MFU_HEADER_SIZE, MPU_HEADER_SIZE, MpuFlags, RAP_FLAG } from '../../mmt/constants.js';
import { type TlvPacket } from '../../mmt/packet.js';
import type { BroadcastClock, ClockReading } from './clock.js';
import type { FrameBuffer } from './frame-buffer.js';

/**
 * Frames of one MPU that came with nothing lost between them. A frame's time goes by its place in the MPU, which
 * nothing in the packet states, so the place is counted from whichever end of the MPU the run reaches.
 */
class FrameRun {
  length = 0;
  /** The end of the MPU that the run reaches. */
  anchor: 'unknown' | 'start' | 'end' | 'neither' = 'unknown';

  constructor(readonly mpu: number) {}

  /** The place in an MPU of `count` frames of the one at `position`, if that is known by now. */
  placeOf(position: number, count: number): number | undefined {
    if (this.anchor === 'start' || this.length === count) return position;
    return this.anchor === 'end' ? count - this.length + position : undefined;
  }
}

/** A picture (an access unit) or a frame of audio, as a PES carries it. */
export interface Frame {
  bytes: Buffer;
  run: FrameRun;
  position: number;
  arrival: ClockReading;
  followsLoss: boolean;
}

export abstract class MfuDepacketizer {
  /** Breaks in the sequence numbers. */
  gaps = 0;
  /** Frames of which only a part came, or whose layout is wrong. */
  damaged = 0;
  private sequence = -1;
  private run: FrameRun | undefined;
  private lastMpu = -1;
  private startsAtRap = false;
  /** Whether an MFU without the RAP flag has come. Until then the flag proves nothing, since all audio may have it. */
  private hasSeenPlain = false;
  private followsLoss = false;
  /** Where in the buffer the unfinished MFU starts, or -1. */
  private mfuAt = -1;
  private arrival: ClockReading;
  private packetArrival: ClockReading;

  constructor(
    protected readonly buffer: FrameBuffer,
    private readonly clock: BroadcastClock,
    /** `frame.bytes` is reused once it returns. */
    private readonly onFrame: (frame: Frame) => void,
  ) {
    this.arrival = this.packetArrival = clock.reading;
  }

  /** `arrival` is for a packet that has been held back. */
  feed(bytes: Buffer, packet: TlvPacket, arrival?: ClockReading): void {
    const step = this.sequence < 0 ? 1 : (packet.sequence - this.sequence) >>> 0;
    if (step === 0) return;
    this.sequence = packet.sequence;
    if (step > 1) {
      this.gaps++;
      this.clock.suspend();
      this.interrupt(false);
    }
    if (packet.isScrambled) return this.interrupt(false);
    const { payloadAt: at, end } = packet;
    if (at + MPU_HEADER_SIZE > end || bytes.readUInt16BE(at) !== end - at - 2) return this.reject();
    const flags = bytes[at + 2];
    if ((flags & MpuFlags.kind) !== MpuFlags.timedMfu) return;
    const fragment = (flags >> 1) & 3;
    this.packetArrival = arrival ?? this.clock.reading;
    if (fragment <= Fragment.first && this.mfuAt >= 0) this.interrupt(false);
    this.place(
      bytes.readUInt32BE(at + 4),
      (bytes[packet.mmtpAt] & RAP_FLAG) !== 0,
      fragment <= Fragment.first,
    );
    if (!(flags & MpuFlags.aggregate)) return this.feedFragment(bytes, at + MPU_HEADER_SIZE, end, fragment);
    for (let next = at + MPU_HEADER_SIZE; next < end && this.run;) {
      const start = next + 2;
      next = start > end ? Infinity : start + bytes.readUInt16BE(next);
      if (next > end || fragment !== Fragment.whole) return this.reject();
      this.feedFragment(bytes, start, next, fragment);
    }
  }

  /** Nothing more is to come. */
  end(): void {
    this.interrupt(true);
    this.buffer.release();
  }

  /** Starts an MFU in the buffer. Returns false if its header is wrong. */
  protected abstract beginMfu(bytes: Buffer, headerAt: number): boolean;

  /** The MFU from `start` to the buffer's end is whole. Returns false if its layout is wrong. */
  protected abstract endMfu(start: number): boolean;

  /** Passes on the frame in the buffer, if there is one and it is whole. Returns false if it is a part of one. */
  protected abstract finishFrame(next: 'mpu' | 'loss' | 'nothing'): boolean;

  /** Passes on the first `size` bytes of the buffer as a frame. */
  protected emit(size: number): void {
    const { run, arrival, followsLoss, buffer } = this;
    this.followsLoss = false;
    this.arrival = this.packetArrival;
    if (run) {
      const bytes = buffer.bytes.subarray(0, size);
      this.onFrame({ bytes, run, position: run.length++, arrival, followsLoss });
    }
    buffer.removeFirst(size);
  }

  private place(mpu: number, isRap: boolean, startsMfu: boolean): void {
    const before = this.run;
    if (before?.mpu !== mpu) {
      if (before) this.close(before, 'mpu');
      this.run = new FrameRun(mpu);
      if (before) this.run.anchor = 'start';
      this.startsAtRap = isRap && startsMfu && mpu !== this.lastMpu;
      this.lastMpu = mpu;
    }
    this.hasSeenPlain ||= startsMfu && !isRap;
    if (this.startsAtRap && this.hasSeenPlain && this.run) this.run.anchor = 'start';
  }

  private feedFragment(bytes: Buffer, start: number, end: number, fragment: number): void {
    const { buffer } = this;
    if (start + MFU_HEADER_SIZE > end) return this.reject();
    if (fragment <= Fragment.first) {
      if (buffer.length === 0) this.arrival = this.packetArrival;
      this.mfuAt = buffer.length;
      if (!this.beginMfu(bytes, start)) return this.reject();
    } else if (this.mfuAt < 0) {
      // The rest of an MFU whose start is lost. Where frames came before it, that start has gone unnoticed.
      if (buffer.length > 0 || this.run?.length) this.reject();
      return;
    }
    if (!buffer.append(bytes, start + MFU_HEADER_SIZE, end)) return this.reject();
    if (fragment !== Fragment.whole && fragment !== Fragment.last) return;
    if (!this.endMfu(this.mfuAt)) return this.reject();
    this.mfuAt = -1;
  }

  private reject(): void {
    const { damaged } = this;
    this.interrupt(false);
    this.damaged = damaged + 1;
  }

  private interrupt(isEnd: boolean): void {
    if (this.run) this.close(this.run, isEnd ? 'nothing' : 'loss');
    this.run = undefined;
    this.followsLoss = true;
  }

  private close(run: FrameRun, next: 'mpu' | 'loss' | 'nothing'): void {
    const isCut = this.mfuAt >= 0;
    if (isCut) this.buffer.length = this.mfuAt;
    this.mfuAt = -1;
    const isWhole = this.finishFrame(isCut ? 'loss' : next) && !isCut;
    this.buffer.length = 0;
    if (!isWhole) this.followsLoss = true;
    // A recording ends in the middle of a frame, and that is no damage.
    if (!isWhole && next !== 'nothing') this.damaged++;
    if (run.anchor === 'unknown') run.anchor = next === 'mpu' && !isCut ? 'end' : 'neither';
  }
}
