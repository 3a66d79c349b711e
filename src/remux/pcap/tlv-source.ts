import { DirdError } from '../../util/errors.js';
import { HeaderContexts, isValidCompressed } from '../../mmt/ip/compressed.js';
import { ipPacketSize } from '../../mmt/ip/packet.js';
import { parseSection } from '../../mpegts/section.js';
import { ntpTimeOf } from '../../mmt/ntp.js';
import { TLV_HEADER_SIZE, TlvType } from '../../mmt/constants.js';
import { TlvPacket, tlvSize } from '../../mmt/packet.js';
import { PCR_HZ } from '../../mpegts/constants.js';
import { message } from '../../messages/message.js';
import { AddressMap } from './address-map.js';
import { CaptureClock } from './clock.js';
import type { PcapFile } from './file.js';
import { noDrops } from './report.js';
import { noneOfService, type SourceReport, type IpSource } from './source.js';
import { PendingQueue, type PacketSink } from './pending-queue.js';

/** What an NTP timestamp of zero reads as. Its sender does not know the time. */
const UNKNOWN_TIME = 2 ** 32 * PCR_HZ;
const NTP_WAIT_SECONDS = 5;
const Label = { compressed: 1, scrambled: 2 } as const;

/** The IP packets of a TLV stream (notice 233, tables 10 and 11). */
export class TlvSource implements IpSource, PacketSink {
  private readonly packet = new TlvPacket();
  private readonly contexts = new HeaderContexts();
  private readonly clock = new CaptureClock(NTP_WAIT_SECONDS);
  private readonly pending = new PendingQueue(this);
  private readonly dropped = noDrops();
  private readonly addresses: AddressMap | undefined;
  private restored = 0;
  private scrambled = 0;

  constructor(
    private readonly file: PcapFile,
    private readonly services: readonly number[],
  ) {
    this.addresses = services.length > 0 ? new AddressMap(services) : undefined;
  }

  feedRun(bytes: Buffer, start: number, end: number): void {
    for (let at = start; at < end; at += tlvSize(bytes, at)) {
      const type = bytes[at + 1];
      const from = at + TLV_HEADER_SIZE;
      const to = at + tlvSize(bytes, at);
      if (type === TlvType.compressed) {
        const isValid = isValidCompressed(bytes, from, to);
        if (isValid) this.contexts.foresee(bytes, from);
        this.feedIp(bytes, at, isValid ? to - from : 0, Label.compressed);
      } else if (type === TlvType.ipv4 || type === TlvType.ipv6) {
        this.feedIp(bytes, at, ipPacketSize(bytes, from, to, type === TlvType.ipv4 ? 4 : 6), 0);
      } else if (type === TlvType.signalling) {
        const section = this.addresses && parseSection(bytes.subarray(from, to));
        if (section) this.addresses.accept(section);
      } else if (type !== TlvType.null) {
        this.dropped.notIp++;
      }
    }
  }

  isReady(bytes: Buffer, start: number, label: number): boolean {
    if (!this.clock.isSettled || this.addresses?.isComplete === false) return false;
    return !(label & Label.compressed) || this.contexts.knows(bytes, start);
  }

  deliver(bytes: Buffer, start: number, end: number, label: number, time: number): void {
    const { file } = this;
    const size =
      label & Label.compressed
        ? this.contexts.restore(bytes, start, end, file.bytes, file.view, file.packetAt)
        : bytes.copy(file.bytes, file.packetAt, start, end);
    if (size === 0) {
      this.dropped.noFullHeader++;
      return;
    }
    if (this.addresses?.includes(file.bytes, file.packetAt) === false) {
      this.dropped.otherService++;
      return;
    }
    if (label & Label.compressed) this.restored++;
    if (label & Label.scrambled) this.scrambled++;
    file.commit(size, this.clock.dateOf(time));
  }

  end(): SourceReport {
    this.pending.end();
    const { restored, scrambled, dropped } = this;
    const clock = this.clock.hasDate ? 'ntp' : null;
    return {
      container: 'tlv',
      restored,
      scrambled,
      clock,
      gaps: this.contexts.gaps,
      dropped,
      uleStreams: [],
      platforms: [],
    };
  }

  explainNothing(): DirdError {
    const listed = [...(this.addresses?.serviceIds ?? [])];
    if (this.dropped.otherService > 0 && listed.length === 0) return new DirdError(message('pcapNeedsAmt'));
    if (this.dropped.otherService > 0) return noneOfService(this.services, listed);
    if (this.dropped.noFullHeader > 0) return new DirdError(message('noFullIpHeader'));
    return new DirdError(message('noIpPacketInTlv'));
  }

  /** `at` is the TLV header, and `size` is 0 for a malformed packet. */
  private feedIp(bytes: Buffer, at: number, size: number, label: number): void {
    if (size === 0) {
      this.dropped.malformed++;
      return;
    }
    const { packet, clock } = this;
    const isMmtp = packet.read(bytes, at);
    const ntp = isMmtp ? undefined : ntpTimeOf(bytes, packet);
    if (ntp !== undefined && ntp !== UNKNOWN_TIME) clock.feedNtp(ntp / PCR_HZ);
    else if (isMmtp && packet.mmtpAt >= 0) clock.feedStamp(bytes.readUInt32BE(packet.mmtpAt + 4));
    const from = at + TLV_HEADER_SIZE;
    this.pending.push(
      bytes,
      from,
      from + size,
      label | (packet.isScrambled ? Label.scrambled : 0),
      clock.now,
    );
  }
}
