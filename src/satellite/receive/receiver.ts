import { message } from '../../messages/message.js';
import { notify, type NoticeOptions } from '../../messages/notice.js';
import { DirdError } from '../../util/errors.js';
import type { WriteQueue } from '../../io/write-queue.js';
import { FRAME_SYMBOLS, SLOTS, SYMBOL_SIZE, UNIT_SLOTS, UNIT_SYMBOLS } from '../frame.js';
import { MODES, SLOT_HEADER_SIZE, slotsOf, type Mode, type Slot } from '../modes.js';
import { streamsIn, type SatelliteDecodeReport } from '../report.js';
import { parseTmcc, type StreamType, type Tmcc } from '../tmcc.js';
import { Carrier } from './carrier.js';
import { writeDerotation } from './derotation.js';
import type { SymbolWindow, WindowReader } from './frame-ring.js';
import { LearntPoints } from './pilots.js';
import type { Plot } from './plot.js';
import type { DecoderPool } from './pool.js';
import { SEARCH_FRAMES, noSignal, refuseStream, type Finding } from './refusal.js';
import type { UnitJob } from './slot-decoder.js';
import { LEAST_PRECISION, ReceptionCounters, rounded } from './counters.js';
import { findFrame } from './timing.js';
import { TmccReader, TmccTimeline } from './tmcc-reader.js';
import { Unpacker } from './unpacking.js';
import type { WordDecoder } from './word-decoder.js';
import { FRAME_AREAS, WORD_SIZE } from './workspace.js';

export interface ReceiverOptions extends NoticeOptions {
  stream?: number;
  plot?: Plot;
}

/** `isTried` is false where the signal is too weak for the mode, and `isAbsent` true where it has not begun or has ended. */
type WantedSlot = Slot & { isTried: boolean; isAbsent: boolean };

/** The C/N below which a mode is not tried. It is Shannon's limit, less 1 dB for the error of the estimate. */
const leastPrecisionOf = ({ bitsASymbol, rate }: Mode): number =>
  0.8 * (2 ** ((bitsASymbol * rate) / 120) - 1);

/** The work on a frame that has to be done in order. The threads of the pool do the rest. */
export class Receiver implements WindowReader {
  private readonly carrier = new Carrier();
  private readonly timeline = new TmccTimeline();
  private readonly learnt = new Map<Mode, LearntPoints>();
  private readonly counters = new ReceptionCounters();
  private readonly tmccReader: TmccReader;
  private readonly unpacker: Unpacker;
  private stream: number | undefined;
  private tmcc: Tmcc | undefined;
  /** The TMCC that the present window itself carries, if it could be read. */
  private own: Tmcc | undefined;
  private isMoved = false;
  private isLocked = false;
  private windows = 0;
  private finding: Finding = 'nothing';
  private emergency = { isOn: false, hasBeen: false };
  private writing = Promise.resolve();

  constructor(
    private readonly decoder: WordDecoder,
    private readonly pool: DecoderPool,
    private readonly writes: WriteQueue,
    private readonly options: ReceiverOptions,
  ) {
    this.tmccReader = new TmccReader(decoder);
    this.unpacker = new Unpacker(writes.add);
    this.stream = options.stream;
  }

  locate({ symbols, end }: SymbolWindow): number {
    this.windows++;
    if (this.readTmcc(symbols)) return 0;
    const start = findFrame(symbols, this.carrier.symbols);
    if (start !== undefined && this.finding === 'nothing') this.finding = 'syncWords';
    if (start === undefined && this.windows === 1)
      refuseStream(Buffer.from(symbols.buffer, symbols.byteOffset, end * SYMBOL_SIZE));
    if (!this.tmcc && this.windows >= SEARCH_FRAMES) throw noSignal(this.finding, Infinity);
    this.isMoved = Boolean(start);
    if (end === FRAME_SYMBOLS) this.isLocked = false;
    return start ?? 0;
  }

  wantsFrameBefore(start: number): boolean {
    // A short way in, most of it has been taken already, as the frame before.
    if (!this.tmcc || start > FRAME_SYMBOLS / 2) return true;
    this.isMoved = false;
    this.writing = this.writing.then(() => this.unpacker.interrupt());
    return false;
  }

  take(window: SymbolWindow): Promise<void> {
    if (this.isMoved) this.readTmcc(window.symbols);
    const { own, carrier, counters } = this;
    const isFirst = !this.tmcc;
    const followsOn = !this.isMoved;
    this.isMoved = false;
    const tmcc = (this.tmcc = this.timeline.next(own));
    if (!tmcc) return Promise.resolve();
    this.stream = isFirst ? this.chooseStream(tmcc) : this.stream;
    if (own) this.feedSignal(own, tmcc, window);
    const isWhole = window.end - window.first === FRAME_SYMBOLS;
    if (own ?? isWhole) counters.counts.frames++;
    if (!own && isWhole) counters.counts.framesWithoutTmcc++;
    const type = tmcc.streams.at(this.stream ?? 0)?.type;
    const slots = type ? this.wantedSlots(tmcc, window, isFirst) : [];
    const area = FRAME_AREAS[window.area];
    writeDerotation(carrier, this.decoder.thread.buffer, area);
    new Int32Array(this.decoder.thread.buffer, area.nextUnit, 1)[0] = 0;
    const decoding = this.pool.decode({ area: window.area, units: this.unitJobs(slots) });
    return (this.writing = Promise.all([this.writing, decoding]).then(() => {
      if (!followsOn || !type) this.unpacker.interrupt();
      if (type) this.write(type, slots, window.area);
      return this.writes.room();
    }));
  }

  /** Throws if there has been no signal. */
  report(bytesRead: number): SatelliteDecodeReport {
    const { tmcc, stream = 0, counters, unpacker } = this;
    if (!tmcc) throw noSignal(this.finding, Math.floor(bytesRead / SYMBOL_SIZE));
    const modes = tmcc.shares.map(({ mode, slots }) => {
      const ringRatios = this.pointsOf(mode).ringRatios.map((ratio) => rounded(ratio, 2));
      return { mode: mode.name, slots, ringRatios };
    });
    const { packets, bytes } = unpacker;
    return {
      ...counters.counts,
      modes,
      streams: streamsIn(tmcc),
      stream,
      ...counters.means,
      emergency: this.emergency.hasBeen,
      packets,
      bytes,
    };
  }

  private readTmcc(symbols: Float32Array): boolean {
    const bytes = this.tmccReader.read(symbols, this.carrier);
    this.own = bytes && parseTmcc(bytes);
    if (bytes && !this.own) this.finding = 'unknownModes';
    return bytes !== undefined;
  }

  private chooseStream(tmcc: Tmcc): number {
    const numbers = streamsIn(tmcc).map(({ number }) => number);
    if (numbers.length === 0) throw new DirdError(message('signalWithoutStreams'));
    const stream = this.stream ?? numbers[0];
    if (numbers.includes(stream)) return stream;
    throw new DirdError(message('signalLacksStream', { stream, streams: numbers.join(', ') }));
  }

  private feedSignal(own: Tmcc, { shares }: Tmcc, { symbols }: SymbolWindow): void {
    const { carrier, counters, options } = this;
    if (!this.isLocked) counters.counts.locks++;
    this.isLocked = true;
    counters.feedCarrier(carrier);
    let firstSlot = 0;
    for (const { mode, slots } of shares) {
      const learnt = this.pointsOf(mode);
      learnt.learn(carrier, symbols, firstSlot, slots);
      options.plot?.feed(mode, learnt.points, carrier, symbols, [firstSlot, slots]);
      firstSlot += slots;
    }
    if (own.emergency !== this.emergency.isOn)
      notify(options, own.emergency ? message('emergencyFlagSet') : message('emergencyFlagCleared'));
    this.emergency = { isOn: own.emergency, hasBeen: own.emergency || this.emergency.hasBeen };
  }

  private wantedSlots(
    { shares, slotStreams }: Tmcc,
    { first, end }: SymbolWindow,
    isFirst: boolean,
  ): WantedSlot[] {
    const { precisions } = this.carrier;
    // The first frame may begin in noise, and the unit in which that ends is no loss either.
    const noisyUnits = isFirst ? precisions.findIndex((precision) => precision >= LEAST_PRECISION) : 0;
    const begin = Math.max(first, noisyUnits > 0 ? noisyUnits * UNIT_SYMBOLS + 1 : 0);
    return slotsOf(shares)
      .filter(({ index }) => slotStreams[index] === this.stream)
      .map((slot) => {
        const unit = Math.floor(slot.index / UNIT_SLOTS);
        const isAbsent = unit * UNIT_SYMBOLS < begin || (unit + 1) * UNIT_SYMBOLS > end;
        return { ...slot, isTried: precisions[unit] > leastPrecisionOf(slot.mode), isAbsent };
      });
  }

  private unitJobs(slots: readonly WantedSlot[]): UnitJob[] {
    const jobs: UnitJob[] = [];
    for (const { index, mode, dispersedBefore } of slots.filter(({ isTried }) => isTried)) {
      const unit = Math.floor(index / UNIT_SLOTS);
      const { points } = this.pointsOf(mode);
      const precision = this.carrier.precisions[unit];
      if (jobs.at(-1)?.unit !== unit)
        jobs.push({ unit, mode: MODES.indexOf(mode), points, precision, slots: [] });
      jobs.at(-1)?.slots.push({ index, dispersedBefore });
    }
    return jobs;
  }

  private write(type: StreamType, slots: readonly WantedSlot[], area: number): void {
    const { counters, unpacker, decoder } = this;
    const outcomes = new Int32Array(decoder.thread.buffer, FRAME_AREAS[area].outcomes, SLOTS);
    for (const { index, mode, isTried, isAbsent } of slots) {
      const isGood = isTried && outcomes[index] >= 0;
      if (!isGood && isAbsent) {
        unpacker.interrupt();
        continue;
      }
      counters.counts.slots++;
      if (isTried) counters.feedIterations(isGood ? outcomes[index] : ~outcomes[index]);
      const at = FRAME_AREAS[area].words + index * WORD_SIZE;
      if (isGood)
        unpacker.feed(type, Buffer.from(decoder.thread.buffer, at, SLOT_HEADER_SIZE + mode.dataSize));
      else {
        counters.counts.lostSlots++;
        unpacker.feedLost(type, mode.dataSize);
      }
    }
  }

  private pointsOf(mode: Mode): LearntPoints {
    const learnt = this.learnt.get(mode) ?? new LearntPoints(mode);
    this.learnt.set(mode, learnt);
    return learnt;
  }
}
