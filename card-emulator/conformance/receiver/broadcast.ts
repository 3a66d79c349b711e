/** What a script sends, and what should come of each piece. The clear bytes are the source's, and never a descrambler's. */
import { splitBytes, toHex } from '../../../src/util/bytes.js';
import { message } from '../../../src/messages/message.js';
import { DirdError } from '../../../src/util/errors.js';
import { Demux } from '../../../src/mpegts/demux.js';
import { relabel } from '../../../src/mpegts/mux.js';
import { pidOf } from '../../../src/mpegts/packet.js';
import { splitEmms } from '../../../src/tables/psi/emm.js';
import {
  HAS_PAYLOAD,
  NULL_PID,
  PACKET_SIZE,
  PAT_PID,
  PAYLOAD_UNIT_START,
  SYNC_BYTE,
  TRANSPORT_ERROR,
  TableId,
} from '../../../src/mpegts/constants.js';
import { Headend } from '../../headend/headend.js';
import { recordingsOf, type Recording, type ReceiverScript } from './script.js';
import { FIRST_PMT_PID, NULL_PACKET, PCR_PID, TICKS_PER_SECOND, clearPackets, noise } from './source.js';

/** A packet, or a run of bytes that is none. */
export interface Piece {
  /** `access` is the CAT, ECMs and EMMs. */
  kind: 'programme' | 'table' | 'clock' | 'access' | 'null' | 'damaged' | 'junk';
  pid: number;
  seconds: number;
  sent: Buffer;
  clear: Buffer;
}

export interface Broadcast {
  pieces: Piece[];
  /** In hex, as the card should get them. */
  ecms: Set<string>;
  emms: Set<string>;
}

/** A byte of an ECM's body: it lies past the packet's header, the pointer field and the section's header. */
const INSIDE_ECM = 24;
const TIME_STAMP_HZ = 27_000_000;

function kindOf(pid: number, { stream }: Recording, isInSource: boolean): Piece['kind'] {
  if (pid === PAT_PID || (pid >= FIRST_PMT_PID && pid < FIRST_PMT_PID + stream.services.length))
    return 'table';
  return pid === NULL_PID ? 'null' : pid === PCR_PID ? 'clock' : isInSource ? 'programme' : 'access';
}

function scrambledStream(script: ReceiverScript): Piece[] {
  const pieces: Piece[] = [];
  const counters = new Map<number, number>();
  let tick = -1;
  for (const recording of recordingsOf(script)) {
    const source = clearPackets(recording.stream, tick + 1);
    const pids = new Set(source.map((packet) => pidOf(packet, 0)));
    const programme = source.filter((packet) => kindOf(pidOf(packet, 0), recording, true) === 'programme');
    const headend = new Headend(recording.plan);
    let taken = 0;
    for (const sent of splitBytes(
      Buffer.concat([headend.push(Buffer.concat(source)), headend.end()]),
      PACKET_SIZE,
    )) {
      const pid = pidOf(sent, 0);
      const kind = kindOf(pid, recording, pids.has(pid));
      const clear = kind === 'programme' ? programme[taken++] : sent;
      if (kind === 'clock') tick++;
      // The counters run on from one recording to the next.
      if (kind !== 'null' && sent[3] & HAS_PAYLOAD) {
        const counter = counters.get(pid) ?? 0;
        counters.set(pid, counter + 1);
        for (const packet of [sent, clear]) relabel(packet, 0, pid, counter);
      }
      pieces.push({ kind, pid, seconds: tick / TICKS_PER_SECOND, sent, clear });
    }
  }
  return pieces;
}

function messagesIn(pieces: readonly Piece[]): Omit<Broadcast, 'pieces'> {
  const ecms = new Set<string>();
  const emms = new Set<string>();
  const demux = new Demux({
    wantsSections: () => true,
    onSection(_pid, { tableId, body }) {
      if (tableId === TableId.ecm) ecms.add(toHex(body));
      if (tableId === TableId.emm) for (const emm of splitEmms(body)) emms.add(toHex(emm));
    },
  });
  for (const { kind, sent } of pieces) if (kind === 'access') demux.feed(sent, 0);
  return { ecms, emms };
}

function damagePackets(
  pieces: readonly Piece[],
  { at, errorPackets = 0, badEcms = 0 }: ReceiverScript['damage'][number],
): void {
  const later = pieces.filter(({ seconds }) => seconds >= at);
  for (const piece of later.filter(({ kind }) => kind === 'programme').slice(0, errorPackets)) {
    for (const packet of [piece.sent, piece.clear]) packet[1] |= TRANSPORT_ERROR;
    piece.kind = 'damaged';
  }
  const ecms = later.filter(
    ({ kind, sent }) => kind === 'access' && sent[1] & PAYLOAD_UNIT_START && sent[5] === TableId.ecm,
  );
  for (const { sent } of ecms.slice(0, badEcms)) sent[INSIDE_ECM] = ~sent[INSIDE_ECM];
}

function stored(piece: Piece, packetSize: number): Piece {
  if (packetSize === PACKET_SIZE) return piece;
  const extra = Buffer.alloc(packetSize - PACKET_SIZE);
  extra.writeUInt32BE(Math.round(piece.seconds * TIME_STAMP_HZ) % 2 ** 30);
  const wrap = (packet: Buffer): Buffer =>
    Buffer.concat(packetSize === 192 ? [extra, packet] : [packet, extra]);
  return { ...piece, sent: wrap(piece.sent), clear: wrap(piece.clear) };
}

const junkOf = (bytes: Buffer, seconds: number): Piece => ({
  kind: 'junk',
  pid: NULL_PID,
  seconds,
  sent: bytes,
  clear: bytes,
});

function insertion({ at, junk, nullMiB = 0 }: ReceiverScript['damage'][number], packetSize: number): Piece[] {
  // With a sync byte where a packet is due, nobody could tell the junk from a packet.
  if (junk)
    return [
      junkOf(Buffer.from(noise(`junk ${at}`)(junk).map((byte) => (byte === SYNC_BYTE ? 0 : byte))), at),
    ];
  const piece = stored(
    { kind: 'null', pid: NULL_PID, seconds: at, sent: NULL_PACKET, clear: NULL_PACKET },
    packetSize,
  );
  return new Array<Piece>(Math.ceil((nullMiB * 2 ** 20) / packetSize)).fill(piece);
}

/** What is left of a packet that is cut is junk. */
function cut(pieces: readonly Piece[], start: number, fromEnd: number): Piece[] {
  const end = pieces.reduce((sum, { sent }) => sum + sent.length, 0) - fromEnd;
  let at = 0;
  return pieces.flatMap((piece) => {
    const from = Math.max(0, start - at);
    const to = Math.min(piece.sent.length, end - at);
    at += piece.sent.length;
    if (from >= to) return [];
    return to - from === piece.sent.length ? piece : junkOf(piece.sent.subarray(from, to), piece.seconds);
  });
}

export function broadcastOf(script: ReceiverScript): Broadcast {
  const undamaged = scrambledStream(script);
  const messages = messagesIn(undamaged);
  for (const entry of script.damage) damagePackets(undamaged, entry);
  let pieces = undamaged.map((piece) => stored(piece, script.packetSize));
  for (const entry of script.damage) {
    const place = pieces.findIndex(({ seconds }) => seconds >= entry.at);
    pieces = pieces.slice(0, place).concat(insertion(entry, script.packetSize), pieces.slice(place));
  }
  pieces = cut(pieces, script.cutStart, script.cutEnd);
  if (!pieces.some(({ kind }) => kind === 'programme')) throw new DirdError(message('cutsLeaveNothing'));
  return { pieces, ...messages };
}
