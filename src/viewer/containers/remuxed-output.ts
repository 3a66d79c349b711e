import { MmtRemuxer } from '../../remux/mmt-to-ts/remuxer.js';
import type { ServiceOutput } from './container.js';

/** One service of MMT/TLV, as a TS. */
export class RemuxedOutput implements ServiceOutput {
  private remuxer: MmtRemuxer | undefined;
  private readonly written: Buffer[] = [];

  constructor(private readonly serviceId: number) {}

  push(pieces: Buffer[], mayPass: boolean): Buffer {
    // A remuxer holds frames until it knows their times, so it must never see one that is locked.
    if (!mayPass) this.remuxer = undefined;
    else {
      this.remuxer ??= new MmtRemuxer((bytes) => this.written.push(Buffer.from(bytes)), {
        services: [this.serviceId],
      });
      for (const piece of pieces) this.remuxer.feedRun(piece, 0, piece.length);
      this.remuxer.flush();
    }
    return Buffer.concat(this.written.splice(0));
  }

  end(): Buffer {
    this.remuxer?.end();
    this.remuxer = undefined;
    return Buffer.concat(this.written.splice(0));
  }
}
