/** An audio MFU is an AudioMuxElement (STD-B60 8.2.1). A TS carries it behind a LOAS header (ISO/IEC 14496-3 1.7.2). */
import { LOAS_ELEMENT_LIMIT, LOAS_HEADER_SIZE, writeLoasHeader } from '../../codecs/latm.js';
import { MfuDepacketizer } from './mfu-depacketizer.js';

const ROOM_FOR_HEADER = Buffer.alloc(LOAS_HEADER_SIZE);
/** Where an MFU's header has its offset within the frame. */
const OFFSET_IN_SAMPLE = 8;

export class AudioDepacketizer extends MfuDepacketizer {
  protected beginMfu(bytes: Buffer, headerAt: number): boolean {
    // An MFU is a whole frame, so its offset is 0. A packet that was opened with a wrong key fails this test.
    const startsFrame = bytes.readUInt32BE(headerAt + OFFSET_IN_SAMPLE) === 0;
    return startsFrame && this.buffer.append(ROOM_FOR_HEADER, 0, LOAS_HEADER_SIZE);
  }

  protected endMfu(): boolean {
    const { bytes, length } = this.buffer;
    const size = length - LOAS_HEADER_SIZE;
    if (size === 0 || size > LOAS_ELEMENT_LIMIT) return false;
    writeLoasHeader(bytes, size);
    this.emit(length);
    return true;
  }

  protected finishFrame(): boolean {
    return true;
  }
}
