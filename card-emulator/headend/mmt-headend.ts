import { uint16Bytes } from '../../src/util/bytes.js';
import { DirdError } from '../../src/util/errors.js';
import { AES_CAMELLIA_CIPHERS, type AesCamelliaCipher } from '../../src/descrambler/aes-camellia-key.js';
import { flowOf, packetIdOf, TlvPacket } from '../../src/mmt/packet.js';
import { ARIB_CA_SYSTEM } from '../../src/tables/psi/ca-descriptors.js';
import { MessageId, MmtTableId, MmtTag, PayloadType, Scrambling, PacketId } from '../../src/mmt/constants.js';
import { accessControlsIn, parseMessage, parseMpTable } from '../../src/mmt/messages.js';
import { message } from '../../src/messages/message.js';
import { MmtDemux } from '../../src/mmt/demux.js';
import { ClockFollower, LONGEST_STEP_SECONDS, MMTP_SCALE, secondsBetween } from '../../src/mpegts/clock.js';
import { Carousel } from './carousel.js';
import { EcmChannel } from './ecm-channel.js';
import { caServiceDescriptors } from './messages.js';
import {
  descriptor,
  inEnvelopeOf,
  signallingMessage,
  messagePackets,
  paMessage,
  table,
  withScramblingEntry,
} from './mmt-packets.js';
import { hasPlayback, planOfService, type CheckedPlan } from './plan.js';
import { alreadyScrambled, scrambleInCounterMode } from './scrambler.js';
import { sized } from './sized.js';

const CA_SERVICE_DESCRIPTOR = 0x8042;
const OWN_PACKET_ID = 0x7f00;

const accessControl = (packetId: number): Buffer =>
  descriptor(MmtTag.accessControl, ...uint16Bytes(ARIB_CA_SYSTEM), 0, ...uint16Bytes(packetId));

/** The head-end's part for MMT/TLV. Signalling is sent afresh, and an asset stays clear until its MP table has come. */
export class MmtHeadend {
  scrambled = 0;
  /** Undefined for a service that stays clear. */
  readonly channels = new Map<number, EcmChannel | undefined>();
  private readonly demux = new MmtDemux({ onMessage: (_stream, bytes) => this.received.push(bytes) });
  /** The messages that the packet at hand has completed. */
  private readonly received: Buffer[] = [];
  private readonly clock = new ClockFollower(MMTP_SCALE);
  private readonly channelOfStream = new Map<number, EcmChannel>();
  private readonly sequences = new Map<number, number>();
  private readonly contextCounters = new Map<number, number>();
  private readonly carousel: Carousel;
  private readonly cipher: AesCamelliaCipher;
  private readonly plan: CheckedPlan;

  constructor(plan: CheckedPlan) {
    if (plan.rmp ?? hasPlayback(plan)) throw new DirdError(message('mmtWithRmpOrPlayback'));
    if (plan.cipher === 'multi2') throw new DirdError(message('mmtWithMulti2'));
    this.cipher = plan.cipher ?? 'aes';
    this.plan = { ...plan, cipher: this.cipher };
    this.carousel = new Carousel(this.plan);
  }

  get seconds(): number {
    return this.clock.seconds;
  }

  /** Gives the packets that go out in place of one. */
  convert(bytes: Buffer): Buffer[] {
    const { demux } = this;
    const { packet } = demux;
    const stream = demux.feed(bytes, 0);
    if (stream === undefined) return [bytes];
    if (packet.isScrambled) throw alreadyScrambled();
    this.tick(bytes.readUInt32BE(packet.mmtpAt + 4));
    const channel = packet.payloadType === PayloadType.mpu ? this.channelOfStream.get(stream) : undefined;
    const messages =
      packet.payloadType === PayloadType.messages
        ? this.rewriteReceived(stream)
        : channel
          ? this.dueMessages(channel)
          : [];
    const packets = messages.flatMap(([packetId, content]) => {
      const own = demux.streamAt({ packetId }, flowOf(stream));
      const next = (): number => this.sequences.set(own, (this.sequences.get(own) ?? -1) + 1).get(own) ?? 0;
      return messagePackets(content, packetId, this.clock.ticks ?? 0, next).map((part) =>
        inEnvelopeOf(bytes, packet, part),
      );
    });
    if (packet.payloadType !== PayloadType.messages)
      packets.push(channel ? this.scramble(bytes, channel) : bytes);
    if (packet.contextId >= 0) for (const each of packets) this.renumber(each, packet.contextId);
    return packets;
  }

  /** The packets of different assets are not quite in the order of their time stamps, so a small step back is no jump. */
  private tick(timestamp: number): void {
    const { ticks } = this.clock;
    const isSlightlyOlder =
      ticks !== undefined && secondsBetween(timestamp, ticks, MMTP_SCALE) <= LONGEST_STEP_SECONDS;
    if (!isSlightlyOlder) this.clock.feed(timestamp);
  }

  private renumber(bytes: Buffer, contextId: number): void {
    const counter = ((this.contextCounters.get(contextId) ?? -1) + 1) & 15;
    this.contextCounters.set(contextId, counter);
    bytes[5] = (bytes[5] & 0xf0) | counter;
  }

  private rewriteReceived(stream: number): [packetId: number, message: Buffer][] {
    return this.received.splice(0).map((bytes) => {
      const parsed = parseMessage(bytes);
      return [
        packetIdOf(stream),
        parsed?.type === 'pa'
          ? paMessage(
              parsed.tables.map((entry) => this.rewriteTable(flowOf(stream), entry)),
              bytes[2],
            )
          : bytes,
      ];
    });
  }

  private rewriteTable(flow: number, bytes: Buffer): Buffer {
    const parsed = parseMpTable(bytes);
    if (!parsed) return bytes;
    const { serviceId, assets, descriptorsAt, descriptors } = parsed;
    if (accessControlsIn([descriptors, ...assets.map((asset) => asset.descriptors)].flat()).length > 0)
      throw new DirdError(message('caSystemStillNamed'));
    const unit = planOfService(this.plan, serviceId);
    if (!this.channels.has(serviceId))
      this.channels.set(
        serviceId,
        unit.clear
          ? undefined
          : new EcmChannel(unit.ecmPid ?? OWN_PACKET_ID + 1 + this.channels.size, unit, this.plan),
      );
    const channel = this.channels.get(serviceId);
    if (!channel) return bytes;
    for (const location of assets.flatMap(({ locations }) => locations))
      this.channelOfStream.set(this.demux.streamAt(location, flow), channel);
    const end = descriptorsAt + 2 + bytes.readUInt16BE(descriptorsAt);
    const loop = sized(
      accessControl(channel.pid),
      ...this.scrambler('programme'),
      bytes.subarray(descriptorsAt + 2, end),
    );
    return table(bytes[0], bytes.subarray(4, descriptorsAt), loop, bytes.subarray(end)).fill(bytes[1], 1, 2);
  }

  private scrambler(place: 'cat' | 'programme'): Buffer[] {
    const isHere = (this.plan.cipherIn === 'cat') === (place === 'cat');
    return isHere
      ? [
          descriptor(
            MmtTag.scrambler,
            this.plan.layer === 'ip' ? 0xbf : 0x7f,
            AES_CAMELLIA_CIPHERS.indexOf(this.cipher),
          ),
        ]
      : [];
  }

  private dueMessages(channel: EcmChannel): [packetId: number, message: Buffer][] {
    const emmId = this.plan.emmPid ?? OWN_PACKET_ID;
    const emms = this.carousel.dueSections(this.seconds);
    const ecm = channel.dueSections(this.seconds).at(0);
    const due: [number, Buffer][] = (emms ?? []).map(({ section }) => [
      emmId,
      signallingMessage(MessageId.m2Section, section),
    ]);
    if (emms) due.unshift([PacketId.ca, signallingMessage(MessageId.ca, this.caTable(emmId))]);
    if (ecm) due.push([channel.pid, signallingMessage(MessageId.m2Section, ecm.section)]);
    return due;
  }

  private caTable(emmId: number): Buffer {
    const senders = caServiceDescriptors(this.plan, [...this.channels.keys()]).map(({ data }) =>
      descriptor(CA_SERVICE_DESCRIPTOR, ...data),
    );
    return table(MmtTableId.ca, accessControl(emmId), ...this.scrambler('cat'), ...senders);
  }

  private scramble(bytes: Buffer, channel: EcmChannel): Buffer {
    const { plan } = this;
    const { packet } = this.demux;
    const { odd, key } = channel.keyAt(this.seconds);
    const flags = Scrambling.on | (odd ? Scrambling.odd : 0);
    const content = bytes.subarray(packet.mmtpAt);
    const idAndSequence = Buffer.concat([content.subarray(2, 4), content.subarray(8, 12)]);
    if (plan.layer === 'ip' && packet.udpAt < 0) throw new DirdError(message('compressedIpAtIpLayer'));
    const result =
      plan.layer === 'ip'
        ? inEnvelopeOf(bytes, packet, content, Buffer.of(flags, ...idAndSequence))
        : inEnvelopeOf(bytes, packet, withScramblingEntry(bytes, packet));
    const parts = new TlvPacket();
    parts.read(result, 0);
    result[parts.flagsAt] |= flags;
    const counter =
      parts.counterAt < 0 ? idAndSequence : result.subarray(parts.counterAt, parts.counterAt + 16);
    scrambleInCounterMode(this.cipher, key, counter, result.subarray(parts.cipherStart, parts.cipherEnd));
    this.scrambled++;
    return result;
  }
}
