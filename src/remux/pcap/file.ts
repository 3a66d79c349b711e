/** The classic pcap format: little-endian, with microseconds, and packets that start at their IP header. */
import { FlowCounter } from './flows.js';

const MAGIC = 0xa1b2c3d4;
const VERSION = [2, 4];
const LINKTYPE_RAW = 101;
const FILE_HEADER_SIZE = 24;
const RECORD_HEADER_SIZE = 16;
/** tcpdump's own. An IPv6 packet can be 40 bytes longer than 65,535. */
const SNAPSHOT_LENGTH = 262_144;
const WRITE_SIZE = 256 << 10;
const LAST_SECOND = 0xffffffff;

/** Collects packets into large writes. Nothing is written before the first, so that a failure leaves no file. */
export class PcapFile {
  /** Write a packet here, from `packetAt`, and then `commit` it. */
  readonly bytes = Buffer.alloc(WRITE_SIZE + SNAPSHOT_LENGTH);
  readonly view = new DataView(this.bytes.buffer, this.bytes.byteOffset);
  readonly flows = new FlowCounter(this.bytes, this.view);
  packets = 0;
  packetBytes = 0;
  /** In seconds since 1970. */
  firstTime = 0;
  lastTime = 0;
  private filled = FILE_HEADER_SIZE;

  constructor(private readonly write: (bytes: Buffer) => void) {
    this.view.setUint32(0, MAGIC, true);
    this.view.setUint16(4, VERSION[0], true);
    this.view.setUint16(6, VERSION[1], true);
    this.view.setUint32(16, SNAPSHOT_LENGTH, true);
    this.view.setUint32(20, LINKTYPE_RAW, true);
  }

  get packetAt(): number {
    return this.filled + RECORD_HEADER_SIZE;
  }

  commit(size: number, time: number): void {
    const { view, filled } = this;
    this.lastTime = Math.min(Math.max(time, 0), LAST_SECOND);
    if (this.packets++ === 0) this.firstTime = this.lastTime;
    const microseconds = Math.round(this.lastTime * 1e6);
    const seconds = Math.floor(microseconds / 1e6);
    view.setUint32(filled, seconds, true);
    view.setUint32(filled + 4, microseconds - seconds * 1e6, true);
    view.setUint32(filled + 8, size, true);
    view.setUint32(filled + 12, size, true);
    this.flows.count(this.packetAt, size);
    this.packetBytes += size;
    this.filled = this.packetAt + size;
    if (this.filled >= WRITE_SIZE) this.flush();
  }

  flush(): void {
    if (this.packets === 0 || this.filled === 0) return;
    const ready = this.bytes.subarray(0, this.filled);
    this.filled = 0;
    this.write(ready);
  }
}
