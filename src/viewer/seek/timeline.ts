/** Which byte of a recording belongs to which second, from samples of its clock. */
import { LONGEST_STEP_SECONDS } from '../../mpegts/clock.js';
import { clockSamplesIn, stepOf, type ClockSample } from './clock-samples.js';

export interface RecordingFile {
  size(): Promise<number>;
  /** Shorter only at the end. */
  read(offset: number, length: number): Promise<Buffer>;
}

export interface SeekPoint {
  offset: number;
  seconds: number;
}

const SAMPLES = 64;
/** Further reads, to find where recordings have been joined. About twenty find one join. */
const JOIN_READS = 400;
/** The sizes of read to try in turn. A PCR or a PA message comes every 100 ms, so the largest holds several at any rate. */
const WINDOWS = [32 << 10, 256 << 10, 2 << 20];

const PRECISION_SECONDS = 0.2;

/** The first sample from `offset` on, or with `isBackwards` the last before it. One of `pid` is preferred. */
async function sampleNear(
  file: RecordingFile,
  offset: number,
  pid: number | undefined,
  isBackwards = false,
): Promise<ClockSample | undefined> {
  let samples: ClockSample[] = [];
  for (const length of WINDOWS) {
    const start = isBackwards ? Math.max(0, offset - length) : offset;
    samples = clockSamplesIn(await file.read(start, length), start);
    if (isBackwards) samples.reverse();
    const own = samples.find((sample) => sample.pid === (pid ?? sample.pid));
    if (own) return own;
  }
  return samples.at(0);
}

/** A sample near the middle, if there is any between them. */
async function sampleBetween(
  file: RecordingFile,
  from: ClockSample,
  to: ClockSample,
): Promise<ClockSample | undefined> {
  for (const offset of [Math.floor((from.offset + to.offset) / 2), from.offset + 1]) {
    const sample = await sampleNear(file, offset, from.pid);
    if (sample && sample.offset > from.offset && sample.offset < to.offset) return sample;
  }
  return undefined;
}

async function sampleEvenly(file: RecordingFile, size: number): Promise<ClockSample[]> {
  const samples: ClockSample[] = [];
  for (let index = 0; index <= SAMPLES; index++) {
    const last = samples.at(-1);
    const sample = await sampleNear(file, Math.floor((size * index) / SAMPLES), last?.pid, index === SAMPLES);
    if (sample && sample.offset > (last?.offset ?? -1)) samples.push(sample);
  }
  return samples;
}

export class Timeline {
  private constructor(
    private readonly file: RecordingFile,
    readonly size: number,
    private readonly points: (ClockSample & SeekPoint)[],
  ) {}

  static async of(file: RecordingFile): Promise<Timeline> {
    const size = await file.size();
    const samples = await sampleEvenly(file, size);
    const rates = samples
      .slice(1)
      .map((sample, index) => stepOf(samples[index], sample) / (sample.offset - samples[index].offset))
      .filter(Number.isFinite)
      .sort((a, b) => a - b);
    const secondsPerByte = rates.at((rates.length - 1) >> 1) ?? 0;
    const points = samples.slice(0, 1).map((sample) => ({ ...sample, seconds: 0 }));
    let readsLeft = JOIN_READS;
    const reach = async (to: ClockSample): Promise<void> => {
      const from = points[points.length - 1];
      const step = stepOf(from, to);
      const expected = (to.offset - from.offset) * secondsPerByte;
      const isSteady = step <= 2 * expected + LONGEST_STEP_SECONDS;
      const middle = !isSteady && readsLeft-- > 0 ? await sampleBetween(file, from, to) : undefined;
      if (middle) for (const sample of [middle, to]) await reach(sample);
      else points.push({ ...to, seconds: from.seconds + (isSteady ? step : readsLeft < 0 ? expected : 0) });
    };
    for (const sample of samples.slice(1)) await reach(sample);
    return new Timeline(file, size, points);
  }

  /** In seconds. 0 for a file that has no clock. */
  get length(): number {
    return this.points.at(-1)?.seconds ?? 0;
  }

  /** The start of a packet at `seconds`, or just before. */
  async find(seconds: number): Promise<SeekPoint> {
    if (!(seconds > 0)) return { offset: 0, seconds: 0 };
    const next = this.points.findIndex((point) => point.seconds > seconds);
    if (next < 0) return { offset: this.size, seconds: this.length };
    let from = this.points[next - 1];
    let to = this.points[next];
    while (seconds - from.seconds > PRECISION_SECONDS) {
      const sample = await sampleBetween(this.file, from, to);
      if (!sample) break;
      const step = stepOf(from, sample);
      const span = to.seconds - from.seconds;
      const share = (sample.offset - from.offset) / (to.offset - from.offset);
      const point = { ...sample, seconds: from.seconds + (step <= span ? step : span * share) };
      if (point.seconds > seconds) to = point;
      else from = point;
    }
    return { offset: from.offset, seconds: from.seconds };
  }
}
