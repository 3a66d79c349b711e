/** Compares what a receiver wrote with what was broadcast, byte for byte. */
import { hexNumber, toHex } from '../../../src/util/bytes.js';
import { grouped } from '../../../src/messages/numbers.js';
import { message } from '../../../src/messages/message.js';
import type { Mismatch } from '../../../src/conformance/results.js';
import { hasGoodCrc, sectionSize } from '../../../src/mpegts/section.js';
import {
  CONTINUITY_COUNTER,
  HEADER_SIZE,
  ODD_KEY,
  PACKET_SIZE,
  SCRAMBLED,
  SYNC_BYTE,
} from '../../../src/mpegts/constants.js';
import { pidOf } from '../../../src/mpegts/packet.js';
import type { Piece } from './broadcast.js';
import type { ReceiverScript } from './script.js';

type State = 'clear' | ReceiverScript['expect']['packets'][number]['are'];

const WANTED: Record<State, string> = {
  clear: 'descrambled',
  scrambled: 'as it was sent, still scrambled',
  either: 'descrambled, or as it was sent',
  anything: 'anything',
};

const countOf = (code: 'packetCount' | 'byteCount' | 'wrongByteCount', count: number): string =>
  String(message(code, { count }));

/** The first span that covers a packet counts. */
function stateOf({ kind, pid, seconds }: Piece, { expect }: ReceiverScript): State {
  if (kind === 'damaged') return 'either';
  if (kind !== 'programme') return 'clear';
  const span = expect.packets.find(
    ({ pids, from, to = Infinity }) => (pids?.includes(pid) ?? true) && seconds >= from && seconds < to,
  );
  return span?.are ?? 'clear';
}

/** The standard does not say that these reach the output. */
function mayLack({ kind }: Piece, state: State, isWhole: boolean): boolean {
  return (
    kind === 'junk' ||
    state === 'anything' ||
    (!isWhole && (state !== 'clear' || kind === 'null' || kind === 'access'))
  );
}

function hasHeaderOf(piece: Piece, actual: Buffer, prefix: number): boolean {
  return (
    actual.length === piece.sent.length &&
    actual[prefix] === SYNC_BYTE &&
    pidOf(actual, prefix) === piece.pid &&
    ((actual[prefix + 3] ^ piece.sent[prefix + 3]) & CONTINUITY_COUNTER) === 0
  );
}

/** A receiver may take the CA descriptors out of a table. What it writes must be a valid section and stuffing. */
function isRewrittenTable(piece: Piece, actual: Buffer, prefix: number): boolean {
  const start = prefix + HEADER_SIZE + 1;
  if (
    piece.kind !== 'table' ||
    actual.length !== piece.sent.length ||
    actual.compare(piece.sent, 0, start + 1, 0, start + 1) !== 0
  )
    return false;
  const payload = actual.subarray(start, prefix + PACKET_SIZE);
  const size = sectionSize(payload, 0);
  return (
    size < sectionSize(piece.sent, start) &&
    hasGoodCrc(payload.subarray(0, size)) &&
    payload.subarray(size).every((byte) => byte === 0xff)
  );
}

function fits(piece: Piece, state: State, actual: Buffer, prefix: number): boolean {
  if (state === 'anything') return hasHeaderOf(piece, actual, prefix);
  return (
    (state !== 'scrambled' && actual.equals(piece.clear)) || (state !== 'clear' && actual.equals(piece.sent))
  );
}

function difference(wanted: Buffer, actual: Buffer): string {
  const places = [...wanted.keys()].filter((at) => wanted[at] !== actual[at]);
  const shown = (bytes: Buffer): string => toHex(bytes.subarray(places[0], places[0] + 4), ' ');
  return `${countOf('wrongByteCount', places.length)}: from byte ${places[0]} it has ${shown(actual)} for ${shown(wanted)}`;
}

function whatCame(rest: readonly Piece[], state: State, actual: Buffer, prefix: number): string {
  const [piece] = rest;
  if (actual.length < piece.sent.length)
    return `the output ends, ${countOf('packetCount', rest.filter(({ kind }) => kind !== 'junk').length)} early`;
  if (actual.equals(piece.sent)) return 'still scrambled';
  if (actual.equals(piece.clear)) return 'descrambled, though the script expects the card to refuse';
  const unmarked = Buffer.from(piece.sent);
  unmarked[prefix + 3] &= ~(SCRAMBLED | ODD_KEY);
  if (actual.equals(unmarked)) return 'the scrambling bits are cleared, but the payload is still scrambled';
  const lost = rest.findIndex(
    ({ kind, sent, clear }) => kind !== 'null' && (actual.equals(sent) || actual.equals(clear)),
  );
  if (lost > 0 && !hasHeaderOf(piece, actual, prefix))
    return `it is missing: the output goes on ${countOf('packetCount', lost)} later`;
  return difference(state === 'scrambled' ? piece.sent : piece.clear, actual);
}

/** The first place where the output is wrong. */
export function judgeOutput(
  script: ReceiverScript,
  pieces: readonly Piece[],
  output: Buffer,
): Mismatch | undefined {
  const { whole } = script.expect;
  const prefix = script.packetSize === 192 ? 4 : 0;
  let at = 0;
  const mismatchAt = (index: number): Mismatch => {
    const piece = pieces[index];
    const state = stateOf(piece, script);
    return {
      field: `packet ${grouped(index + 1)} (PID 0x${hexNumber(piece.pid, 4)}, ${piece.seconds.toFixed(2)} s), at byte ${grouped(at)} of the output`,
      expected: piece.sent.equals(piece.clear) ? 'as it was sent' : WANTED[state],
      actual: whatCame(pieces.slice(index), state, output.subarray(at, at + piece.sent.length), prefix),
    };
  };
  // A packet that seemed left out, but has the header of what comes. It is to blame if nothing else fits.
  let suspect: number | undefined;
  for (const [index, piece] of pieces.entries()) {
    const state = stateOf(piece, script);
    const actual = output.subarray(at, at + piece.sent.length);
    if (fits(piece, state, actual, prefix) || (!whole && isRewrittenTable(piece, actual, prefix))) {
      at += actual.length;
      suspect = undefined;
    } else if (!mayLack(piece, state, whole)) return mismatchAt(suspect ?? index);
    else if (piece.kind !== 'junk' && hasHeaderOf(piece, actual, prefix)) suspect ??= index;
  }
  if (suspect !== undefined) return mismatchAt(suspect);
  if (at === output.length) return undefined;
  return {
    field: `byte ${grouped(at)} of the output`,
    expected: 'the end',
    actual: `${countOf('byteCount', output.length - at)} more`,
  };
}
