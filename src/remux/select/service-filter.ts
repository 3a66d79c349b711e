import { DirdError } from '../../util/errors.js';
import type { PacketFormat } from '../../mpegts/framing.js';
import type { PacketHandler } from '../../io/packet-reader.js';
import { buildSection, type Section } from '../../mpegts/section.js';
import { payloadOffset, pcrOf, pidOf } from '../../mpegts/packet.js';
import { SectionPacketizer } from '../../mpegts/section-packetizer.js';
import { pidsNamedIn } from '../../tables/psi/ca-descriptors.js';
import { ProgramTables } from '../../mpegts/program-tables.js';
import { buildPat } from '../../mpegts/psi.js';
import { Backlog } from '../backlog.js';
import { SERVICE_SI_PIDS, narrowSi } from './narrow-si.js';
import {
  HAS_ADAPTATION_FIELD,
  HAS_PAYLOAD,
  LAST_SI_PID,
  NULL_PID,
  PACKET_SIZE,
  PAT_PID,
  PAYLOAD_UNIT_START,
  PID_COUNT,
  TableId,
} from '../../mpegts/constants.js';
import { sectionsTo, storedLike, type Stage } from './stage.js';

/** About 2 s: how long the other services wait for one whose PMT does not come. */
const PATS_TO_WAIT = 20;

const PidAction = { dropped: 0, kept: 1, pcrOnly: 2, rewritten: 3 } as const;

/**
 * A PCR may ride on another service's picture. That payload is not ours to pass on, and without its own PMT it would
 * be opened with our ECM. Undefined for such a packet that has no PCR.
 */
function pcrOnly(stored: Buffer, at: number): Buffer | undefined {
  const hasPayload = (stored[at + 3] & HAS_PAYLOAD) !== 0;
  if (hasPayload && pcrOf(stored, at) === undefined) return undefined;
  const packet = Buffer.from(stored).fill(0xff, at + payloadOffset(stored, at), at + PACKET_SIZE);
  packet[at + 1] &= ~PAYLOAD_UNIT_START;
  // Without a payload the counter rests (ISO/IEC 13818-1 2.4.3.3).
  packet.set([HAS_ADAPTATION_FIELD, PACKET_SIZE - 5], at + 3);
  return packet;
}

/** Cuts a stream down to some of its services, with a PAT, SDT, EIT and SIT that name no other. */
export class ServiceFilter implements Stage {
  private readonly readSections = sectionsTo(
    (pid, tableId) => tableId <= TableId.pmt || SERVICE_SI_PIDS.includes(pid),
    (pid, section, bytes) => this.feedSection(pid, section, bytes),
  );
  private readonly tables = new ProgramTables();
  private readonly packetizer = new SectionPacketizer();
  private readonly listed = new Set<number>();
  private readonly found = new Set<number>();
  /** By PID. */
  private readonly actions = new Uint8Array(PID_COUNT);
  /** Packets that may yet turn out to be wanted. All wait together, since services may share an ECM. */
  private readonly backlog = new Backlog();
  private readonly additions: Buffer[] = [];
  private pmts: 'none' | 'some' | 'all' = 'none';
  private isHolding = true;
  private patsWaited = 0;
  private hasToldAbsence = false;

  constructor(
    private readonly serviceIds: readonly number[],
    private readonly output: PacketHandler,
    private readonly onAbsent: (message: string) => void,
  ) {
    this.follow();
  }

  readonly feedPacket: PacketHandler = (bytes, start, format) => {
    const pid = this.readSections(bytes, start + format.prefix);
    if (this.additions.length > 0)
      for (const packet of this.additions.splice(0))
        this.output(storedLike(packet, bytes, start, format), 0, format);
    if (this.isHolding) this.hold(pid, bytes, start, format);
    else this.pass(bytes, start, format);
  };

  end(): void {
    if (this.tables.expectNoPat()) this.follow();
    const absence = this.absence();
    if (absence !== undefined) throw new DirdError(absence);
    if (this.pmts !== 'none') this.backlog.release(this.pass);
  }

  private absence(): string | undefined {
    const serviceId = this.serviceIds.find((id) => !this.found.has(id));
    if (serviceId === undefined) return undefined;
    if (this.listed.has(serviceId))
      return `The PMT of service ${serviceId} is not in the stream. Record it too.`;
    const others = [...this.listed].join(', ');
    if (others === '') return `Service ${serviceId} is not in the stream. It has no PAT.`;
    return `Service ${serviceId} is not in the stream. Use one of: ${others}.`;
  }

  /** A service that is off the air now may come later, so this ends nothing. */
  private tellAbsence(): void {
    if (this.hasToldAbsence || this.listed.size === 0) return;
    this.hasToldAbsence = true;
    const absence = this.absence();
    if (absence !== undefined) this.onAbsent(absence);
  }

  private hold(pid: number, bytes: Buffer, start: number, format: PacketFormat): void {
    if (pid !== NULL_PID && this.actions[pid] !== PidAction.rewritten) this.backlog.add(bytes, start, format);
    const { hasOverflowed } = this.backlog;
    const hasWaited = hasOverflowed || this.patsWaited > PATS_TO_WAIT;
    this.isHolding = this.pmts === 'none' || (this.pmts === 'some' && !hasWaited);
    if (hasOverflowed || !this.isHolding) this.tellAbsence();
    if (!this.isHolding) this.backlog.release(this.pass);
  }

  private readonly pass: PacketHandler = (bytes, start, format) => {
    const action = this.actions[pidOf(bytes, start + format.prefix)];
    if (action === PidAction.kept) this.output(bytes, start, format);
    if (action !== PidAction.pcrOnly) return;
    const packet = pcrOnly(bytes.subarray(start, start + format.size), format.prefix);
    if (packet) this.output(packet, 0, format);
  };

  private feedSection(pid: number, section: Section, bytes: Buffer): void {
    if (this.tables.accept(pid, section)) this.follow();
    if (pid === PAT_PID && this.pmts === 'some') this.patsWaited++;
    const replacement = pid === PAT_PID ? this.narrowPat(section) : narrowSi(pid, section, this.serviceIds);
    if (replacement)
      this.additions.push(
        ...this.packetizer.packetize(pid, replacement === section ? bytes : buildSection(replacement)),
      );
  }

  private narrowPat(section: Section): Section | undefined {
    if (section.tableId !== TableId.pat || !section.current) return undefined;
    const entries = this.tables.patEntries.filter(
      ({ programNumber }) => programNumber === 0 || this.serviceIds.includes(programNumber),
    );
    return entries.some(({ programNumber }) => programNumber !== 0)
      ? { ...section, sectionNumber: 0, lastSectionNumber: 0, body: buildPat(entries) }
      : undefined;
  }

  private follow(): void {
    const { services, catDescriptors } = this.tables;
    for (const { serviceId } of services) this.listed.add(serviceId);
    const wanted = services.filter(({ serviceId }) => this.serviceIds.includes(serviceId));
    const known = wanted.flatMap(({ serviceId, pmt }) => (pmt ? [{ serviceId, ...pmt }] : []));
    for (const { serviceId } of known) this.found.add(serviceId);
    this.pmts = known.length === 0 ? 'none' : known.length < wanted.length ? 'some' : 'all';
    this.isHolding ||= known.length === 0;
    const streams = known.flatMap((pmt) => pmt.streams);
    const descriptors = [...catDescriptors, ...[...known, ...streams].flatMap((part) => part.descriptors)];
    const kept = [
      ...wanted.map(({ pmtPid }) => pmtPid),
      ...streams.map(({ pid }) => pid),
      ...pidsNamedIn(descriptors),
    ];
    const actions = this.actions.fill(PidAction.dropped).fill(PidAction.kept, 0, LAST_SI_PID + 1);
    for (const { pcrPid } of known) actions[pcrPid] = PidAction.pcrOnly;
    for (const pid of kept) actions[pid] = PidAction.kept;
    for (const pid of [PAT_PID, ...SERVICE_SI_PIDS]) actions[pid] = PidAction.rewritten;
    actions[NULL_PID] = PidAction.dropped;
  }
}
