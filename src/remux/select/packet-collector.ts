import { storedSize, type PacketHandler } from '../../io/packet-reader.js';

/** Collects output packets. Packets that lie side by side are copied as one, so that passing a packet allocates nothing. */
export class PacketCollector {
  private pieces: Buffer[] = [];
  private bytes: Buffer | undefined;
  private start = 0;
  private end = 0;

  /** The packet must stay as it is until `take`. */
  readonly add: PacketHandler = (bytes, start, format) => {
    if (bytes !== this.bytes || start !== this.end) {
      this.closeRun();
      this.bytes = bytes;
      this.start = start;
    }
    this.end = start + storedSize(bytes, start, format);
  };

  take(): Buffer {
    this.closeRun();
    const { pieces } = this;
    this.pieces = [];
    return Buffer.concat(pieces);
  }

  private closeRun(): void {
    if (this.bytes) this.pieces.push(this.bytes.subarray(this.start, this.end));
    this.bytes = undefined;
  }
}
