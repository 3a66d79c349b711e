import { addSeconds } from '../../util/broadcast-time.js';
import { RunReader } from '../../io/run-reader.js';
import { TLV_FORMAT } from '../../mmt/packet.js';
import { payloadOffset } from '../../mpegts/packet.js';
import { firstIn } from '../../tables/descriptor-table.js';
import { isScheduleMessage } from '../../tables/mmt/sections.js';
import { ProgramTables } from '../../mpegts/program-tables.js';
import { carriesPes } from '../../mpegts/psi.js';
import { NULL_PID, PACKET_SIZE, PCR_HZ, PCR_MODULUS, TableId } from '../../mpegts/constants.js';
import { ServiceInformation } from '../../tables/si/service-information.js';
import { MmtpStatistics, type MmtpListener, type SignallingHandler } from '../mmtp-statistics.js';
import { TableReader } from '../table-reader.js';
import { PidStatistics, type PidListener } from '../pid-statistics.js';
import { ContinuityErrorFilter } from './continuity-error-filter.js';
import { FaultLog, type Findings, type Incident, type Place, type Stretch } from './findings.js';

/** PIDs below this carry tables for the whole stream (STD-B10). */
const FIRST_FREE_PID = 0x30;
const START_CODE = [0, 0, 1];
/** A clock that leaps ahead by this much has lost time. By more, or back, it is that of another recording. */
const GAP_SECONDS = { least: 1, most: 600 };
/** Of PES headers that wait for a PMT to say whether they should be any. */
const UNJUDGED_LIMIT = 1000;

/** Reads a whole recording and judges it. It needs no card. */
export class Checker implements PidListener, MmtpListener, SignallingHandler {
  readonly reader = new RunReader((bytes, start, end, format) => {
    this.feedJunk();
    if (format === TLV_FORMAT) (this.mmt ??= new MmtpStatistics(this, this)).feedRun(bytes, start, end);
    else this.census.feedRun(bytes, start, end, format);
  });
  private mmt: MmtpStatistics | undefined;
  private readonly census: PidStatistics = new PidStatistics(
    (pid, bytes) => this.feedSection(pid, bytes),
    this,
  );
  private readonly tables = new ProgramTables();
  private readonly tableReader = new TableReader(new ServiceInformation(), () => this.place.seconds);
  private readonly log = new FaultLog();
  private readonly drops = new ContinuityErrorFilter(this.log);
  /** By PID, as the PMTs or MP tables last had it. */
  private readonly streams = new Map<number, { serviceId: number; isPes: boolean }>();
  private listedPids = new Set<number>();
  /** The PIDs that have had a PMT listed, and whether it has come. */
  private readonly pmts = new Map<number, boolean>();
  private unjudged: (Place & { pid: number })[] = [];
  private clock: { pid: number; pcr: number; seconds: number } | undefined;
  private lostSeconds = 0;
  private junkBytes: number | undefined;

  private get place(): Place {
    const census = this.mmt ?? this.census;
    return { seconds: census.seconds + this.lostSeconds, packet: census.packets };
  }

  private get start(): Date | undefined {
    return this.tableReader.start ?? this.mmt?.start;
  }

  /** Throws a NotAStreamError if the input is none. */
  end(): Findings {
    this.reader.end();
    this.feedJunk();
    this.drops.settle();
    if (this.tables.expectNoPat()) this.feedTables();
    const { counts, stretches } = this.log;
    const { mmt, start } = this;
    const { seconds, information } = this.tableReader;
    const isEmpty = mmt
      ? mmt.nullPackets === mmt.packets
      : this.census.pids.every(({ pid }) => pid === NULL_PID);
    const isDamaged = isEmpty || Object.values(counts).some((count) => count > 0);
    return {
      verdict: counts.scrambled > 0 ? 'scrambled' : isDamaged ? 'damaged' : 'sound',
      container: this.reader.framer.container,
      packets: this.place.packet,
      start: information.regionOf().format(start),
      seconds,
      isEmpty,
      counts,
      incidents: stretches.map((stretch) => this.locate(stretch)),
    };
  }

  onError(pid: number): void {
    this.log.add('error', this.place, pid);
  }

  onScrambled(pid: number, packets: number): void {
    this.log.add('scrambled', this.place, pid, packets);
  }

  onDrop(pid: number, previous: number): void {
    // What has left the PMT may stop and start as it likes.
    if (this.streams.has(pid) && !this.listedPids.has(pid)) return;
    this.drops.feedDrop(this.place, pid, previous);
  }

  onClock(pid: number, pcr: number): void {
    const { clock } = this;
    const { seconds } = this.mmt ?? this.census;
    // One clock is followed for as long as it ticks.
    if (clock && clock.pid !== pid && seconds - clock.seconds < GAP_SECONDS.least) return;
    const step = clock?.pid === pid ? ((pcr - clock.pcr + PCR_MODULUS) % PCR_MODULUS) / PCR_HZ : 0;
    if (step > GAP_SECONDS.least && step < GAP_SECONDS.most) {
      this.drops.feedGap(this.place);
      this.lostSeconds += step;
    }
    this.clock = { pid, pcr, seconds };
  }

  /** A wrong key leaves the packets marked as clear, and shows only in what they hold (ISO/IEC 13818-1 2.4.3.7). */
  onUnitStart(bytes: Buffer, at: number, pid: number): void {
    const payload = at + payloadOffset(bytes, at);
    if (pid < FIRST_FREE_PID || this.pmts.has(pid)) return;
    if (
      START_CODE.every(
        (byte, index) => payload + index >= at + PACKET_SIZE || bytes[payload + index] === byte,
      )
    )
      return;
    if (this.listedPids.has(pid)) this.judgeHeader({ ...this.place, pid });
    else if (!this.streams.has(pid) && this.unjudged.length < UNJUDGED_LIMIT)
      this.unjudged.push({ ...this.place, pid });
  }

  onGarbage(packetId: number): void {
    this.log.add('garbage', this.place, packetId);
  }

  onTlvSection(bytes: Buffer): void {
    const { badSections } = this.tableReader;
    this.tableReader.onTlvSection(bytes);
    if (this.tableReader.badSections > badSections) this.log.add('badTable', this.place, undefined);
  }

  onMessage(flow: number, bytes: Buffer, packetId: number): void {
    if (isScheduleMessage(bytes)) return;
    const { mmt } = this.tableReader;
    const { badSections, newPackages, changedPackages } = mmt;
    this.tableReader.onMessage(flow, bytes);
    if (mmt.badSections > badSections) this.log.add('badTable', this.place, packetId);
    if (mmt.changedPackages > changedPackages) this.drops.feedChange(this.place);
    else if (mmt.newPackages === newPackages) return;
    this.listedPids = new Set();
    for (const { serviceId, assets } of mmt.tables.packages.sort((a, b) => a.serviceId - b.serviceId))
      for (const { packetId: pid } of assets.flatMap(({ locations }) => locations))
        this.list(pid, serviceId, false);
  }

  /** A stream that services share is the first one's. */
  private list(pid: number, serviceId: number, isPes: boolean): void {
    if (!this.listedPids.has(pid)) this.streams.set(pid, { serviceId, isPes });
    this.listedPids.add(pid);
  }

  private judgeHeader(header: Place & { pid: number }): void {
    if (this.streams.get(header.pid)?.isPes) this.log.add('garbage', header, header.pid);
  }

  /** What comes before the first packet is no damage, since a recording starts at any byte. */
  private feedJunk(): void {
    const { junkBytes } = this.reader.framer;
    if (junkBytes > (this.junkBytes ?? junkBytes))
      this.log.add('junk', this.place, undefined, junkBytes - (this.junkBytes ?? 0));
    this.junkBytes = junkBytes;
  }

  private feedSection(pid: number, bytes: Buffer): void {
    // The schedule is large, and says nothing about this recording.
    if (bytes[0] > TableId.presentFollowing && bytes[0] <= TableId.lastEit) return;
    const { tableReader, tables } = this;
    const { badSections, discontinuities } = tableReader;
    const streamId = tables.transportStreamId;
    const section = tableReader.see(pid, bytes);
    if (tableReader.badSections > badSections && (pid < FIRST_FREE_PID || this.pmts.has(pid)))
      this.log.add('badTable', this.place, pid);
    if (tableReader.discontinuities > discontinuities) this.drops.feedPause(this.place);
    if (!section || !tables.accept(pid, section)) return;
    const isChange =
      section.tableId === TableId.pmt
        ? this.pmts.get(pid)
        : streamId !== undefined && section.tableId === TableId.pat;
    if (isChange) this.drops.feedChange(this.place);
    this.feedTables();
  }

  private feedTables(): void {
    const listed = (this.listedPids = new Set<number>());
    const { services } = this.tables;
    for (const { serviceId, pmtPid, pmt } of services) {
      this.pmts.set(pmtPid, pmt !== undefined || (this.pmts.get(pmtPid) ?? false));
      for (const stream of pmt?.streams ?? []) {
        this.list(stream.pid, serviceId, carriesPes(stream));
        this.pmts.delete(stream.pid);
      }
    }
    for (const header of this.unjudged) if (listed.has(header.pid)) this.judgeHeader(header);
    this.unjudged = this.unjudged.filter(({ pid }) => !listed.has(pid));
  }

  private locate(stretch: Stretch): Incident {
    const { start } = this;
    const { information } = this.tableReader;
    const [from, to] = [stretch.from, stretch.to].map((seconds) => Math.round(seconds * 10) / 10);
    const time = start && addSeconds(start, from);
    const region = information.regionOf();
    const serviceIds = [...stretch.pids, ...this.streams.keys()].flatMap(
      (pid) => this.streams.get(pid)?.serviceId ?? [],
    );
    const secondsInto = (began: Date | undefined): number =>
      Math.floor((Number(time) - Number(began)) / 1000);
    const event = information
      .eventsOf(serviceIds.at(0) ?? -1)
      .filter(
        (other) => secondsInto(other.start) >= 0 && secondsInto(other.start) < (other.seconds ?? Infinity),
      )
      .sort((a, b) => Number(b.start) - Number(a.start))
      .at(0);
    const programme = event && {
      serviceId: event.serviceId,
      eventId: event.eventId,
      name: firstIn('shortEvent', information.descriptorsOf(event), region)?.name ?? null,
      seconds: secondsInto(event.start),
    };
    return { ...stretch, from, to, time: region.format(time), programme: programme ?? null };
  }
}
