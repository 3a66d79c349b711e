import { DirdError } from '../../src/util/errors.js';
import { PacketReader } from '../../src/io/packet-reader.js';
import { payloadOffset, pcrOf, pidOf } from '../../src/mpegts/packet.js';
import type { PacketFormat } from '../../src/mpegts/framing.js';
import { buildSection, type Section } from '../../src/mpegts/section.js';
import { StreamClock } from '../../src/mpegts/clock.js';
import { buildDescriptors } from '../../src/mpegts/descriptors.js';
import { TABLE_WAIT_PACKETS } from '../../src/mpegts/program-tables.js';
import {
  CAT_PID,
  NULL_PID,
  ODD_KEY,
  PACKET_SIZE,
  SCRAMBLED,
  TRANSPORT_ERROR,
  TableId,
} from '../../src/mpegts/constants.js';
import { buildPmt, parsePmt } from '../../src/mpegts/psi.js';
import { message } from '../../src/messages/message.js';
import { Packetizer, dropPayload, inFormatOf } from '../../src/mpegts/mux.js';
import { Demux } from '../../src/mpegts/demux.js';
import { Carousel } from './carousel.js';
import { EcmPidMap, pidTaken } from './ecm-pid-map.js';
import { MmtHeadend } from './mmt-headend.js';
import { Multiplexer } from './mmt/multiplexer.js';
import { TsSource } from './mmt/ts-source.js';
import { hasGuide, type CheckedPlan } from './plan.js';
import { alreadyScrambled } from './scrambler.js';

/** ISO/IEC 13818-1 2.4.4.9 */
const PMT_SIZE_LIMIT = 1024;

/** What a head-end has done. */
export interface HeadendReport {
  /** Packets read. */
  packets: number;
  /** Packets that it has scrambled. */
  scrambled: number;
  /** The stream's length. */
  seconds: number;
  /** The IDs of the services that it has found. */
  services: number[];
  /** The PIDs that it has put ECMs on, or their packet_ids on MMT/TLV. */
  ecmPids: number[];
  /** Where a transport stream became MMT/TLV: the streams that are neither HEVC nor its AAC. */
  leftOutPids?: number[];
}

/** The test broadcaster: scrambles a clear stream and adds CA descriptors, CAT, EMMs and ECMs. */
export class Headend {
  private readonly reader = new PacketReader(
    (bytes, start, format) => this.feedTs(bytes.subarray(start, start + format.size), format),
    (packet) => {
      this.packets++;
      if (hasGuide(this.plan)) throw new DirdError(message('mmtKeepsItsGuide'));
      this.feedTlv(packet);
    },
  );
  private mmt: MmtHeadend | undefined;
  /** They turn a transport stream with HEVC and AAC into clear MMT/TLV. */
  private toMmt: { source: TsSource; multiplexer: Multiplexer } | undefined;
  private readonly demux = new Demux({
    wantsSections: (pid, tableId) => tableId <= TableId.pmt || (this.pidMap?.pmtPids.has(pid) ?? false),
    onTables: () => this.pidMap?.update(),
    onSection: (pid, section, bytes) => this.resend(pid, bytes, section),
    onShortSection: (pid, bytes) => this.resend(pid, bytes),
    onBadSection: (pid, bytes) => this.resend(pid, bytes),
  });
  private readonly packetizer = new Packetizer();
  private readonly clock = new StreamClock();
  private readonly carousel: Carousel;
  private readonly pidsInUse = new Set<number>();
  /** The start of the stream, until its tables are known. */
  private held: [Buffer, PacketFormat][] = [];
  private pidMap: EcmPidMap | undefined;
  /** Packets to add beside the current one. */
  private readonly additions: Buffer[] = [];
  private output: Buffer[] = [];
  private packets = 0;
  private scrambled = 0;

  constructor(private readonly plan: CheckedPlan) {
    this.carousel = new Carousel(plan);
    if (plan.format === 'mmt') this.mmt = new MmtHeadend(plan);
  }

  /** Takes input, and gives the output that is ready. */
  push(chunk: Uint8Array): Buffer {
    this.reader.push(chunk);
    return this.takeOutput();
  }

  end(): Buffer {
    this.reader.end();
    this.toMmt?.source.end();
    this.toMmt?.multiplexer.flush();
    const seenServices = this.mmt
      ? new Set(this.mmt.channels.keys())
      : (this.pidMap ?? this.start()).seenServices;
    if (seenServices.size === 0) throw new DirdError(message('nothingToScramble'));
    const absent = this.plan.services.find(({ id }) => id !== undefined && !seenServices.has(id))?.id;
    if (absent !== undefined) {
      throw new DirdError(
        message('plannedServiceMissing', { serviceId: absent, services: [...seenServices] }),
      );
    }
    return this.takeOutput();
  }

  report(): HeadendReport {
    const { packets, scrambled, pidMap, mmt } = this;
    if (mmt) {
      const ecmPids = [...mmt.channels.values()].flatMap((channel) => channel?.pid ?? []);
      return {
        packets,
        scrambled: mmt.scrambled,
        seconds: mmt.seconds,
        services: [...mmt.channels.keys()],
        ecmPids,
        ...(this.toMmt && { leftOutPids: [...this.toMmt.source.leftOutPids] }),
      };
    }
    const ecmPids = [...(pidMap?.ownPids ?? [])].filter(
      (pid) => pid !== pidMap?.emmPid && pid !== pidMap?.rmpEmmPid,
    );
    return {
      packets,
      scrambled,
      seconds: this.clock.seconds,
      services: [...(pidMap?.seenServices ?? [])],
      ecmPids,
    };
  }

  private takeOutput(): Buffer {
    const { output } = this;
    this.output = [];
    return Buffer.concat(output);
  }

  private feedTlv(packet: Buffer): void {
    this.output.push(...(this.mmt ??= new MmtHeadend(this.plan)).convert(packet));
  }

  private feedTs(stored: Buffer, format: PacketFormat): void {
    this.packets++;
    if (this.plan.format === 'mmt') {
      if (!this.toMmt) {
        const source = new TsSource((track, unit) => multiplexer.add(track, unit));
        const multiplexer: Multiplexer = new Multiplexer(this.plan, source, (packet) => this.feedTlv(packet));
        this.toMmt = { source, multiplexer };
      }
      this.toMmt.source.feed(stored.subarray(format.prefix, format.prefix + PACKET_SIZE));
      return;
    }
    if (this.pidMap) {
      this.convert(stored, format, this.pidMap);
      return;
    }
    this.held.push([stored, format]);
    this.pidsInUse.add(this.demux.feed(stored, format.prefix));
    if (this.demux.tables.complete || this.held.length >= TABLE_WAIT_PACKETS) this.start();
  }

  private start(): EcmPidMap {
    const pidMap = (this.pidMap = new EcmPidMap(this.plan, this.demux.tables, this.pidsInUse));
    this.demux.restart();
    for (const [stored, format] of this.held) this.convert(stored, format, pidMap);
    this.held = [];
    return pidMap;
  }

  /** Sends every section of a PMT PID again, and puts our CA descriptors into those that are PMTs. */
  private resend(pid: number, bytes: Buffer, section?: Section): void {
    if (!this.pidMap?.pmtPids.has(pid)) return;
    const pmt = section?.tableId === TableId.pmt ? parsePmt(section.body) : undefined;
    const rewritten =
      section && pmt
        ? buildSection({
            ...section,
            body: buildPmt(this.pidMap.rewrite(section.tableIdExtension, pmt, this.clock.seconds)),
          })
        : bytes;
    if (pmt && rewritten.length > PMT_SIZE_LIMIT) throw new DirdError(message('pmtTooLongForCa'));
    this.additions.push(...this.packetizer.packetize(pid, rewritten));
  }

  private convert(stored: Buffer, format: PacketFormat, pidMap: EcmPidMap): void {
    const packet = stored.subarray(format.prefix, format.prefix + PACKET_SIZE);
    const pid = pidOf(packet, 0);
    const isKept = packet[1] & TRANSPORT_ERROR ? true : this.convertIntact(packet, pid, pidMap);
    for (const added of this.additions.splice(0)) this.output.push(...inFormatOf(added, stored, format));
    if (isKept) this.output.push(stored);
  }

  /** Changes an undamaged packet in place, and returns whether it stays in the stream. */
  private convertIntact(packet: Buffer, pid: number, pidMap: EcmPidMap): boolean {
    const payload = packet.subarray(payloadOffset(packet, 0));
    if (packet[3] & SCRAMBLED && payload.length > 0 && pid !== NULL_PID) {
      throw alreadyScrambled();
    }
    this.clock.feed(packet, 0, pid);
    this.demux.feed(packet, 0);
    if (pid === CAT_PID || pidMap.stalePids.has(pid)) return false;
    if (pidMap.ownPids.has(pid)) throw pidTaken(pid);
    if (pidMap.pmtPids.has(pid)) return this.keepPcrOnly(packet, pid);
    this.pidsInUse.add(pid);

    const channel = pidMap.channelOfPid.get(pid);
    if (!pidMap.channelOfPid.has(pid) || payload.length === 0) return true;
    this.addSignalling(pidMap);
    if (!channel) return true;
    const { odd, cipher } = channel.keyAt(this.clock.seconds);
    cipher.scramble(payload);
    packet[3] = (packet[3] & ~ODD_KEY) | SCRAMBLED | (odd ? ODD_KEY : 0);
    this.scrambled++;
    return true;
  }

  /** A PMT is sent afresh, so its packet stays only if it carries the PCR, and then without its payload. */
  private keepPcrOnly(packet: Buffer, pid: number): boolean {
    if (pcrOf(packet, 0) === undefined) return false;
    dropPayload(packet, 0, this.packetizer.lastCounter(pid));
    return true;
  }

  /** EMMs come first, so that a new card can open the very first ECM. */
  private addSignalling(pidMap: EcmPidMap): void {
    const { emmPid, rmpEmmPid, channels } = pidMap;
    const add = (pid: number, section: Buffer): number =>
      this.additions.push(...this.packetizer.packetize(pid, section));
    const emmSections = this.carousel.dueSections(this.clock.seconds);
    if (emmSections) {
      const body = buildDescriptors(pidMap.catDescriptors);
      add(CAT_PID, buildSection({ tableId: TableId.cat, tableIdExtension: 0xffff, body }));
      for (const { section, isRmp } of emmSections) add(isRmp ? rmpEmmPid : emmPid, section);
    }
    for (const { pid, section } of channels.flatMap((channel) => channel.dueSections(this.clock.seconds)))
      add(pid, section);
  }
}
