/** The TMCC, which tells what a frame carries (uhdtv-satellite-report 2.2.1.12). All its fields lie on byte boundaries. */
import { PACKET_SIZE, SYNC_BYTE } from '../mpegts/constants.js';
import { SLOTS, UNIT_SLOTS } from './frame.js';
import { MODES, type Share } from './modes.js';

export const TMCC_BITS = 9422;
export const TMCC_SIZE = Math.ceil(TMCC_BITS / 8);
export const MODE_LIMIT = 8;
export const STREAM_LIMIT = 16;
/** A pointer to a start or an end that the slot does not have. */
export const NO_POINTER = 0xffff;

/** Figure 2.2.1-20. */
const At = {
  change: 0,
  modes: 1,
  types: 25,
  packetSizes: 41,
  syncLengths: 73,
  syncPatterns: 89,
  pointers: 153,
  slotStreams: 633,
  ids: 693,
  control: 725,
  extensionId: 726,
} as const;
const TYPE_CODES = { ts: 1, tlv: 2 } as const;
const EMERGENCY = 0x80;
/** Sent from the main uplink station, and the reserved bits. */
const USUAL_CONTROL = 0x2f;

export type StreamType = keyof typeof TYPE_CODES;

export interface Tmcc {
  /** Counts up with each change that is announced. */
  change: number;
  shares: Share[];
  /** By relative stream number. Undefined for a number that is unused, or of a reserved type. */
  streams: ({ type: StreamType; id: number } | undefined)[];
  /** The relative stream number of each slot. */
  slotStreams: number[];
  emergency: boolean;
}

/** `pointers` has each slot's first start and last end of a packet. */
export function buildTmcc(tmcc: Tmcc, pointers: Uint16Array): Buffer {
  const bytes = Buffer.alloc(TMCC_SIZE, 0xff).fill(0, At.packetSizes, At.pointers);
  bytes[At.change] = tmcc.change;
  for (let index = 0; index < MODE_LIMIT; index++) {
    const share = tmcc.shares.at(index);
    const code = share ? (share.mode.bitsASymbol << 4) | share.mode.rateCode : 0xff;
    bytes.set([code, share?.slots ?? 0, 0], At.modes + 3 * index);
  }
  for (const [number, stream] of tmcc.streams.entries()) {
    if (!stream) continue;
    bytes[At.types + number] = TYPE_CODES[stream.type];
    bytes.writeUInt16BE(stream.id, At.ids + 2 * number);
    if (stream.type !== 'ts') continue;
    bytes.writeUInt16BE(PACKET_SIZE, At.packetSizes + 2 * number);
    bytes[At.syncLengths + number] = 8;
    bytes[At.syncPatterns + 4 * number] = SYNC_BYTE;
  }
  for (const [index, pointer] of pointers.entries()) bytes.writeUInt16BE(pointer, At.pointers + 2 * index);
  for (let slot = 0; slot < SLOTS; slot += 2)
    bytes[At.slotStreams + slot / 2] = (tmcc.slotStreams[slot] << 4) | tmcc.slotStreams[slot + 1];
  bytes[At.control] = USUAL_CONTROL | (tmcc.emergency ? EMERGENCY : 0);
  bytes.writeUInt16BE(0, At.extensionId);
  return bytes;
}

/** Undefined where it names a reserved mode, or its modes do not fill the frame. */
export function parseTmcc(bytes: Buffer): Tmcc | undefined {
  const shares: Share[] = [];
  for (let at: number = At.modes; at < At.types; at += 3) {
    const mode = MODES.find(({ bitsASymbol, rateCode }) => bytes[at] === ((bitsASymbol << 4) | rateCode));
    const slots = bytes[at + 1];
    if (slots === 0) continue;
    if (!mode || slots % UNIT_SLOTS !== 0) return undefined;
    shares.push({ mode, slots });
  }
  if (shares.reduce((sum, { slots }) => sum + slots, 0) !== SLOTS) return undefined;
  return {
    change: bytes[At.change],
    shares,
    streams: Array.from({ length: STREAM_LIMIT }, (_, number) => {
      const type = (['ts', 'tlv'] as const).find((name) => TYPE_CODES[name] === bytes[At.types + number]);
      return type && { type, id: bytes.readUInt16BE(At.ids + 2 * number) };
    }),
    slotStreams: Array.from(
      { length: SLOTS },
      (_, slot) => (bytes[At.slotStreams + (slot >> 1)] >> (slot % 2 ? 0 : 4)) & 15,
    ),
    emergency: (bytes[At.control] & EMERGENCY) !== 0,
  };
}
