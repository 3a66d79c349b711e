import { HOLD_LIMIT } from '../../mpegts/hold-limit.js';

/** Before each packet: its size, its label and its time. */
const ENTRY_HEADER_SIZE = 16;
/** Enough for most streams' wait for their date. */
const FIRST_SIZE = 128 << 10;

/** Where packets go. `label` is a number that the caller gave with the packet. */
export interface PacketSink {
  /** Whether all that the packet needs has come: its date, its full header, the table of its service. */
  isReady(bytes: Buffer, start: number, label: number): boolean;
  /** Called for a packet that is not ready, too, once it can wait no longer. */
  deliver(bytes: Buffer, start: number, end: number, label: number, time: number): void;
}

/** Keeps packets in order behind one that is not ready. Each can wait for at least half of HOLD_LIMIT. */
export class PendingQueue {
  private bytes = Buffer.allocUnsafeSlow(FIRST_SIZE);
  private head = 0;
  private tail = 0;

  constructor(private readonly sink: PacketSink) {}

  push(bytes: Buffer, start: number, end: number, label: number, time: number): void {
    const size = ENTRY_HEADER_SIZE + end - start;
    this.advance();
    if (this.tail + size > HOLD_LIMIT) this.makeRoom();
    if (this.tail === 0 && this.sink.isReady(bytes, start, label))
      return this.sink.deliver(bytes, start, end, label, time);
    if (this.tail + size > this.bytes.length) this.grow();
    this.bytes.writeUInt32LE(size, this.tail);
    this.bytes.writeUInt32LE(label, this.tail + 4);
    this.bytes.writeDoubleLE(time, this.tail + 8);
    bytes.copy(this.bytes, this.tail + ENTRY_HEADER_SIZE, start, end);
    this.tail += size;
  }

  /** Delivers the packets that have become ready, and any that lie before `overdue`. */
  advance(overdue = 0): void {
    const { bytes, sink } = this;
    while (this.head < this.tail) {
      const { head } = this;
      const label = bytes.readUInt32LE(head + 4);
      if (head >= overdue && !sink.isReady(bytes, head + ENTRY_HEADER_SIZE, label)) return;
      this.head += bytes.readUInt32LE(head);
      sink.deliver(bytes, head + ENTRY_HEADER_SIZE, this.head, label, bytes.readDoubleLE(head + 8));
    }
    this.head = this.tail = 0;
  }

  end(): void {
    this.advance(Infinity);
  }

  /** In one step, since the system gives pages only as they are written to. */
  private grow(): void {
    const bytes = Buffer.allocUnsafeSlow(HOLD_LIMIT);
    this.bytes.copy(bytes);
    this.bytes = bytes;
  }

  /** Half at a time, so that no byte is moved twice. */
  private makeRoom(): void {
    this.advance(HOLD_LIMIT / 2);
    this.bytes.copyWithin(0, this.head, this.tail);
    this.tail -= this.head;
    this.head = 0;
  }
}
