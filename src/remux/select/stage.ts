import type { PacketFormat } from '../../mpegts/framing.js';
import type { PacketHandler } from '../../io/packet-reader.js';
import { inFormatOf } from '../../mpegts/mux.js';

/** One step of a selection. It takes single packets, so its output cannot depend on the size of chunks. */
export interface Stage {
  readonly feedPacket: PacketHandler;
  /** Passes on what it still holds. Throws a DirdError if what was asked for has never come. */
  end(): void;
}

/** A new packet, stored as the one at `start` is. */
export function storedLike(packet: Buffer, bytes: Buffer, start: number, format: PacketFormat): Buffer {
  if (format.size === packet.length) return packet;
  return Buffer.concat(inFormatOf(packet, bytes.subarray(start, start + format.size), format));
}
