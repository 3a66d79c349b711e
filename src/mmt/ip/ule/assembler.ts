/** Joins the TS packets of one PID into SNDUs (RFC 4326 7). */
import { crc32 } from '../../../mpegts/crc32.js';
import { wordAt } from '../packet.js';
import {
  CONTINUITY_COUNTER,
  PACKET_SIZE,
  PAYLOAD_UNIT_START,
  SCRAMBLED,
  TRANSPORT_ERROR,
} from '../../../mpegts/constants.js';
import { payloadOffset } from '../../../mpegts/packet.js';
import { SNDU_CRC_SIZE, SNDU_HEADER_SIZE } from './sndu.js';

const END_INDICATOR = 0xffff;
const LENGTH_MASK = 0x7fff;
const LENGTH_SIZE = 2;
const UNSEEN = -1;
/** So many buffers take 16 MiB. Without a limit, noise on all 8,192 PIDs would take 256 MiB. */
const BUFFER_COUNT = 512;

/** Why an SNDU is lost. 'incomplete': it began, and a TS packet of it is missing or unreadable. */
export type SnduFault = 'incomplete' | 'badCrc' | 'badLength';

export interface SnduHandler {
  /** Its CRC holds. The memory is reused once this returns. */
  onSndu(bytes: Buffer, start: number, end: number): void;
  onFault(fault: SnduFault): void;
}

/** The memory in which the assemblers of one stream keep unfinished SNDUs. If it runs out, the oldest buffer is taken from its owner. */
export class SnduBufferPool {
  private readonly buffers: { bytes: Buffer; owner: SnduAssembler }[] = [];
  private turn = 0;

  take(owner: SnduAssembler): Buffer {
    const turn = this.turn++ % BUFFER_COUNT;
    const buffer = this.buffers.at(turn);
    buffer?.owner.releaseBuffer();
    this.buffers[turn] = {
      owner,
      bytes: buffer?.bytes ?? Buffer.allocUnsafeSlow(SNDU_HEADER_SIZE + LENGTH_MASK),
    };
    return this.buffers[turn].bytes;
  }
}

export class SnduAssembler {
  /** How often the continuity counter has jumped. */
  gaps = 0;
  errorPackets = 0;
  scrambledPackets = 0;
  private buffer: Buffer | undefined;
  private filled = 0;
  /** What the unfinished SNDU still lacks. 0 is the RFC's idle state. */
  private missing = 0;
  private lastCounter = UNSEEN;
  private lastFingerprint = 0;

  constructor(
    private readonly handler: SnduHandler,
    private readonly buffers = new SnduBufferPool(),
  ) {}

  /** `at` is the sync byte. An adaptation field is passed over: the RFC forbids one, but notice 233 does not. */
  push(bytes: Buffer, at: number): void {
    if (bytes[at + 1] & TRANSPORT_ERROR) {
      this.errorPackets++;
      this.lastCounter = UNSEEN;
      return this.abandon();
    }
    const from = at + payloadOffset(bytes, at);
    const to = at + PACKET_SIZE;
    if (from === to || this.isDuplicate(bytes, at, from)) return;
    if (bytes[at + 3] & SCRAMBLED) {
      this.scrambledPackets++;
      this.abandon();
    } else if (bytes[at + 1] & PAYLOAD_UNIT_START) {
      this.followPointer(bytes, from, to);
    } else if (this.missing > 0) {
      this.continueSndu(bytes, from, Math.min(to, from + this.missing));
    }
  }

  /** Gives up the unfinished SNDU, if there is one. */
  abandon(fault: SnduFault = 'incomplete'): void {
    if (this.missing > 0) this.handler.onFault(fault);
    this.missing = 0;
  }

  /** For SnduBufferPool. */
  releaseBuffer(): void {
    this.abandon();
    this.buffer = undefined;
  }

  /** Notices loss too. A packet that starts an SNDU may repeat the counter after a gap, so its bytes decide. */
  private isDuplicate(bytes: Buffer, at: number, from: number): boolean {
    const counter = bytes[at + 3] & CONTINUITY_COUNTER;
    let fingerprint = 0;
    // Every fourth byte takes in one of each CRC.
    if (bytes[at + 1] & PAYLOAD_UNIT_START)
      for (let index = from; index < at + PACKET_SIZE; index += SNDU_CRC_SIZE)
        fingerprint = (Math.imul(fingerprint, 31) + bytes[index]) | 0;
    if (counter === this.lastCounter && fingerprint === this.lastFingerprint) return true;
    if (this.lastCounter !== UNSEEN && counter !== ((this.lastCounter + 1) & CONTINUITY_COUNTER)) {
      this.gaps++;
      this.abandon();
    }
    this.lastCounter = counter;
    this.lastFingerprint = fingerprint;
    return false;
  }

  private followPointer(bytes: Buffer, from: number, to: number): void {
    const pointer = bytes[from];
    let at = from + 1 + pointer;
    // The length field is never split (6.2), and the pointer has to agree with the unfinished SNDU (7.2.1).
    if (at + LENGTH_SIZE > to) {
      this.missing = 0;
      return this.handler.onFault('badLength');
    }
    if (pointer !== this.missing) this.abandon('badLength');
    else if (pointer > 0) this.continueSndu(bytes, from + 1, at);
    while (at + LENGTH_SIZE <= to && wordAt(bytes, at) !== END_INDICATOR) {
      const length = wordAt(bytes, at) & LENGTH_MASK;
      if (length <= SNDU_CRC_SIZE) return this.handler.onFault('badLength');
      const end = at + SNDU_HEADER_SIZE + length;
      if (end > to) {
        this.buffer ??= this.buffers.take(this);
        this.filled = 0;
        this.missing = end - at;
        return this.continueSndu(bytes, at, to);
      }
      this.check(bytes, at, end);
      at = end;
    }
  }

  private continueSndu(bytes: Buffer, from: number, to: number): void {
    if (!this.buffer) return;
    this.filled += bytes.copy(this.buffer, this.filled, from, to);
    this.missing -= to - from;
    if (this.missing === 0) this.check(this.buffer, 0, this.filled);
  }

  private check(bytes: Buffer, start: number, end: number): void {
    const sndu = new Uint8Array(bytes.buffer, bytes.byteOffset + start, end - start);
    if (crc32(sndu) === 0) this.handler.onSndu(bytes, start, end);
    else this.handler.onFault('badCrc');
  }
}
