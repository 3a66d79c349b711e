import { Framer } from '../mpegts/framer.js';
import type { InputState, PacketRunHandler, PacketFormat } from '../mpegts/framing.js';
import { TlvFramer, findTlv } from '../mmt/framer.js';

/** Frames TS or TLV, whichever comes first. An input stays what it begins as. */
export class AnyFramer {
  private chosen: Framer | TlvFramer | undefined;
  private leadingJunk = 0;

  get format(): PacketFormat | undefined {
    return this.chosen?.format;
  }

  get container(): 'ts' | 'tlv' {
    return this.chosen instanceof TlvFramer ? 'tlv' : 'ts';
  }

  /** Null for TLV, and until the first packet. */
  get packetSize(): number | null {
    return this.chosen instanceof Framer ? (this.chosen.format?.size ?? null) : null;
  }

  get junkBytes(): number {
    return this.chosen?.junkBytes ?? this.leadingJunk;
  }

  get cutOffBytes(): number {
    return this.chosen?.cutOffBytes ?? 0;
  }

  frame(bytes: Buffer, start: number, end: number, input: InputState, onRun: PacketRunHandler): number {
    if (!this.chosen) {
      const trial = this.fresh(new Framer());
      const tlv = findTlv(bytes, start, end, end, input);
      let firstPacket = Infinity;
      const reached = trial.frame(
        bytes,
        start,
        end,
        input,
        (at) => (firstPacket = Math.min(firstPacket, at)),
      );
      if (tlv.isSure && tlv.at < firstPacket) this.chosen = this.fresh(new TlvFramer());
      else if (trial.format) this.chosen = this.fresh(new Framer());
      else {
        this.leadingJunk += Math.min(reached, tlv.at) - start;
        return Math.min(reached, tlv.at);
      }
    }
    return this.chosen.frame(bytes, start, end, input, onRun);
  }

  private fresh<Kind extends Framer | TlvFramer>(framer: Kind): Kind {
    return Object.assign(framer, { junkBytes: this.leadingJunk });
  }
}
