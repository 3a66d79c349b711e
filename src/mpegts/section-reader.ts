import { PACKET_SIZE, PAYLOAD_UNIT_START, PID_COUNT } from './constants.js';
import { payloadOffset } from './packet.js';
import { SectionAssembler } from './section-assembler.js';

/**
 * Collects the sections of every PID on which a wanted table starts. It goes by table_id and not by PID, so
 * that a PMT or an ECM counts even when it comes before the table that points to it.
 */
export class SectionReader {
  /** Nonzero for the PIDs that are being read. Packets of other PIDs matter only where a payload unit starts. */
  readonly reading = new Uint8Array(PID_COUNT);
  private readonly assemblers = new Map<number, SectionAssembler>();

  constructor(
    private readonly isWanted: (pid: number, tableId: number) => boolean,
    private readonly onSection: (pid: number, bytes: Buffer) => void,
  ) {}

  /** Takes a packet that is neither scrambled nor damaged. */
  feed(bytes: Buffer, at: number, pid: number): void {
    if (bytes[at + 1] & PAYLOAD_UNIT_START) this.classify(bytes, at, pid);
    if (this.reading[pid]) this.assemblers.get(pid)?.feed(bytes, at);
  }

  private classify(bytes: Buffer, at: number, pid: number): void {
    const payload = at + payloadOffset(bytes, at);
    const tableStart = payload + 1 + bytes[payload];
    if (!(tableStart < at + PACKET_SIZE)) return;
    const startsPes = bytes[payload] === 0 && bytes[payload + 1] === 0 && bytes[payload + 2] === 1;
    if (startsPes) {
      this.reading[pid] = 0;
    } else if (!this.reading[pid] && this.isWanted(pid, bytes[tableStart])) {
      this.reading[pid] = 1;
      this.assemblers.set(pid, new SectionAssembler((section) => this.onSection(pid, section)));
    }
  }
}
