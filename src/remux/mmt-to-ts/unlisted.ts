import type { ClockReading } from './clock.js';

/** This is over half a second of 8K. An MP table comes ten times a second. */
const HELD_BYTES = 8 << 20;
/** What it costs to hold a packet, besides its bytes. */
const OVERHEAD = 256;

export interface HeldPacket {
  stream: number;
  bytes: Buffer;
  arrival: ClockReading;
}

/** The latest packets that no MP table has listed yet. */
export class UnlistedPackets {
  private packets: HeldPacket[] = [];
  private size = 0;
  private readonly streams = new Set<number>();

  add(packet: HeldPacket): void {
    this.packets.push(packet);
    this.streams.add(packet.stream);
    this.size += packet.bytes.length + OVERHEAD;
    if (this.size > HELD_BYTES) this.keep(this.packets.slice(Math.ceil(this.packets.length / 4)));
  }

  /** Removes and returns the packets of the streams that are listed now, in order. */
  take(isListed: (stream: number) => boolean): HeldPacket[] {
    if (![...this.streams].some(isListed)) return [];
    const all = this.packets;
    this.keep(all.filter(({ stream }) => !isListed(stream)));
    return all.filter(({ stream }) => isListed(stream));
  }

  private keep(packets: HeldPacket[]): void {
    this.packets = [];
    this.size = 0;
    this.streams.clear();
    for (const packet of packets) this.add(packet);
  }
}
