import type { PacketFormat } from '../../mpegts/framing.js';
import type { PacketHandler } from '../../io/packet-reader.js';
import { buildSection, type Section } from '../../mpegts/section.js';
import { pcrOf, pidOf } from '../../mpegts/packet.js';
import { pidsNamedIn } from '../../tables/psi/ca-descriptors.js';
import { buildPat } from '../../mpegts/psi.js';
import { Backlog } from '../backlog.js';
import { SERVICE_SI_PIDS, narrowSi } from './narrow-si.js';
import { HAS_PAYLOAD, LAST_SI_PID, NULL_PID, PAT_PID, PID_COUNT, TableId } from '../../mpegts/constants.js';
import type { Message } from '../../messages/message.js';
import { Packetizer, dropPayload } from '../../mpegts/mux.js';
import { Demux } from '../../mpegts/demux.js';
import { storedLike, type Stage } from './stage.js';
import { WantedServices } from './wanted-services.js';

/** About 2 s: how long the other services wait for one whose PMT does not come. */
const PATS_TO_WAIT = 20;

const PidAction = { dropped: 0, kept: 1, pcrOnly: 2, rewritten: 3 } as const;

/**
 * The packet with its PCR and without its payload, or undefined if it has no PCR. A service may take its PCR from the
 * video PID of another. That payload must go, since without its own PMT it would be opened with the wrong ECM.
 */
function pcrOnly(stored: Buffer, at: number): Buffer | undefined {
  const hasPayload = (stored[at + 3] & HAS_PAYLOAD) !== 0;
  if (hasPayload && pcrOf(stored, at) === undefined) return undefined;
  const packet = Buffer.from(stored);
  // Without a payload the counter does not count (ISO/IEC 13818-1 2.4.3.3).
  dropPayload(packet, at, 0);
  return packet;
}

/** Cuts a stream down to some of its services, with a PAT, SDT, EIT and SIT that name no other. */
export class ServiceFilter implements Stage {
  private readonly demux = new Demux({
    wantsSections: (pid, tableId) => tableId <= TableId.pmt || SERVICE_SI_PIDS.includes(pid),
    onTables: () => this.updateActions(),
    onSection: (pid, section, bytes) => this.feedSection(pid, section, bytes),
  });
  private readonly packetizer = new Packetizer();
  private readonly listed = new Set<number>();
  private readonly wanted: WantedServices;
  /** What to do with the packets of each PID. */
  private readonly actions = new Uint8Array(PID_COUNT);
  /** Packets that may yet turn out to be wanted. All wait together, since services may share an ECM. */
  private readonly backlog = new Backlog();
  private readonly additions: Buffer[] = [];
  private pmts: 'none' | 'some' | 'all' = 'none';
  private isHolding = true;
  private patsWaited = 0;

  constructor(
    private readonly serviceIds: readonly number[],
    private readonly output: PacketHandler,
    onAbsent: (notice: Message) => void,
  ) {
    this.wanted = new WantedServices(serviceIds, 'ts', () => [...this.listed], onAbsent);
    this.updateActions();
  }

  readonly feedPacket: PacketHandler = (bytes, start, format) => {
    const pid = this.demux.feed(bytes, start + format.prefix);
    if (this.additions.length > 0)
      for (const packet of this.additions.splice(0))
        this.output(storedLike(packet, bytes, start, format), 0, format);
    if (this.isHolding) this.hold(pid, bytes, start, format);
    else this.pass(bytes, start, format);
  };

  end(): void {
    if (this.demux.tables.expectNoPat()) this.updateActions();
    this.wanted.throwIfAbsent();
    if (this.pmts !== 'none') this.backlog.release(this.pass);
  }

  private hold(pid: number, bytes: Buffer, start: number, format: PacketFormat): void {
    if (pid !== NULL_PID && this.actions[pid] !== PidAction.rewritten) this.backlog.add(bytes, start, format);
    const { hasOverflowed } = this.backlog;
    const hasWaited = hasOverflowed || this.patsWaited > PATS_TO_WAIT;
    this.isHolding = this.pmts === 'none' || (this.pmts === 'some' && !hasWaited);
    if (hasOverflowed || !this.isHolding) this.wanted.warnIfAbsent();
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
    if (pid === PAT_PID && this.pmts === 'some') this.patsWaited++;
    const replacement = pid === PAT_PID ? this.narrowPat(section) : narrowSi(pid, section, this.serviceIds);
    if (replacement)
      this.additions.push(
        ...this.packetizer.packetize(pid, replacement === section ? bytes : buildSection(replacement)),
      );
  }

  private narrowPat(section: Section): Section | undefined {
    if (section.tableId !== TableId.pat || !section.current) return undefined;
    const entries = this.demux.tables.patEntries.filter(
      ({ programNumber }) => programNumber === 0 || this.serviceIds.includes(programNumber),
    );
    return entries.some(({ programNumber }) => programNumber !== 0)
      ? { ...section, sectionNumber: 0, lastSectionNumber: 0, body: buildPat(entries) }
      : undefined;
  }

  private updateActions(): void {
    const { services, catDescriptors } = this.demux.tables;
    for (const { serviceId } of services) this.listed.add(serviceId);
    const wanted = services.filter(({ serviceId }) => this.serviceIds.includes(serviceId));
    const known = wanted.flatMap(({ serviceId, pmt }) => (pmt ? [{ serviceId, ...pmt }] : []));
    for (const { serviceId } of known) this.wanted.found.add(serviceId);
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
