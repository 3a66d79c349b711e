/** Which byte of a recording belongs to which second, from samples of its clock. */
import { marksIn, stepOf, type Mark } from './marks.js';

export interface RecordingFile {
  size(): Promise<number>;
  /** Shorter only at the end. */
  read(offset: number, length: number): Promise<Buffer>;
}

export interface Place {
  offset: number;
  seconds: number;
}

const SAMPLES = 64;
/** Further reads, to find where recordings have been joined. About twenty find one join. */
const JOIN_READS = 400;
/** A PCR or a PA message comes every 100 ms, so the last holds several at any broadcast's rate. */
const WINDOWS = [32 << 10, 256 << 10, 2 << 20];
/** As in StreamClock, a larger step from one PCR to the next is a join, and takes no time. */
const LONGEST_STEP = 1;
const PRECISION_SECONDS = 0.2;

/** The first from `offset` on, or with `isBackwards` the last before it. Of `pid`, if that still has a clock. */
async function markNear(
  file: RecordingFile,
  offset: number,
  pid: number | undefined,
  isBackwards = false,
): Promise<Mark | undefined> {
  let marks: Mark[] = [];
  for (const length of WINDOWS) {
    const start = isBackwards ? Math.max(0, offset - length) : offset;
    marks = marksIn(await file.read(start, length), start);
    if (isBackwards) marks.reverse();
    const own = marks.find((mark) => mark.pid === (pid ?? mark.pid));
    if (own) return own;
  }
  return marks.at(0);
}

/** One near the middle, if there is any between them. */
async function markBetween(file: RecordingFile, from: Mark, to: Mark): Promise<Mark | undefined> {
  for (const offset of [Math.floor((from.offset + to.offset) / 2), from.offset + 1]) {
    const mark = await markNear(file, offset, from.pid);
    if (mark && mark.offset > from.offset && mark.offset < to.offset) return mark;
  }
  return undefined;
}

async function sample(file: RecordingFile, size: number): Promise<Mark[]> {
  const marks: Mark[] = [];
  for (let index = 0; index <= SAMPLES; index++) {
    const last = marks.at(-1);
    const mark = await markNear(file, Math.floor((size * index) / SAMPLES), last?.pid, index === SAMPLES);
    if (mark && mark.offset > (last?.offset ?? -1)) marks.push(mark);
  }
  return marks;
}

export class Timeline {
  private constructor(
    private readonly file: RecordingFile,
    readonly size: number,
    private readonly places: (Mark & Place)[],
  ) {}

  static async of(file: RecordingFile): Promise<Timeline> {
    const size = await file.size();
    const marks = await sample(file, size);
    const paces = marks
      .slice(1)
      .map((mark, index) => stepOf(marks[index], mark) / (mark.offset - marks[index].offset))
      .filter(Number.isFinite)
      .sort((a, b) => a - b);
    const secondsAByte = paces.at((paces.length - 1) >> 1) ?? 0;
    const places = marks.slice(0, 1).map((mark) => ({ ...mark, seconds: 0 }));
    let readsLeft = JOIN_READS;
    const reach = async (to: Mark): Promise<void> => {
      const from = places[places.length - 1];
      const step = stepOf(from, to);
      const expected = (to.offset - from.offset) * secondsAByte;
      const isSteady = step <= 2 * expected + LONGEST_STEP;
      const middle = !isSteady && readsLeft-- > 0 ? await markBetween(file, from, to) : undefined;
      if (middle) for (const mark of [middle, to]) await reach(mark);
      else places.push({ ...to, seconds: from.seconds + (isSteady ? step : readsLeft < 0 ? expected : 0) });
    };
    for (const mark of marks.slice(1)) await reach(mark);
    return new Timeline(file, size, places);
  }

  /** In seconds. 0 for a file that has no clock. */
  get length(): number {
    return this.places.at(-1)?.seconds ?? 0;
  }

  /** The start of a packet at `seconds`, or just before. */
  async find(seconds: number): Promise<Place> {
    if (!(seconds > 0)) return { offset: 0, seconds: 0 };
    const next = this.places.findIndex((place) => place.seconds > seconds);
    if (next < 0) return { offset: this.size, seconds: this.length };
    let from = this.places[next - 1];
    let to = this.places[next];
    while (seconds - from.seconds > PRECISION_SECONDS) {
      const mark = await markBetween(this.file, from, to);
      if (!mark) break;
      const step = stepOf(from, mark);
      const span = to.seconds - from.seconds;
      const share = (mark.offset - from.offset) / (to.offset - from.offset);
      const place = { ...mark, seconds: from.seconds + (step <= span ? step : span * share) };
      if (place.seconds > seconds) to = place;
      else from = place;
    }
    return { offset: from.offset, seconds: from.seconds };
  }
}
