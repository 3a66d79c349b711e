import { addSeconds } from '../util/broadcast-time.js';
import { hasGoodCrc, isLongForm, parseSection, type Section } from '../mpegts/section.js';
import type { Message } from '../mmt/messages.js';
import { MmtTableReader } from '../tables/mmt/table-reader.js';
import { TableId } from '../mpegts/constants.js';
import { isDit, parseTimeTable } from '../tables/si/sections.js';
import type { ServiceInformation } from '../tables/si/service-information.js';

const LONG_SECTION = 256;
const HELD_BYTES = 24 << 20;

/** Checks sections, hands them to the service information, and relates the broadcast's time to the stream's. */
export class TableReader {
  readonly mmt: MmtTableReader;
  private badTsSections = 0;
  discontinuities = 0;
  first: { time: Date; seconds: number } | undefined;
  last: { time: Date; seconds: number } | undefined;
  /** By their CRC. */
  private readonly soundSections = new Map<number, Buffer>();
  private heldBytes = 0;

  constructor(
    readonly information: ServiceInformation,
    /** How long the stream has run by its own clock. */
    private readonly streamSeconds: () => number,
  ) {
    this.mmt = new MmtTableReader(information, this.isSound);
  }

  get badSections(): number {
    return this.badTsSections + this.mmt.badSections;
  }

  /** A schedule repeats for as long as the recording lasts, and comparing is ten times faster than the CRC. */
  private readonly isSound = (bytes: Buffer): boolean => {
    if (bytes.length < LONG_SECTION) return hasGoodCrc(bytes);
    const key = bytes.readInt32BE(bytes.length - 4) >> 1;
    if (this.soundSections.get(key)?.equals(bytes)) return true;
    if (!hasGoodCrc(bytes)) return false;
    if ((this.heldBytes += bytes.length) < HELD_BYTES) this.soundSections.set(key, bytes);
    return true;
  };

  get start(): Date | undefined {
    return this.first && addSeconds(this.first.time, -Math.round(this.first.seconds));
  }

  /** Null without a clock of either kind. */
  get seconds(): number | null {
    const seconds = this.streamSeconds() || (Number(this.last?.time) - Number(this.first?.time)) / 1000;
    return seconds > 0 ? Math.round(seconds * 1000) / 1000 : null;
  }

  /** Returns the section if it is a sound one of the long form. */
  see(pid: number, bytes: Buffer): Section | undefined {
    const { information } = this;
    const before = information.now;
    const section = parseSection(bytes, this.isSound);
    const time = parseTimeTable(bytes);
    if (section) information.accept(pid, section);
    else if (time) information.feedTime(time);
    else if (isDit(pid, bytes)) this.discontinuities++;
    // A stuffing table is a section that has been struck out, and has no CRC in either form.
    else if (isLongForm(bytes) && bytes[0] !== TableId.stuffing) this.badTsSections++;
    if (information.now && information.now !== before) this.feedTime(information.now);
    return section;
  }

  onTlvSection(bytes: Buffer): void {
    this.mmt.feedTlvSection(bytes);
  }

  onMessage(flow: number, bytes: Buffer): Message | undefined {
    const message = this.mmt.feedMessage(flow, bytes);
    if (message?.type === 'time') this.feedTime(message.time);
    return message;
  }

  feedTime(time: Date): void {
    this.last = { time, seconds: this.streamSeconds() };
    this.first ??= this.last;
  }
}
