/** The payloads of the MMTP packets of an MPU (MIC notice 233, table 9, annex 1). */
import { splitBytes } from '../../../src/util/bytes.js';
import { Fragment, MFU_HEADER_SIZE, MPU_HEADER_SIZE, MpuFlags } from '../../../src/mmt/constants.js';
import { PAYLOAD_LIMIT, fragmentOf } from '../../../src/mmt/mux.js';

const LENGTH_SIZE = 2;

/** An MFU's data, or a piece of it, in parts that are not joined until the packet is written. */
type Unit = Buffer[];

const sizeOf = (parts: readonly Buffer[]): number => parts.reduce((sum, { length }) => sum + length, 0);

/** The fields of each MFU's header stay zero, as they are on air. */
function payloadOf(
  sequence: number,
  units: Unit[],
  fragment: number = Fragment.whole,
  fragmentsLeft = 0,
): Buffer {
  const isAggregate = units.length > 1;
  const overhead = MFU_HEADER_SIZE + (isAggregate ? LENGTH_SIZE : 0);
  const size = units.reduce((sum, unit) => sum + overhead + sizeOf(unit), MPU_HEADER_SIZE);
  const payload = Buffer.allocUnsafe(size).fill(0);
  payload.writeUInt16BE(size - LENGTH_SIZE);
  payload[2] = MpuFlags.timedMfu | (fragment << 1) | (isAggregate ? MpuFlags.aggregate : 0);
  // The counter wraps in a large picture, as on air.
  payload[3] = fragmentsLeft & 0xff;
  let at = payload.writeUInt32BE(sequence >>> 0, 4);
  for (const unit of units) {
    if (isAggregate) payload.writeUInt16BE(MFU_HEADER_SIZE + sizeOf(unit), at);
    at += overhead;
    for (const part of unit) at += part.copy(payload, at);
  }
  return payload;
}

function lengthOf(nal: Buffer): Buffer {
  const length = Buffer.allocUnsafe(4);
  length.writeUInt32BE(nal.length);
  return length;
}

/** Each part of an access unit is one MFU. Small ones share a packet, and a large one takes several. */
export function mpuPayloads(sequence: number, parts: readonly Buffer[], areNalUnits: boolean): Buffer[] {
  const payloads: Buffer[] = [];
  let small: Unit[] = [];
  let used = 0;
  const sendSmall = (): void => {
    if (small.length > 0) payloads.push(payloadOf(sequence, small));
    small = [];
    used = 0;
  };
  for (const part of parts) {
    const unit = areNalUnits ? [lengthOf(part), part] : [part];
    const size = LENGTH_SIZE + MFU_HEADER_SIZE + sizeOf(unit);
    if (used + size > PAYLOAD_LIMIT) sendSmall();
    if (sizeOf(unit) <= PAYLOAD_LIMIT - MFU_HEADER_SIZE) {
      small.push(unit);
      used += size;
      continue;
    }
    const pieces = splitBytes(Buffer.concat(unit), PAYLOAD_LIMIT - MFU_HEADER_SIZE);
    for (const [index, piece] of pieces.entries()) {
      const left = pieces.length - 1 - index;
      payloads.push(payloadOf(sequence, [[piece]], fragmentOf(index, pieces.length), left));
    }
  }
  sendSmall();
  return payloads;
}
