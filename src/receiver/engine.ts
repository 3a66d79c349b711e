import { systemClock, type Clock } from '../util/clock.js';
import { asError } from '../util/errors.js';
import type { DirectTarget } from '../io/input.js';
import { Arena, SLAB_SIZE } from '../descrambler/arena.js';
import { DescramblerPool } from '../descrambler/pool.js';
import { CardKeys } from '../keys/card-keys.js';
import type { KeySource } from '../keys/key-source.js';
import { pcscReader } from '../readers/pcsc/pcsc-reader.js';
import type { InputState } from '../mpegts/framing.js';
import { HOLD_LIMIT } from '../mpegts/hold-limit.js';
import { Batch } from './batch.js';
import { TimeOfDay } from './time-of-day.js';
import { Intake, type Span } from './intake.js';
import type { DescrambleJob, Sink } from './job.js';
import { LiveDeadlines } from './live-deadlines.js';
import { BROADCAST_ROUNDS, type DescrambleOptions } from './options.js';
import { PacketCounters, type DescrambleReport } from './report.js';
import type { Scanner, ScannerOptions } from './scanner.js';
import { TlvScanner } from './mmt/scanner.js';
import { TsScanner } from './mpegts/scanner.js';

/** The arena has room for what may be held, and as much again for a live source while the card works. */
const SLAB_COUNT = (2 * HOLD_LIMIT) / SLAB_SIZE;
/** Reading runs so far ahead, which finds the next ECM while the card works on one, if ECMs change about every second. */
const READ_AHEAD_SLABS = (24 << 20) / SLAB_SIZE;
/** With this many batches to open or write, the threads have work enough. */
const BUSY_BATCHES = 4;
/** So many batches are written at a time, so that the reader gets some memory back before all is out. */
const BATCHES_A_WRITE = 2;
/** Threads start after this much input. Less would be finished before they were ready. */
const LARGE_INPUT = 8 << 20;
/** Input that does not fill a slab is framed with the first chunk that comes after this long, which saves a timer. */
const FLUSH_INTERVAL_MS = 35;
/** Input that does not fill a slab is framed after this long, if no more comes. */
const PAUSE_MS = 48;
/** Live input is taken for an STD-B25 Part 1 stream if the card has not said otherwise by then. */
const LIVE_IDENTITY_WAIT_MS = 2000;

/** Joins stream, card and descrambler. Its methods stand in the order of "A packet's path" in docs/internals/architecture.md. */
export class Engine implements DescrambleJob, DirectTarget {
  readonly finished: Promise<DescrambleReport>;
  private readonly clock: Clock;
  private readonly arena = new Arena(SLAB_COUNT);
  private readonly intake: Intake;
  private readonly counters = new PacketCounters();
  private readonly keys: KeySource;
  private readonly pool: DescramblerPool;
  private readonly scannerOptions: ScannerOptions;
  private scanner: Scanner | undefined;
  private readonly deadlines: LiveDeadlines | undefined;
  /** In stream order. Only the last may be open. */
  private readonly batches: Batch[] = [];
  private lastBatch: Batch | undefined;
  private state: 'reading' | 'ending' | 'closed' = 'reading';
  private failure: Error | undefined;
  private hasKeptPackets = false;
  private isWriting = false;
  private isIdentifying = false;
  private isPumpDue = false;
  private nextFlush: { since: number; cancel: () => void } | undefined;
  private lastInput = 0;
  private wakeReader: (() => void) | undefined;
  private conclude: () => void = () => undefined;

  constructor(
    private readonly sink: Sink,
    private readonly options: DescrambleOptions,
  ) {
    const { live = false, stripNull = false, rounds = BROADCAST_ROUNDS } = options;
    const onOutcome = (): void => this.schedulePump();
    const isStale = (waitedMs: number): boolean => this.deadlines?.isStale(waitedMs) ?? false;
    const mustHurry = (): boolean => this.deadlines?.mustHurry ?? false;
    this.intake = new Intake(this.arena, live ? 'atEnd' : 'early');
    this.clock = options.clock ?? systemClock;
    this.deadlines = live ? new LiveDeadlines(this.clock, onOutcome) : undefined;
    const timeOfDay = new TimeOfDay(this.clock);
    const now = (): Date => timeOfDay.now();
    const keyOptions = {
      ...options,
      live,
      emm: options.emm ?? false,
      stages: 8 * rounds,
      isStale,
      now,
    };
    this.keys = options.keys?.keySource(keyOptions) ?? new CardKeys(options.card ?? pcscReader(), keyOptions);
    const emm = keyOptions.emm || this.keys.follower !== undefined;
    // An EMM changes what the card answers, so with EMMs the ECMs have to keep their order.
    const skipsEcms = !live && !emm && !options.everyEcm;
    this.scannerOptions = { live, emm, stripNull, skipsEcms, mustHurry, onOutcome, timeOfDay };
    this.pool = new DescramblerPool(this.arena, options, {
      isIdle: () => this.state !== 'reading' || !this.mayRead(),
      onFailure: (error) => this.abort(error),
    });
    this.finished = new Promise<void>((resolve) => (this.conclude = resolve)).then(() => this.shutDown());
    // A failure also reaches whoever feeds the engine, who then need not ask here.
    this.finished.catch(() => undefined);
  }

  // 1. Read

  get mayBlock(): boolean {
    return this.pool.isShortOfCores && this.sourceCanWait;
  }

  get isBulk(): boolean {
    return this.sourceCanWait && this.intake.loop.bytesRead >= LARGE_INPUT;
  }

  private get sourceCanWait(): boolean {
    return this.deadlines?.pace.canWait ?? true;
  }

  reserveNow(): Buffer | undefined {
    return this.state === 'reading' && this.mayRead() ? this.intake.space() : undefined;
  }

  async reserve(): Promise<Buffer> {
    for (;;) {
      if (this.state !== 'reading') throw this.failure ?? new Error('The input has ended');
      const space = this.reserveNow();
      this.deadlines?.pace.feedHeldUp(!space);
      if (space) return space;
      await new Promise<void>((resolve) => (this.wakeReader = resolve));
    }
  }

  commit(count: number): void {
    this.intake.loop.fill(count);
    this.lastInput = this.clock.now();
    this.deadlines?.pace.feedInput(count);
    const waitedMs = this.lastInput - (this.nextFlush?.since ?? this.lastInput);
    const isAwaited = this.deadlines?.hasOutput === false;
    if (this.intake.needsSlab || isAwaited || waitedMs >= FLUSH_INTERVAL_MS) this.frame('more');
    // Even after that, the framer holds the last packet until it sees what follows.
    if (!this.intake.needsSlab && this.state === 'reading') this.armFlush();
  }

  /** Copies `chunk` in. */
  async write(chunk: Buffer): Promise<void> {
    for (let at = 0; at < chunk.length;) {
      const count = chunk.copy(await this.reserve(), 0, at);
      this.commit(count);
      at += count;
    }
  }

  end(isFlush = false): Promise<DescrambleReport> {
    if (this.state === 'reading') {
      if (!isFlush && this.deadlines) this.deadlines.pace.canWait = true;
      this.state = 'ending';
      this.frame('end');
    }
    return this.finished;
  }

  private mayRead(): boolean {
    // A live source is read whatever is blocked, since it cannot pause.
    if (!this.intake.needsSlab || this.arena.slabsInUse < READ_AHEAD_SLABS || !this.sourceCanWait)
      return true;
    // Further ahead only while the threads lack work, and it is the stream that has to bring it.
    const waiting = this.batches.findIndex(({ state }) => state === 'waiting');
    if (waiting < 0 || waiting >= BUSY_BATCHES || this.isIdentifying) return false;
    return this.keys.backlog === 0 || this.batches[waiting].awaitsStream();
  }

  // 2. Frame

  private armFlush(): void {
    this.nextFlush ??= {
      since: this.lastInput,
      cancel: this.clock.after(PAUSE_MS, () => this.frame(this.options.live ? 'pause' : 'more')),
    };
  }

  private frame(input: InputState): void {
    this.nextFlush?.cancel();
    this.nextFlush = undefined;
    this.guarded(() => this.intake.frame(input, this.lastInput, () => this.scan()));
    this.schedulePump();
  }

  // 3. Scan

  private scan(): void {
    const { spans, loop } = this.intake;
    if (spans.length === 0) return;
    const Kind = loop.framer.container === 'tlv' ? TlvScanner : TsScanner;
    const scanner = (this.scanner ??= new Kind(this.arena, this.keys, this.counters, this.scannerOptions));
    let scanned = 0;
    while (scanned < spans.length && !this.isIdentifying) {
      const span = spans[scanned];
      // Where it cannot be split, live input's first packet is a batch of its own, which alone has the first deadline.
      const goesAlone = this.deadlines !== undefined && !this.options.splitsPackets && !this.hasKeptPackets;
      const batch = this.openBatch(span);
      span.start = scanner.scan(span, goesAlone ? span.start + 1 : span.end, batch);
      this.hasKeptPackets ||= !batch.isEmpty;
      if (goesAlone && !batch.isEmpty) batch.state = 'waiting';
      if (span.start === span.end) this.intake.release(spans[scanned++].slab);
      if (scanner.signalling.needsIdentity) this.identify(scanner);
      this.deadlines?.pace.feedStreamTime(scanner.continuity.seconds);
    }
    spans.splice(0, scanned);
  }

  private openBatch({ slab, arrival, origin }: Span): Batch {
    const last = this.lastBatch;
    // A slab that has been given back and taken again has another origin.
    const sharesSlab = last?.slab === slab && last.origin === origin;
    if (sharesSlab && last.state === 'open') return last;
    if (last?.state === 'open') last.state = 'waiting';
    this.intake.hold(slab);
    this.lastBatch = new Batch(
      this.arena,
      slab,
      sharesSlab ? last.firstJob + last.jobCount : 0,
      origin,
      arrival,
    );
    this.batches.push(this.lastBatch);
    return this.lastBatch;
  }

  /** Scanning pauses here, so that the output does not depend on how fast the card starts. */
  private identify({ signalling }: Scanner): void {
    this.isIdentifying = true;
    const resume = (): void => {
      cancelWait?.();
      if (!this.isIdentifying) return;
      this.isIdentifying = false;
      signalling.identified();
      this.schedulePump();
    };
    const cancelWait = this.options.live ? this.clock.after(LIVE_IDENTITY_WAIT_MS, resume) : undefined;
    void this.keys.identify(signalling.caSystemIds).then(resume);
  }

  // 4. Wait for keys

  private schedulePump(): void {
    if (this.isPumpDue) return;
    this.isPumpDue = true;
    // Cheaper than queueMicrotask, which makes an AsyncResource.
    void Promise.resolve().then(() => {
      this.isPumpDue = false;
      this.guarded(() => this.pump());
    });
  }

  /** Moves everything as far as it can go. */
  private pump(): void {
    this.scan();
    if (this.lastBatch?.state === 'open') this.lastBatch.state = 'waiting';
    const isAllScanned = this.state === 'ending' && this.intake.spans.length === 0 && !this.isIdentifying;
    if (isAllScanned) this.scanner?.expire(Infinity);
    else if (this.deadlines?.mustHurry) this.scanner?.hurry();
    const isScrambled = (this.scanner?.signalling.caSystemIds.length ?? 0) > 0;
    if (isScrambled && this.isBulk) this.pool.start();
    this.showSignOfLife();
    for (const batch of this.batches)
      if (batch.state === 'waiting' && this.hasWaited(batch)) this.open(batch);
    this.writeOut();
    if (isAllScanned && this.batches.length === 0 && !this.isWriting) this.close();
    if (this.state === 'reading' && this.mayRead()) this.wakeReader?.();
    else this.pool.offerHelp();
  }

  private hasWaited(batch: Batch): boolean {
    if (batch.hasAllOutcomes()) return true;
    const decision = batch === this.batches[0] ? this.deadlines?.decide(batch) : undefined;
    if (decision === 'stop-waiting-for-stream') this.scanner?.expire(batch.lastPosition + 1);
    return decision === 'give-up';
  }

  // 5. Open

  private open(batch: Batch): void {
    batch.state = 'working';
    this.pool.run(batch.toTask(this.counters), batch.size, () => {
      batch.state = 'done';
      this.schedulePump();
    });
  }

  // 6. Write

  private writeOut(): void {
    if (this.isWriting || this.batches.at(0)?.state !== 'done') return;
    const staying = this.batches.findIndex(
      ({ state }, index) => state !== 'done' || index === BATCHES_A_WRITE,
    );
    const leaving = this.batches.splice(0, staying < 0 ? Infinity : staying);
    this.send(
      leaving.flatMap((batch) => batch.output()),
      leaving,
    );
  }

  /** A server kills a decoder that is slow to answer. One byte is an answer, and needs no key. */
  private showSignOfLife(): void {
    if (this.deadlines?.hasOutput !== false || !this.options.splitsPackets || this.isWriting) return;
    const first = this.batches.find(({ isEmpty }) => !isEmpty);
    if (first) this.send([first.takeFirstByte()], []);
  }

  private send(pieces: Buffer[], leaving: Batch[]): void {
    if (pieces.length > 0 && this.deadlines) this.deadlines.hasOutput = true;
    this.isWriting = true;
    // The next batch may have a deadline, which has to be set even if this write never ends.
    if (this.deadlines && this.batches.length > 0) this.schedulePump();
    (pieces.length > 0 ? this.sink(pieces) : Promise.resolve()).then(
      () => {
        for (const { slab } of leaving) this.intake.release(slab);
        this.isWriting = false;
        this.schedulePump();
      },
      (error: unknown) => this.abort(error),
    );
  }

  // The end

  report(): DescrambleReport {
    const { framer, bytesRead } = this.intake.loop;
    return {
      ...this.counters.report(this.scanner?.continuity.drops),
      bytesRead,
      container: framer.container,
      packetSize: framer.packetSize,
      junkBytes: framer.junkBytes,
      cutOffBytes: framer.cutOffBytes,
      ecmsSent: this.keys.sent.ecms,
      emmsSent: this.keys.sent.emms,
    };
  }

  abort(error: unknown): void {
    if (this.state === 'closed') return;
    this.failure = asError(error);
    this.close();
  }

  private guarded(work: () => void): void {
    try {
      if (this.state !== 'closed') work();
    } catch (error) {
      this.abort(error);
    }
  }

  private close(): void {
    this.state = 'closed';
    this.nextFlush?.cancel();
    this.deadlines?.close();
    this.wakeReader?.();
    this.conclude();
  }

  private async shutDown(): Promise<DescrambleReport> {
    if (!this.failure) await this.keys.drain();
    await Promise.all([this.keys.close(), this.pool.close()]);
    if (this.failure) throw this.failure;
    return this.report();
  }
}
