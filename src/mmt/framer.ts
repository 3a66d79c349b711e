import type { InputState, PacketRunHandler } from '../mpegts/framing.js';
import { TLV_HEADER_SIZE, TLV_SYNC, TlvType } from './constants.js';
import { TLV_FORMAT, tlvSize } from './packet.js';

/** Three headers in step happen by chance once in two terabytes of noise. */
const CHAIN = 3;

function isHeader(bytes: Buffer, at: number): boolean {
  const type = bytes[at + 1];
  return (
    bytes[at] === TLV_SYNC &&
    ((type >= TlvType.ipv4 && type <= TlvType.compressed) || type >= TlvType.signalling)
  );
}

/** Undefined while more input has to tell. */
function startsChain(bytes: Buffer, start: number, end: number, input: InputState): boolean | undefined {
  let at = start;
  let length = 0;
  for (; at + TLV_HEADER_SIZE <= end; at += tlvSize(bytes, at)) {
    if (!isHeader(bytes, at)) return false;
    if (++length === CHAIN) return true;
  }
  if (input === 'more') return undefined;
  return at === end || (input === 'end' ? length >= 2 : undefined);
}

/** The first place before `limit` where packets start, or may yet turn out to. */
export function findTlv(
  bytes: Buffer,
  start: number,
  limit: number,
  end: number,
  input: InputState,
): { at: number; isSure: boolean } {
  const window = bytes.subarray(0, limit);
  for (let at = window.indexOf(TLV_SYNC, start); at >= 0; at = window.indexOf(TLV_SYNC, at + 1)) {
    const verdict = startsChain(bytes, at, end, input);
    if (verdict !== false) return { at, isSure: verdict ?? false };
  }
  return { at: limit, isSure: false };
}

/** Finds TLV packets in bytes, in place, with the contract of `Framer`. It leaves up to 200 KiB for the next call. */
export class TlvFramer {
  readonly format = TLV_FORMAT;
  junkBytes = 0;
  cutOffBytes = 0;
  private locked = false;

  frame(bytes: Buffer, start: number, end: number, input: InputState, onRun: PacketRunHandler): number {
    let runStart = start;
    let at = start;
    const skipTo = (next: number, endsInJunk = false): void => {
      if (at > runStart) onRun(runStart, at, TLV_FORMAT, endsInJunk);
      this.junkBytes += next - at;
      runStart = at = next;
    };
    while (at < end) {
      const hasHeader = at + TLV_HEADER_SIZE <= end;
      if (!this.locked || (hasHeader && !isHeader(bytes, at))) {
        const found = findTlv(bytes, at, end, end, input);
        skipTo(found.at);
        if (!(this.locked = found.isSure)) break;
        continue;
      }
      const next = hasHeader ? at + tlvSize(bytes, at) : end + 1;
      const seesNext = next + TLV_HEADER_SIZE <= end;
      // The middle of a table may look like one header, so it takes two.
      const isFollowed = seesNext && isHeader(bytes, next);
      const second = isFollowed ? next + tlvSize(bytes, next) : next;
      const seesSecond = second + TLV_HEADER_SIZE <= end;
      const endsInput = input !== 'more' && (second === end || (input === 'pause' && isFollowed));
      if (seesSecond ? isHeader(bytes, second) : endsInput) {
        at = next;
        continue;
      }
      if (!seesSecond && input !== 'end') break;
      // With trouble behind it, a packet is either whole and followed by junk, or cut short by the next.
      const inner = findTlv(bytes, at + 1, Math.min(next, end), end, input);
      if (inner.isSure) skipTo(inner.at);
      else if (inner.at < Math.min(next, end)) break;
      else if (next <= end) skipTo((at = next), seesNext && !isFollowed);
      else {
        this.cutOffBytes = end - at;
        skipTo(at);
        return end;
      }
    }
    skipTo(at);
    return at;
  }
}
