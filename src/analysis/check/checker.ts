import { addSeconds } from '../../util/broadcast-time.js';
import { secondsBetween } from '../../mpegts/clock.js';
import { LAST_SI_PID, PACKET_SIZE, TableId } from '../../mpegts/constants.js';
import { payloadOffset } from '../../mpegts/packet.js';
import { carriesPes } from '../../mpegts/psi.js';
import type { Section } from '../../mpegts/section.js';
import { firstIn } from '../../tables/descriptor-table.js';
import { ServiceInformation } from '../../tables/si/service-information.js';
import type { AnalysisListener } from '../listener.js';
import { StreamAnalyser } from '../stream-analyser.js';
import { ContinuityErrorFilter } from './continuity-error-filter.js';
import { FaultLog, type Findings, type Incident, type StreamPosition, type FaultSpan } from './findings.js';

const START_CODE = [0, 0, 1];
/** A clock that leaps ahead by this much has lost time. By more, or back, it is that of another recording. */
const GAP_SECONDS = { least: 1, most: 600 };
/** So many packets without a start code may wait for a PMT to say whether their PID carries PES. */
const PENDING_HEADER_LIMIT = 1000;

/** Reads a whole recording and judges it. It needs no card. */
export class Checker implements AnalysisListener {
  /** The schedule is large, and says nothing about this recording. */
  readonly skipsSchedule = true;
  private readonly analyser: StreamAnalyser = new StreamAnalyser(new ServiceInformation(), this);
  readonly reader = this.analyser.reader;
  private readonly log = new FaultLog();
  private readonly drops = new ContinuityErrorFilter(this.log);
  /** By PID, as the PMTs or MP tables last had it. */
  private readonly streams = new Map<number, { serviceId: number; isPes: boolean }>();
  private listedPids = new Set<number>();
  /** The PIDs that have had a PMT listed, and whether it has come. */
  private readonly pmts = new Map<number, boolean>();
  private pendingHeaders: (StreamPosition & { pid: number })[] = [];
  private clock: { pid: number; pcr: number; seconds: number } | undefined;
  private hasPat = false;
  private junkBytes: number | undefined;

  private get position(): StreamPosition {
    return { seconds: this.analyser.streamSeconds, packet: this.analyser.statistics.packets };
  }

  /** Throws a NotAStreamError if the input is none. */
  end(): Findings {
    this.reader.end();
    this.logJunk();
    this.drops.settle();
    const { ts, statistics, start, seconds, information } = this.analyser;
    if (ts.demux.tables.expectNoPat()) this.listServices();
    const { counts, spans } = this.log;
    const { isEmpty } = statistics;
    const isDamaged = isEmpty || Object.values(counts).some((count) => count > 0);
    return {
      verdict: counts.scrambled > 0 ? 'scrambled' : isDamaged ? 'damaged' : 'sound',
      container: this.reader.framer.container,
      packets: this.position.packet,
      start: information.regionOf().format(start),
      seconds,
      isEmpty,
      counts,
      incidents: spans.map((span) => this.locate(span)),
    };
  }

  onRun(): void {
    this.logJunk();
  }

  onError(pid: number): void {
    this.log.add('error', this.position, pid);
  }

  onScrambled(pid: number, packets: number): void {
    this.log.add('scrambled', this.position, pid, packets);
  }

  onDrop(pid: number, previous: number): void {
    // What has left the PMT may stop and start as it likes.
    if (this.streams.has(pid) && !this.listedPids.has(pid)) return;
    this.drops.feedDrop(this.position, pid, previous);
  }

  onClock(pid: number, pcr: number): void {
    const { clock } = this;
    const { seconds } = this.analyser.statistics;
    // One clock is followed for as long as it ticks.
    if (clock && clock.pid !== pid && seconds - clock.seconds < GAP_SECONDS.least) return;
    const step = clock?.pid === pid ? secondsBetween(clock.pcr, pcr) : 0;
    if (step > GAP_SECONDS.least && step < GAP_SECONDS.most) {
      this.drops.feedGap(this.position);
      this.analyser.missingSeconds += step;
    }
    this.clock = { pid, pcr, seconds };
  }

  /** A wrong key leaves the packets marked as clear, and shows only in what they hold (ISO/IEC 13818-1 2.4.3.7). */
  onUnitStart(pid: number, bytes: Buffer, at: number): void {
    const payload = at + payloadOffset(bytes, at);
    if (pid <= LAST_SI_PID || this.pmts.has(pid)) return;
    if (
      START_CODE.every(
        (byte, index) => payload + index >= at + PACKET_SIZE || bytes[payload + index] === byte,
      )
    )
      return;
    if (this.listedPids.has(pid)) this.logIfPes({ ...this.position, pid });
    else if (!this.streams.has(pid) && this.pendingHeaders.length < PENDING_HEADER_LIMIT)
      this.pendingHeaders.push({ ...this.position, pid });
  }

  onGarbage(packetId: number): void {
    this.log.add('garbage', this.position, packetId);
  }

  /** On other PIDs of a TS, what looks like a damaged section may be none at all. */
  onBadSection(pid: number | undefined): void {
    if (pid === undefined || this.analyser.mmt || pid <= LAST_SI_PID || this.pmts.has(pid))
      this.log.add('badTable', this.position, pid);
  }

  onPause(): void {
    this.drops.feedPause(this.position);
  }

  onTables(pid: number, { tableId }: Section): void {
    const isChange = tableId === TableId.pmt ? this.pmts.get(pid) : tableId === TableId.pat && this.hasPat;
    this.hasPat ||= tableId === TableId.pat;
    if (isChange) this.drops.feedChange(this.position);
    this.listServices();
  }

  onPackages(_packetId: number, isChange: boolean): void {
    if (isChange) this.drops.feedChange(this.position);
    this.listedPids = new Set();
    const packages = this.analyser.mmt?.demux.tables.packages ?? [];
    for (const { serviceId, assets } of packages.sort((a, b) => a.serviceId - b.serviceId))
      for (const { packetId: pid } of assets.flatMap(({ locations }) => locations))
        this.list(pid, serviceId, false);
  }

  /** A stream that services share is the first one's. */
  private list(pid: number, serviceId: number, isPes: boolean): void {
    if (!this.listedPids.has(pid)) this.streams.set(pid, { serviceId, isPes });
    this.listedPids.add(pid);
  }

  private logIfPes(header: StreamPosition & { pid: number }): void {
    if (this.streams.get(header.pid)?.isPes) this.log.add('garbage', header, header.pid);
  }

  /** What comes before the first packet is no damage, since a recording starts at any byte. */
  private logJunk(): void {
    const { junkBytes } = this.reader.framer;
    if (junkBytes > (this.junkBytes ?? junkBytes))
      this.log.add('junk', this.position, undefined, junkBytes - (this.junkBytes ?? 0));
    this.junkBytes = junkBytes;
  }

  private listServices(): void {
    const listed = (this.listedPids = new Set<number>());
    const { services } = this.analyser.ts.demux.tables;
    for (const { serviceId, pmtPid, pmt } of services) {
      this.pmts.set(pmtPid, pmt !== undefined || (this.pmts.get(pmtPid) ?? false));
      for (const stream of pmt?.streams ?? []) {
        this.list(stream.pid, serviceId, carriesPes(stream));
        this.pmts.delete(stream.pid);
      }
    }
    for (const header of this.pendingHeaders) if (listed.has(header.pid)) this.logIfPes(header);
    this.pendingHeaders = this.pendingHeaders.filter(({ pid }) => !listed.has(pid));
  }

  private locate(span: FaultSpan): Incident {
    const { start, information } = this.analyser;
    const [from, to] = [span.from, span.to].map((seconds) => Math.round(seconds * 10) / 10);
    const time = start && addSeconds(start, from);
    const region = information.regionOf();
    const serviceIds = [...span.pids, ...this.streams.keys()].flatMap(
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
    return { ...span, from, to, time: region.format(time), programme: programme ?? null };
  }
}
