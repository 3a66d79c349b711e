import { RecentMap } from '../../../util/recent-map.js';
import type { TlvPacket } from '../../../mmt/packet.js';
import { MmtpStreams } from '../../../mmt/streams.js';

/** Puts signalling messages together. One that has lost a fragment is left out, and a repeated packet counts once. */
export class MessageReader {
  private readonly fragments = new MmtpStreams();
  private readonly sequences = new RecentMap<number, number>(4096);

  messagesIn(bytes: Buffer, { sequence, payloadAt, end }: TlvPacket, stream: number): Buffer[] {
    const step = (sequence - (this.sequences.get(stream) ?? sequence - 1)) >>> 0;
    this.sequences.set(stream, sequence);
    if (step > 1) this.fragments.dropUnfinished(stream);
    return step === 0 ? [] : this.fragments.messagesIn(stream, bytes.subarray(payloadAt, end));
  }
}
