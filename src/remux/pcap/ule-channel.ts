import {
  SnduAssembler,
  type SnduFault,
  type SnduHandler,
  type SnduBufferPool,
} from '../../mmt/ip/ule/assembler.js';
import { openSndu, type Refusal, type SnduContents } from '../../mmt/ip/ule/sndu.js';
import { noDrops } from './report.js';

/** One PID, read as if it were ULE. Its counts matter only if it turns out to be. */
export class UleChannel implements SnduHandler, SnduContents {
  readonly assembler: SnduAssembler;
  readonly dropped = noDrops();
  sndus = 0;
  /** A good CRC alone is no proof, since a section has the same CRC and can have a length that fits. */
  isProven = false;

  constructor(
    readonly pid: number,
    pool: SnduBufferPool,
    private readonly onPacket: (bytes: Buffer, start: number, end: number, pid: number) => void,
  ) {
    this.assembler = new SnduAssembler(this, pool);
  }

  onSndu(bytes: Buffer, start: number, end: number): void {
    this.sndus++;
    openSndu(bytes, start, end, this);
  }

  onFault(fault: SnduFault): void {
    this.dropped[fault]++;
  }

  onIpPacket(bytes: Buffer, start: number, end: number): void {
    this.isProven = true;
    this.onPacket(bytes, start, end, this.pid);
  }

  onRefusal(reason: Refusal): void {
    this.isProven ||= reason === 'rohc';
    this.dropped[reason]++;
  }
}
