/** Plays a recording into a viewer at its own pace, with pause and seek. */
import { systemClock, type Clock } from '../../util/clock.js';
import { SerialQueue } from '../../util/serial-queue.js';
import { PACKET_SIZE } from '../../mpegts/constants.js';
import { Timeline, type RecordingFile } from './timeline.js';
import type { Viewer } from '../viewer.js';

/** How much is played at a time. It is small, so that even a slow stream does not come in bursts. */
export const PIECE = PACKET_SIZE * 64;
/** After a longer stall, such as a computer's sleep, it goes on from where it is and does not race. */
const STALL_MS = 1000;

/** Holds a stream to the pace of its own clock. */
export class RealTimeThrottle {
  private started: number | undefined;

  constructor(private readonly clock: Clock = systemClock) {}

  /** How long to wait before going on from `seconds` of stream. */
  waitMs(seconds: number): number {
    const origin = this.clock.now() - seconds * 1000;
    if (this.started === undefined || origin - this.started > STALL_MS) this.started = origin;
    const ahead = this.started - origin;
    return ahead > 10 ? ahead : 0;
  }
}

export class Playback {
  /** A piece and a seek never overlap. */
  private readonly queue = new SerialQueue();
  private offset = 0;
  /** The recording's seconds less the viewer's, which never go back. */
  private shift = 0;
  private isPaused = false;
  private hasEnded = false;
  private isOver = false;
  private seeks = 0;
  private throttle: RealTimeThrottle;
  private wake: (() => void) | undefined;

  private constructor(
    private readonly file: RecordingFile,
    private timeline: Timeline,
    private readonly viewer: Viewer,
    private readonly clock: Clock,
  ) {
    this.throttle = new RealTimeThrottle(clock);
  }

  /** Undefined for a file without a clock, in which no place can be found. */
  static async open(file: RecordingFile, viewer: Viewer, clock = systemClock): Promise<Playback | undefined> {
    const timeline = await Timeline.of(file);
    return timeline.length > 0 ? new Playback(file, timeline, viewer, clock) : undefined;
  }

  get state(): { isPaused: boolean; seconds: number; length: number; seeks: number } {
    const played = this.viewer.seconds + this.shift;
    // A file that is still being recorded plays on past what was measured.
    const length =
      this.offset > this.timeline.size ? Math.max(this.timeline.length, played) : this.timeline.length;
    const seconds = this.hasEnded ? length : Math.min(played, length);
    return { isPaused: this.isPaused, seconds, length, seeks: this.seeks };
  }

  pause(isPaused: boolean): void {
    if (isPaused === this.isPaused) return;
    this.isPaused = isPaused;
    this.viewer.setPaused(isPaused);
    this.restartThrottle();
  }

  /** It stays paused if it was. A place past the end is the end. */
  seek(seconds: number): Promise<void> {
    return this.queue.run(async () => {
      if ((await this.file.size()) !== this.timeline.size) this.timeline = await Timeline.of(this.file);
      const point = await this.timeline.find(seconds);
      if (this.isOver) return;
      this.viewer.jump();
      this.offset = point.offset;
      this.shift = point.seconds - this.viewer.seconds;
      this.hasEnded = false;
      this.seeks++;
      this.restartThrottle();
    });
  }

  /** Plays until `signal` aborts. `onEnd` is called each time that the end is reached. */
  async run(signal: AbortSignal, onEnd: () => void): Promise<void> {
    signal.addEventListener('abort', () => this.wake?.(), { once: true });
    try {
      while (!signal.aborted) {
        const waitMs = this.isPaused || this.hasEnded ? Infinity : this.throttle.waitMs(this.viewer.seconds);
        await (waitMs > 0 ? this.sleep(waitMs) : this.queue.run(() => this.playPiece(onEnd)));
      }
    } finally {
      this.isOver = true;
    }
  }

  private async playPiece(onEnd: () => void): Promise<void> {
    const piece = await this.file.read(this.offset, PIECE);
    if (this.isPaused) return;
    this.offset += piece.length;
    if (piece.length > 0) return this.viewer.write(piece);
    this.hasEnded = true;
    await this.viewer.end();
    onEnd();
  }

  private restartThrottle(): void {
    this.throttle = new RealTimeThrottle(this.clock);
    this.wake?.();
  }

  private async sleep(ms: number): Promise<void> {
    let cancel: (() => void) | undefined;
    await new Promise<void>((resolve) => {
      this.wake = resolve;
      if (ms < Infinity) cancel = this.clock.after(ms, resolve);
    });
    cancel?.();
  }
}
