/** An audio MFU is an AudioMuxElement (STD-B60 8.2.1). A TS carries it behind a LOAS header (ISO/IEC 14496-3 1.7.2). */
import { MfuDepacketizer } from './mfu-depacketizer.js';

const LOAS_HEADER = Buffer.of(0x56, 0xe0, 0);
const LONGEST_ELEMENT = 0x1fff;
const OFFSET_IN_SAMPLE = 8;

export class AudioDepacketizer extends MfuDepacketizer {
  protected beginMfu(bytes: Buffer, headerAt: number): boolean {
    // An MFU is a whole frame. What was opened with a wrong key fails here.
    const startsFrame = bytes.readUInt32BE(headerAt + OFFSET_IN_SAMPLE) === 0;
    return startsFrame && this.buffer.append(LOAS_HEADER, 0, LOAS_HEADER.length);
  }

  protected endMfu(): boolean {
    const { bytes, length } = this.buffer;
    const size = length - LOAS_HEADER.length;
    if (size === 0 || size > LONGEST_ELEMENT) return false;
    bytes.writeUInt16BE(0xe000 | size, 1);
    this.emit(length);
    return true;
  }

  protected finishFrame(): boolean {
    return true;
  }
}
