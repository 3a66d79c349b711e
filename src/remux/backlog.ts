import type { PacketFormat } from '../mpegts/framing.js';
import { HOLD_LIMIT } from '../mpegts/hold-limit.js';
import { storedSize, type PacketHandler } from '../io/packet-reader.js';

const BLOCK_PACKETS = 1024;
/** The largest TLV packet fits several times. */
const TLV_BLOCK_SIZE = 256 << 10;

/** Packets that wait for a table to say what they are. It holds the latest HOLD_LIMIT bytes. */
export class Backlog {
  /** Whether the oldest packets have had to go. */
  hasOverflowed = false;
  private blocks: { bytes: Buffer; filled: number; format: PacketFormat }[] = [];

  add(bytes: Buffer, start: number, format: PacketFormat): void {
    const end = start + storedSize(bytes, start, format);
    let block = this.blocks.at(-1);
    if (block?.format !== format || block.filled + end - start > block.bytes.length) {
      const size = BLOCK_PACKETS * format.size || TLV_BLOCK_SIZE;
      const isFull = this.blocks.length * size > HOLD_LIMIT;
      const oldest = isFull ? this.blocks.shift() : undefined;
      this.hasOverflowed ||= isFull;
      block = {
        bytes: oldest?.format === format ? oldest.bytes : Buffer.allocUnsafe(size),
        filled: 0,
        format,
      };
      this.blocks.push(block);
    }
    block.filled += bytes.copy(block.bytes, block.filled, start, end);
  }

  /** Hands all over, in order, and is then empty. */
  release(onPacket: PacketHandler): void {
    const { blocks } = this;
    this.blocks = [];
    this.hasOverflowed = false;
    for (const { bytes, filled, format } of blocks)
      for (let at = 0; at < filled; at += storedSize(bytes, at, format)) onPacket(bytes, at, format);
  }
}
