/** A video MFU is a NAL unit behind its length (STD-B60 8.1.1). A TS carries it behind a start code (H.265 annex B). */
import {
  NAL_HEADER_SIZE,
  NalType,
  delimiterOf,
  isFirstSlice,
  isIrap,
  isSlice,
  mayStartAccessUnit,
  nalTypeOf,
} from '../../codecs/hevc.js';
import { MfuDepacketizer } from './mfu-depacketizer.js';

const LENGTH_SIZE = 4;
/** A start code with a zero byte in front takes the place of a length. */
const LONG_START_CODE = 0x00000001;

const typeAt = (bytes: Buffer, at: number): number => nalTypeOf(bytes, at + LENGTH_SIZE);

/** Its frames still have lengths in place of start codes. `PictureFilter` changes that. */
export class HevcDepacketizer extends MfuDepacketizer {
  private slices = 0;
  private mostSlices = 0;
  /** Where the next picture starts, unless another slice of this one follows. */
  private nextAt = -1;

  protected beginMfu(): boolean {
    return true;
  }

  protected endMfu(start: number): boolean {
    const { buffer } = this;
    const size = buffer.length - start - LENGTH_SIZE;
    if (size < NAL_HEADER_SIZE || buffer.bytes.readUInt32BE(start) !== size) return false;
    const type = typeAt(buffer.bytes, start);
    if (isSlice(type) && size === NAL_HEADER_SIZE) return false;
    const isFirst = isFirstSlice(buffer.bytes, start + LENGTH_SIZE);
    if (isSlice(type) && !isFirst) {
      // Without its first slice, it is the rest of a picture whose start is lost.
      if (this.slices === 0) buffer.length = 0;
      else this.slices++;
      this.nextAt = -1;
      return true;
    }
    if (this.slices === 0 && buffer.length > size + LENGTH_SIZE && type === NalType.delimiter)
      buffer.removeFirst(start);
    if (this.slices > 0 && this.nextAt < 0 && mayStartAccessUnit(type)) this.nextAt = start;
    if (this.slices > 0 && (isFirst || type === NalType.delimiter)) this.emitPicture();
    if (isFirst) this.slices = 1;
    return true;
  }

  protected finishFrame(next: 'mpu' | 'loss' | 'nothing'): boolean {
    if (this.slices === 0) return this.buffer.length === 0;
    // Nothing marks a picture's last slice, but an encoder cuts all pictures alike.
    const isWhole =
      next === 'mpu' || (this.slices >= this.mostSlices && (this.mostSlices > 0 || next === 'nothing'));
    if (isWhole) this.emitPicture();
    this.slices = 0;
    this.nextAt = -1;
    return isWhole;
  }

  private emitPicture(): void {
    this.mostSlices = Math.max(this.mostSlices, this.slices);
    this.emit(this.nextAt < 0 ? this.buffer.length : this.nextAt);
    this.slices = 0;
    this.nextAt = -1;
  }
}

/** What a picture's NAL units say of it. */
export interface PictureKind {
  type: number;
  /** nuh_temporal_id_plus1. */
  layer: number;
  hasParameters: boolean;
  isRandomAccess: boolean;
}

export function kindOfPicture(bytes: Buffer): PictureKind {
  let at = 0;
  let hasParameters = false;
  for (; !isSlice(typeAt(bytes, at)); at += LENGTH_SIZE + bytes.readUInt32BE(at))
    hasParameters ||= typeAt(bytes, at) === NalType.vps;
  const type = typeAt(bytes, at);
  return { type, layer: bytes[at + LENGTH_SIZE + 1] & 7, hasParameters, isRandomAccess: isIrap(type) };
}

/** Lets through only the pictures that a decoder can decode from what it has had. */
export class PictureFilter {
  private state: 'unstarted' | 'interrupted' | 'resumed' | 'running' = 'unstarted';
  /** Whether a picture has been lost since the first. */
  hasLost = false;

  interrupt(): void {
    if (this.state === 'unstarted') return;
    this.state = 'interrupted';
    this.hasLost = true;
  }

  /** Whether the picture refers to nothing that is missing. A picture that does can be left out with no harm to the others. */
  admits({ type, isRandomAccess, hasParameters }: PictureKind): boolean {
    if (this.state === 'unstarted') return isRandomAccess && hasParameters;
    if (this.state === 'interrupted') return isRandomAccess;
    // These are shown before the picture at which decoding resumed, and refer to the GOP before it.
    return this.state === 'running' || (type !== NalType.raslN && type !== NalType.raslR);
  }

  /** Gives an admitted picture its start codes, in place. Returns what has to go in front of it. */
  pass(bytes: Buffer, { type, layer, isRandomAccess }: PictureKind): Buffer | undefined {
    // As a broken link, it tells the decoder to forget its references and its count of pictures (H.265 8.1.3).
    const breaksLink = this.state === 'interrupted' && type === NalType.cra;
    if (isRandomAccess)
      this.state = this.state === 'unstarted' || this.state === 'interrupted' ? 'resumed' : 'running';
    for (let at = 0; at < bytes.length;) {
      const size = bytes.readUInt32BE(at);
      if (breaksLink && typeAt(bytes, at) === NalType.cra)
        bytes[at + LENGTH_SIZE] -= (NalType.cra - NalType.bla) << 1;
      at = bytes.writeUInt32BE(LONG_START_CODE, at) + size;
    }
    // In a TS every picture starts with a delimiter (ISO/IEC 13818-1 2.17.1).
    return typeAt(bytes, 0) === NalType.delimiter ? undefined : Buffer.of(0, 0, 0, 1, ...delimiterOf(layer));
  }
}
