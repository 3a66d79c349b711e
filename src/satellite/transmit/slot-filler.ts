import type { Input } from '../../io/input.js';
import { PacketReader } from '../../io/packet-reader.js';
import { TLV_HEADER_SIZE, TLV_SYNC, TlvType } from '../../mmt/constants.js';
import { PACKET_SIZE } from '../../mpegts/constants.js';
import { buildNullPacket } from '../../mpegts/mux.js';
import { SLOT_HEADER_SIZE } from '../modes.js';
import { NO_POINTER, type StreamType } from '../tmcc.js';

/** A TS packet travels without its sync byte. */
const TS_NULL = buildNullPacket().subarray(1);
const TLV_NULL_SIZE = 1500;

/** The next null packet, such that a whole number of them fills `room`. */
function tlvNull(room: number): Buffer {
  const size = room >= TLV_NULL_SIZE + TLV_HEADER_SIZE ? TLV_NULL_SIZE : Math.max(room, TLV_HEADER_SIZE);
  const packet = Buffer.alloc(size, TlvType.null);
  packet[0] = TLV_SYNC;
  packet.writeUInt16BE(size - TLV_HEADER_SIZE, 2);
  return packet;
}

/** Puts the packets of one input into slots, and null packets once it has ended (uhdtv-satellite-report 2.2.1.2). */
export class SlotFiller {
  bytesRead = 0;
  packets = 0;
  private readonly chunks: AsyncIterator<Buffer>;
  private readonly reader = new PacketReader(
    (bytes, start, { prefix }) => this.add(bytes.subarray(start + prefix + 1, start + prefix + PACKET_SIZE)),
    (packet) => this.add(packet),
  );
  private queue: Buffer[] = [];
  private next = 0;
  /** Of the packet that the last slot cut. */
  private rest: Buffer = Buffer.alloc(0);
  private waitingBytes = 0;
  private hasEnded = false;
  private roomInFrame = 0;

  constructor(input: Input) {
    this.chunks = input.chunks();
  }

  get type(): StreamType {
    return this.reader.framer.container;
  }

  /** Reads until a frame's `size` bytes are at hand. Resolves to whether any are. Throws if the input is no stream. */
  async prepare(size: number): Promise<boolean> {
    this.queue = this.queue.slice(this.next);
    this.next = 0;
    this.roomInFrame = size;
    while (this.waitingBytes < size && !this.hasEnded) {
      const chunk = await this.chunks.next();
      this.hasEnded = chunk.done === true;
      if (chunk.done) this.reader.end();
      else {
        this.bytesRead += chunk.value.length;
        this.reader.push(chunk.value);
      }
    }
    return this.waitingBytes > 0;
  }

  /** Writes a slot's header and data. Returns where in the data the first packet starts and the last whole one ends. */
  fill(slot: Buffer): [top: number, last: number] {
    const data = slot.subarray(SLOT_HEADER_SIZE);
    let top = NO_POINTER;
    let last = NO_POINTER;
    for (let at = 0; at < data.length;) {
      if (this.rest.length === 0) {
        top = Math.min(top, at);
        if (this.next < this.queue.length) this.rest = this.queue[this.next++];
        else this.rest = this.type === 'ts' ? TS_NULL : tlvNull(this.roomInFrame - at);
      }
      const count = this.rest.copy(data, at);
      this.rest = this.rest.subarray(count);
      at += count;
      if (this.rest.length === 0) last = at;
    }
    this.roomInFrame -= data.length;
    this.waitingBytes = Math.max(0, this.waitingBytes - data.length);
    slot.fill(0xff, 0, SLOT_HEADER_SIZE);
    if (this.type === 'tlv') slot.writeUInt16BE(top);
    return [top, last];
  }

  private add(packet: Buffer): void {
    this.queue.push(packet);
    this.waitingBytes += packet.length;
    this.packets++;
  }
}
