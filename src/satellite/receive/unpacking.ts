/** From the slots of one stream to its packets. Nothing of a lost slot is passed on as good. */
import { TLV_HEADER_SIZE, TLV_SYNC } from '../../mmt/constants.js';
import { tlvSize } from '../../mmt/packet.js';
import { PACKET_SIZE, SYNC_BYTE, TRANSPORT_ERROR } from '../../mpegts/constants.js';
import { buildNullPacket } from '../../mpegts/mux.js';
import { SLOT_HEADER_SIZE } from '../modes.js';
import { NO_POINTER, type StreamType } from '../tmcc.js';

const CARRIED_SIZE = PACKET_SIZE - 1;
/** A null packet with the error bit. The slot's own bytes would name PIDs at random. */
const LOST_PACKET = buildNullPacket();
LOST_PACKET[1] |= TRANSPORT_ERROR;
const NOTHING = Buffer.alloc(0);

export class Unpacker {
  packets = 0;
  bytes = 0;
  /** The start of a TLV packet that goes on in the next slot. */
  private begun: Buffer = NOTHING;

  /** `write` gets whole packets, whose memory is reused once it returns. */
  constructor(private readonly write: (bytes: Buffer) => void) {}

  /** Takes a slot's header and data. */
  feed(type: StreamType, slot: Buffer): void {
    const data = slot.subarray(SLOT_HEADER_SIZE);
    if (type === 'tlv') return this.feedTlv(slot.readUInt16BE(), data);
    const count = data.length / CARRIED_SIZE;
    const packets = Buffer.allocUnsafe(count * PACKET_SIZE);
    // Copies within one buffer are the cheapest.
    packets.set(data, count);
    for (let index = 0, from = count; index < count; index++, from += CARRIED_SIZE) {
      packets.copyWithin(index * PACKET_SIZE + 1, from, from + CARRIED_SIZE);
      packets[index * PACKET_SIZE] = SYNC_BYTE;
    }
    this.pass(packets, count);
  }

  feedLost(type: StreamType, dataSize: number): void {
    this.interrupt();
    if (type === 'ts') for (let done = 0; done < dataSize; done += CARRIED_SIZE) this.pass(LOST_PACKET, 1);
  }

  /** What comes next does not follow on. */
  interrupt(): void {
    this.begun = NOTHING;
  }

  /** `head` is where the first packet starts. The one that is begun has to end just there. */
  private feedTlv(head: number, data: Buffer): void {
    if (this.begun.length > 0) {
      const joined = Buffer.concat([this.begun, data.subarray(0, head)]);
      const missing = joined.length < TLV_HEADER_SIZE ? Infinity : tlvSize(joined, 0) - joined.length;
      if (missing === 0) this.pass(joined, 1);
      this.begun = missing > 0 && head === NO_POINTER ? joined : NOTHING;
    }
    let end = head;
    let count = 0;
    for (
      ;
      data[end] === TLV_SYNC &&
      end + TLV_HEADER_SIZE <= data.length &&
      end + tlvSize(data, end) <= data.length;
      count++
    )
      end += tlvSize(data, end);
    if (count > 0) this.pass(data.subarray(head, end), count);
    if (data[end] === TLV_SYNC) this.begun = Buffer.from(data.subarray(end));
  }

  private pass(packets: Buffer, count: number): void {
    this.packets += count;
    this.bytes += packets.length;
    this.write(packets);
  }
}
