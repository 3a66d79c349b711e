import { message } from '../messages/message.js';
import { systemClock } from '../util/clock.js';
import { SerialQueue } from '../util/serial-queue.js';
import { Selection } from '../remux/select/selection.js';
import { Tidier } from '../remux/tidy/tidier.js';
import type { PacketFormat } from '../mpegts/framing.js';
import { TLV_SYNC, TlvType } from '../mmt/constants.js';
import { TLV_FORMAT } from '../mmt/packet.js';
import { buildNullPacket, inFormatOf } from '../mpegts/mux.js';
import { notify } from '../messages/notice.js';
import type { Engine } from './engine.js';
import type { DescrambleJob, Sink } from './job.js';
import { servicesOf, type DescrambleOptions } from './options.js';
import type { DescrambleReport } from './report.js';

const IDLE_MS = 10;
/** If live input has shown nothing of the service by then, a null packet tells the server that we are alive. */
const SIGN_OF_LIFE_MS = 400;

function nullPacketIn(format: PacketFormat): Buffer {
  if (format === TLV_FORMAT) return Buffer.of(TLV_SYNC, TlvType.null, 0, 1, 0xff);
  return Buffer.concat(inFormatOf(buildNullPacket(), Buffer.alloc(format.size), format));
}

/**
 * A job that keeps only some services or one programme. It selects before the engine, so that the card is not asked
 * about what is left out. It tidies after the engine, since ECMs refer to the original PIDs.
 */
export class CuttingJob implements Omit<DescrambleJob, 'isBulk' | 'mayBlock'> {
  readonly finished: Promise<DescrambleReport>;
  private readonly selection: Selection;
  private tidier: Tidier | undefined;
  private isEnding = false;
  private stopWaitingForSink: ((error: unknown) => void) | undefined;
  private readonly writes = new SerialQueue();
  private bytesRead = 0;
  private hasOutput = false;
  private cancelIdle: (() => void) | undefined;
  private cancelSignOfLife: (() => void) | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly sink: Sink,
    private readonly options: DescrambleOptions,
  ) {
    const { event, live, tidy } = options;
    this.selection = new Selection({
      serviceIds: servicesOf(options),
      eventId: event,
      needsTs: tidy,
      endsWithEvent: live,
      onAbsent: live ? (notice) => notify(options, notice) : undefined,
      refusal: live ? 'atEnd' : 'early',
    });
    this.finished = engine.finished
      .then(() => this.finishTidying())
      .then(() => this.report())
      .finally(() => [this.cancelIdle?.(), this.cancelSignOfLife?.()]);
    this.finished.catch(() => undefined);
  }

  async write(chunk: Buffer): Promise<void> {
    const { live, clock = systemClock } = this.options;
    if (this.isEnding) return;
    this.bytesRead += chunk.length;
    this.selection.reader.push(chunk);
    if (live) {
      this.cancelIdle?.();
      this.cancelIdle = clock.after(IDLE_MS, () => void this.pause());
      this.cancelSignOfLife ??= clock.after(SIGN_OF_LIFE_MS, () => this.showSignOfLife());
    }
    await this.passSelected();
  }

  async end(isFlush?: boolean): Promise<DescrambleReport> {
    if (this.isEnding) return this.finished;
    this.isEnding = true;
    this.cancelIdle?.();
    this.cancelSignOfLife?.();
    try {
      this.selection.end();
      await this.pass(this.selection.take());
      void this.engine.end(isFlush);
    } catch (error) {
      this.abort(error);
    }
    return this.finished;
  }

  abort(error: unknown): void {
    this.engine.abort(error);
    this.stopWaitingForSink?.(error);
  }

  /** Takes the engine's output. */
  async deliver(pieces: Buffer[]): Promise<void> {
    const { serviceId, reader } = this.selection;
    const { format } = reader.framer;
    if (!this.options.tidy || serviceId === undefined || !format) return this.sink(pieces);
    const tidied = (this.tidier ??= new Tidier(serviceId)).feed(Buffer.concat(pieces), format);
    if (tidied.length > 0) await this.sink([tidied]);
  }

  report(): DescrambleReport {
    const { junkBytes, cutOffBytes } = this.selection.reader.framer;
    return { ...this.engine.report(), bytesRead: this.bytesRead, junkBytes, cutOffBytes };
  }

  private async finishTidying(): Promise<void> {
    const rest = this.tidier?.end();
    if (!rest) return;
    if (this.engine.report().stillScrambled > 0) notify(this.options, message('tidyStreamStillScrambled'));
    if (rest.length === 0) return;
    await new Promise<void>((resolve, reject) => {
      this.stopWaitingForSink = reject;
      this.sink([rest]).then(resolve, reject);
    });
  }

  private async passSelected(): Promise<void> {
    await this.pass(this.selection.take());
    if (this.selection.isComplete) this.end().catch(() => undefined);
  }

  private pass(bytes: Buffer): Promise<void> {
    this.hasOutput ||= bytes.length > 0;
    return this.writes.run(() => this.engine.write(bytes));
  }

  private async pause(): Promise<void> {
    try {
      this.selection.reader.push(Buffer.of(), 'pause');
      await this.passSelected();
    } catch (error) {
      this.abort(error);
    }
  }

  private showSignOfLife(): void {
    const { format } = this.selection.reader.framer;
    if (format && !this.hasOutput) this.pass(nullPacketIn(format)).catch(() => undefined);
  }
}
