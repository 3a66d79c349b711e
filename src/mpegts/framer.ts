import {
  CONTINUITY_COUNTER,
  HAS_ADAPTATION_FIELD,
  HAS_PAYLOAD,
  NULL_PID,
  PID_COUNT,
  SYNC_BYTE,
  TRANSPORT_ERROR,
} from './constants.js';
import { PACKET_FORMATS, pidOf } from './packet.js';
import type { InputState, PacketFormat, PacketRunHandler } from './framing.js';

/** Five sync bytes in step happen by chance once in a terabyte of noise. */
const CHAIN = 5;
const LARGEST_SIZE = 204;
/** Bytes that must be at hand before any doubtful case is judged, so that chunk size cannot matter. */
export const FRAMER_LOOKAHEAD = (CHAIN + 3) * LARGEST_SIZE;
const UNSEEN = -1;

/** Finds packets in bytes, in place, dropping junk and cut-off packets. */
export class Framer {
  format: PacketFormat | undefined;
  /** Dropped bytes, not counting `cutOffBytes`. */
  junkBytes = 0;
  /** The length of a last packet that the input ended in the middle of. */
  cutOffBytes = 0;
  private locked = false;
  private readonly lastCounter = new Int8Array(PID_COUNT).fill(UNSEEN);

  /**
   * Frames `bytes[start, end)` and returns how far it got. The caller offers the rest, which is at most
   * FRAMER_LOOKAHEAD bytes, again in front of the next input.
   */
  frame(bytes: Buffer, start: number, end: number, input: InputState, onRun: PacketRunHandler): number {
    let at = start;
    while (at < end) {
      const format = this.locked ? this.format : undefined;
      const sureEnd = format ? this.endOfSureRun(bytes, at, end, format, input) : at;
      if (format && sureEnd > at) {
        onRun(at, sureEnd, format, false);
        at = sureEnd;
      } else if (input !== 'end' && end - at <= FRAMER_LOOKAHEAD) {
        if (input !== 'pause' || format || !this.lockOnWholeInput(bytes, at, end)) break;
      } else if (format) {
        at = this.judgeDoubtfulPacket(bytes, at, end, format, onRun);
      } else {
        at = this.search(bytes, at, end, input === 'end' ? end : end - FRAMER_LOOKAHEAD);
      }
    }
    return at;
  }

  /** The fast path: packets that are followed by two more sync bytes. */
  private endOfSureRun(
    bytes: Buffer,
    start: number,
    end: number,
    format: PacketFormat,
    input: InputState,
  ): number {
    const { size, prefix } = format;
    let at = start + prefix;
    if (bytes[at] !== SYNC_BYTE || bytes[at + size] !== SYNC_BYTE) {
      if (input !== 'pause') return start;
    } else {
      at = this.passChain(bytes, at, end, size);
    }
    if (input === 'pause' && at + 2 * size >= end) {
      for (; at - prefix + size <= end && bytes[at] === SYNC_BYTE; at += size) this.remember(bytes, at);
    }
    return at - prefix;
  }

  private passChain(bytes: Buffer, start: number, end: number, size: number): number {
    let sync = start;
    for (let ahead = start + 2 * size; ahead < end && bytes[ahead] === SYNC_BYTE; ahead += size) sync += size;
    for (let at = start; at < sync; at += size) {
      // Only the last of a row of one PID counts, and a store that waits for its address holds up all reading.
      if (
        at + size === sync ||
        bytes[at + 2] !== bytes[at + size + 2] ||
        bytes[at + 1] !== bytes[at + size + 1]
      )
        this.remember(bytes, at);
    }
    return sync;
  }

  private remember(bytes: Buffer, sync: number): void {
    this.lastCounter[pidOf(bytes, sync)] = bytes[sync + 3] & CONTINUITY_COUNTER;
  }

  /** A packet with trouble behind it is either whole and followed by junk, or cut short by the next. */
  private judgeDoubtfulPacket(
    bytes: Buffer,
    at: number,
    end: number,
    format: PacketFormat,
    onRun: PacketRunHandler,
  ): number {
    const { size, prefix } = format;
    if (at + prefix < end && bytes[at + prefix] !== SYNC_BYTE) {
      this.locked = false;
      return at;
    }
    if (at + size > end) {
      this.cutOffBytes = end - at;
      return end;
    }
    const joinedFormat = PACKET_FORMATS.find((other) => chainLength(bytes, at, end, other) >= CHAIN);
    if (joinedFormat && joinedFormat !== format && chainLength(bytes, at, end, format) < 2) {
      this.format = joinedFormat;
      return at;
    }
    if (at + size < end && !this.continuesKnownPid(bytes, at + size + prefix, end)) {
      const isStrange = this.lastCounter[pidOf(bytes, at + prefix)] === UNSEEN;
      for (let inner = at + 1; inner < at + size; inner++) {
        if (
          this.startsChain(bytes, inner, end, format) &&
          (isStrange || !this.isEcho(bytes, inner + prefix, size))
        ) {
          this.junkBytes += inner - at;
          return inner;
        }
      }
    }
    this.remember(bytes, at + prefix);
    onRun(at, at + size, format, at + size + prefix < end && bytes[at + size + prefix] !== SYNC_BYTE);
    return at + size;
  }

  /** A chance 0x47 one packet ahead of the real ones: its PID is strange, and the next is known. */
  private isEcho(bytes: Buffer, sync: number, size: number): boolean {
    return (
      this.lastCounter[pidOf(bytes, sync)] === UNSEEN &&
      this.lastCounter[pidOf(bytes, sync + size)] !== UNSEEN
    );
  }

  private search(bytes: Buffer, start: number, end: number, limit: number): number {
    const formats = this.format ? [this.format, ...PACKET_FORMATS] : PACKET_FORMATS;
    const window = bytes.subarray(0, end);
    let at = start;
    for (; at < limit; at++) {
      const nextSync = window.indexOf(SYNC_BYTE, at);
      at = nextSync < 0 ? limit : Math.min(limit, Math.max(at, nextSync - 4));
      if (at === limit) break;
      const opensInput = this.format === undefined && this.junkBytes === 0 && at === start;
      const format =
        formats.find((candidate) => startsPackets(bytes, at, end, candidate, opensInput)) ??
        this.formatOfLonePacket(bytes, at, end);
      if (format) {
        this.format = format;
        this.locked = true;
        break;
      }
    }
    this.junkBytes += at - start;
    return at;
  }

  /** Once the stream is known, a lone packet between junk proves itself by its PID and counter. */
  private formatOfLonePacket(bytes: Buffer, at: number, end: number): PacketFormat | undefined {
    const { format } = this;
    return format && at + format.size <= end && this.continuesKnownPid(bytes, at + format.prefix, end)
      ? format
      : undefined;
  }

  private startsChain(bytes: Buffer, at: number, end: number, format: PacketFormat): boolean {
    if (at + format.size > end || !isPlausibleHeader(bytes, at + format.prefix)) return false;
    return (
      (chainLength(bytes, at, end, format) >= CHAIN && !isShadow(bytes, at, end, format)) ||
      this.continuesKnownPid(bytes, at + format.prefix, end) ||
      isWholePackets(bytes, at, end, format)
    );
  }

  private continuesKnownPid(bytes: Buffer, sync: number, end: number): boolean {
    if (sync + 3 >= end || !isPlausibleHeader(bytes, sync)) return false;
    const pid = pidOf(bytes, sync);
    if (this.lastCounter[pid] === UNSEEN) return false;
    const step = bytes[sync + 3] & HAS_PAYLOAD ? 1 : 0;
    const expected = (this.lastCounter[pid] + step) & CONTINUITY_COUNTER;
    return pid === NULL_PID || (bytes[sync + 3] & CONTINUITY_COUNTER) === expected;
  }

  /** A live source that has sent only a packet or two must still see them come out. */
  private lockOnWholeInput(bytes: Buffer, at: number, end: number): boolean {
    const format = PACKET_FORMATS.find((candidate) => isWholePackets(bytes, at, end, candidate));
    if (format) {
      this.format = format;
      this.locked = true;
    }
    return this.locked;
  }
}

function isPlausibleHeader(bytes: Buffer, sync: number): boolean {
  const hasContent = (bytes[sync + 3] & (HAS_ADAPTATION_FIELD | HAS_PAYLOAD)) !== 0;
  return bytes[sync] === SYNC_BYTE && !(bytes[sync + 1] & TRANSPORT_ERROR) && hasContent;
}

function startsPackets(
  bytes: Buffer,
  at: number,
  end: number,
  format: PacketFormat,
  opensInput: boolean,
): boolean {
  const chain = chainLength(bytes, at, end, format);
  if (opensInput && isWholePackets(bytes, at, end, format)) return true;
  // Junk that ends in 0x47 passes for a damaged packet, so only the input's first packet may be one.
  if (!opensInput && !isPlausibleHeader(bytes, at + format.prefix)) return false;
  // Near the end of a short input, take two packets in step for want of five.
  const reachesEnd = chain >= 2 && at + (chain + 1) * format.size > end;
  return (chain >= (opensInput ? 3 : CHAIN) || reachesEnd) && !isShadow(bytes, at, end, format);
}

/** How many whole packets, up to CHAIN, lie in step from `at`. */
function chainLength(bytes: Buffer, at: number, end: number, { size, prefix }: PacketFormat): number {
  let length = 0;
  for (let sync = at + prefix; length < CHAIN && sync - prefix + size <= end; sync += size, length++) {
    const damaged = bytes[sync] === SYNC_BYTE && bytes[sync + 1] & TRANSPORT_ERROR;
    if (!damaged && !isPlausibleHeader(bytes, sync)) break;
  }
  return length;
}

function isWholePackets(bytes: Buffer, at: number, end: number, format: PacketFormat): boolean {
  return chainLength(bytes, at, end, format) * format.size === end - at;
}

/** A 0x47 in a PID or in a time stamp repeats in step too, beside the real sync byte. */
function isShadow(bytes: Buffer, at: number, end: number, format: PacketFormat): boolean {
  const shifts = [format.size - 2, format.size - 1, ...(format.prefix > 0 ? [3, 4] : [])];
  return shifts.some((shift) => chainLength(bytes, at + shift, end, format) >= CHAIN);
}
