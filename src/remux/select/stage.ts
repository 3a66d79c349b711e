import type { PacketFormat } from '../../mpegts/framing.js';
import type { PacketHandler } from '../../io/packet-reader.js';
import { inFormatOf } from '../../mpegts/mux.js';
import { Demux } from '../../mpegts/demux.js';
import type { Section } from '../../mpegts/section.js';

/** One step of a selection. It takes single packets, so its output cannot depend on the size of chunks. */
export interface Stage {
  readonly feedPacket: PacketHandler;
  /** Passes on what it still holds. Throws a DirdError if what was asked for has never come. */
  end(): void;
}

/** The function that it returns takes any packet, and gives its PID. */
export function sectionsTo(
  wantsSections: (pid: number, tableId: number) => boolean,
  onSection: (pid: number, section: Section, bytes: Buffer) => void,
): (bytes: Buffer, at: number) => number {
  const demux = new Demux({ wantsSections, onSection });
  return (bytes, at) => demux.feed(bytes, at);
}

/** A new packet, stored as the one at `start` is. */
export function storedLike(packet: Buffer, bytes: Buffer, start: number, format: PacketFormat): Buffer {
  if (format.size === packet.length) return packet;
  return Buffer.concat(inFormatOf(packet, bytes.subarray(start, start + format.size), format));
}
