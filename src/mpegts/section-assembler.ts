import { CONTINUITY_COUNTER, PACKET_SIZE, PAYLOAD_UNIT_START } from './constants.js';
import { payloadOffset } from './packet.js';
import { SHORT_HEADER_SIZE, sectionSize } from './section.js';

const STUFFING = 0xff;

/** The section that `bytes` starts with, if it is whole. */
function wholeSectionAt(bytes: Buffer): Buffer | undefined {
  const isWhole = bytes.length >= SHORT_HEADER_SIZE && bytes.length >= sectionSize(bytes, 0);
  return isWhole ? bytes.subarray(0, sectionSize(bytes, 0)) : undefined;
}

/** Joins the packets of one PID into sections (ISO/IEC 13818-1 2.4.4.1). It checks no CRC. */
export class SectionAssembler {
  /** The section that has begun: its first bytes until its size is known, and then room for all of it. */
  private partial: Buffer | undefined;
  private filled = 0;
  private lastCounter = -1;
  /** The last packet's payload, in a buffer of its own, since the caller's memory is reused. */
  private readonly lastPayload = new Uint8Array(PACKET_SIZE);
  private lastLength = 0;
  /** The sections that start in the last packet, if all end in it too. Tables repeat, and need not be cut out again. */
  private wholeSections: Buffer[] | undefined;

  /** The handler may keep the bytes that it is given, and must not change them. */
  constructor(private readonly onSection: (bytes: Buffer) => void) {}

  feed(bytes: Buffer, at: number): void {
    const from = at + payloadOffset(bytes, at);
    const to = at + PACKET_SIZE;
    if (from === to) return;
    const counter = bytes[at + 3] & CONTINUITY_COUNTER;
    const isSame = this.isLastPayload(bytes, from, to);
    if (isSame && counter === this.lastCounter && this.partial) return;
    if (counter !== ((this.lastCounter + 1) & CONTINUITY_COUNTER)) this.partial = undefined;
    this.lastCounter = counter;
    const startsUnit = (bytes[at + 1] & PAYLOAD_UNIT_START) !== 0;
    if (isSame && startsUnit && this.wholeSections) {
      for (const section of this.wholeSections) this.onSection(section);
      return;
    }
    const payload = new Uint8Array(bytes.buffer, bytes.byteOffset + from, to - from);
    this.lastPayload.set(payload);
    this.lastLength = payload.length;
    this.wholeSections = undefined;
    if (!startsUnit) return this.continueSection(payload);
    const start = 1 + payload[0];
    if (this.partial) this.continueSection(payload.subarray(1, start));
    this.partial = undefined;
    this.startSections(Buffer.from(payload.subarray(start)));
  }

  private isLastPayload(bytes: Buffer, from: number, to: number): boolean {
    const { lastPayload } = this;
    let at = from;
    if (this.lastLength === to - from) while (at < to && bytes[at] === lastPayload[at - from]) at++;
    return at === to;
  }

  private begin(bytes: Buffer): void {
    this.filled = 0;
    this.partial = Buffer.allocUnsafe(
      bytes.length < SHORT_HEADER_SIZE ? SHORT_HEADER_SIZE : sectionSize(bytes, 0),
    );
    this.fill(this.partial, bytes);
  }

  /** Returns how many bytes it has taken. */
  private fill(partial: Buffer, bytes: Uint8Array): number {
    const count = Math.min(bytes.length, partial.length - this.filled);
    partial.set(count < bytes.length ? bytes.subarray(0, count) : bytes, this.filled);
    this.filled += count;
    return count;
  }

  private continueSection(bytes: Uint8Array): void {
    const { partial } = this;
    if (!partial) return;
    const taken = this.fill(partial, bytes);
    if (this.filled < partial.length) return;
    if (partial.length < sectionSize(partial, 0)) {
      this.begin(partial);
      return this.continueSection(bytes.subarray(taken));
    }
    this.partial = undefined;
    this.onSection(partial);
  }

  private startSections(bytes: Buffer): void {
    const sections: Buffer[] = [];
    for (let rest = bytes; rest.length > 0 && rest[0] !== STUFFING;) {
      const section = wholeSectionAt(rest);
      if (!section) return this.begin(rest);
      sections.push(section);
      this.onSection(section);
      rest = rest.subarray(section.length);
    }
    this.wholeSections = sections;
  }
}
