import type { PacketFormat } from '../../mpegts/framing.js';
import type { PacketHandler } from '../../io/packet-reader.js';
import { parseSection, type Section } from '../../mpegts/section.js';
import { SCRAMBLED, TRANSPORT_ERROR } from '../../mpegts/constants.js';
import { pidOf } from '../../mpegts/packet.js';
import { inFormatOf } from '../../mpegts/section-packetizer.js';
import { SectionReader } from '../../mpegts/section-reader.js';

/** One step of a selection. It takes single packets, so its output cannot depend on the size of chunks. */
export interface Stage {
  readonly feedPacket: PacketHandler;
  /** Passes on what it still holds. Throws a DirdError if what was asked for has never come. */
  end(): void;
}

/** Reads the sections of sound packets. The function that it returns takes any packet, and gives its PID. */
export function sectionsTo(
  isWanted: (pid: number, tableId: number) => boolean,
  onSection: (pid: number, section: Section, bytes: Buffer) => void,
): (bytes: Buffer, at: number) => number {
  const reader = new SectionReader(isWanted, (pid, bytes) => {
    const section = parseSection(bytes);
    if (section) onSection(pid, section, bytes);
  });
  return (bytes, at) => {
    const pid = pidOf(bytes, at);
    if (!(bytes[at + 1] & TRANSPORT_ERROR) && !(bytes[at + 3] & SCRAMBLED)) reader.push(bytes, at, pid);
    return pid;
  };
}

/** A new packet, stored as the one at `start` is. */
export function storedLike(packet: Buffer, bytes: Buffer, start: number, format: PacketFormat): Buffer {
  if (format.size === packet.length) return packet;
  return Buffer.concat(inFormatOf(packet, bytes.subarray(start, start + format.size), format));
}
