import { PACKET_ID_COUNT } from '../mmt/constants.js';
import type { Reason } from '../keys/reasons.js';
import { withExplanation } from '../messages/explanation.js';

/** Packet counts for a PID, a service or the whole stream. */
export interface PacketCounts {
  /** Packets read, scrambled or not. */
  packets: number;
  /** Packets that came scrambled and went out clear. */
  descrambled: number;
  /** Packets that could not be opened, and went out as they came. */
  stillScrambled: number;
  /** `stillScrambled` by reason. The report's `explanations` says what each means. */
  reasons: Record<string, number>;
}

/** What a descrambling job has done. Later releases may add fields and reasons. */
export interface DescrambleReport extends PacketCounts {
  /** The counts of each service, with every PID that it has had. A PID that several share counts for each of them. */
  services: (PacketCounts & { serviceId: number; pids: number[] })[];
  /**
   * The counts of each PID, with the breaks of its continuity counter and the packets that the tuner marked as damaged.
   */
  pids: (PacketCounts & { pid: number; drops: number; transportErrors: number })[];
  /** For each reason in `reasons`, its cause and its cure in English. */
  explanations: Record<string, string>;
  /** How many bytes of input have been read. */
  bytesRead: number;
  /** The kind of stream. With 'tlv', an MMTP packet_id stands wherever a TS has a PID. */
  container: 'ts' | 'tlv';
  /** 188, 192 or 204; null for TLV, and until the first packet. */
  packetSize: number | null;
  /** Bytes between packets, which are left out of the output. */
  junkBytes: number;
  /** The length of a last packet that the input ended in the middle of. It is left out too. */
  cutOffBytes: number;
  /** How many sections of the tables, ECMs and EMMs were damaged. */
  badSections: number;
  /** How many ECMs were sent to the card. */
  ecmsSent: number;
  /** How many EMMs were sent to the card. */
  emmsSent: number;
}

function sum(parts: readonly PacketCounts[]): PacketCounts {
  const total: PacketCounts = { packets: 0, descrambled: 0, stillScrambled: 0, reasons: {} };
  for (const part of parts) {
    total.packets += part.packets;
    total.descrambled += part.descrambled;
    total.stillScrambled += part.stillScrambled;
    for (const [name, count] of Object.entries(part.reasons))
      total.reasons[name] = (total.reasons[name] ?? 0) + count;
  }
  return total;
}

/** Counts packets as they pass. */
export class PacketCounters {
  readonly transportErrors = new Float64Array(PACKET_ID_COUNT);
  badSections = 0;
  /** TLV packets that carry no MMTP. */
  otherPackets = 0;
  /** Once `countPacket` has seen a PID, its further packets may be added here. */
  readonly packets = new Float64Array(PACKET_ID_COUNT);
  private readonly seenPids: number[] = [];
  private readonly descrambled = new Float64Array(PACKET_ID_COUNT);
  private readonly refusals = new Map<number, Map<string, number>>();
  private readonly explanations = new Map<string, Reason['explanation']>();
  private readonly pidsOfService = new Map<number, Set<number>>();

  countPacket(pid: number): void {
    if (this.packets[pid]++ === 0) this.seenPids.push(pid);
  }

  /** Without a reason, the packets were descrambled. */
  countScrambled(pid: number, count: number, reason: Reason | undefined): void {
    if (!reason) {
      this.descrambled[pid] += count;
      return;
    }
    const refusals = this.refusals.get(pid) ?? new Map<string, number>();
    this.refusals.set(pid, refusals.set(reason.name, (refusals.get(reason.name) ?? 0) + count));
    this.explanations.set(reason.name, reason.explanation);
  }

  /** A service keeps every PID that it has ever had. */
  noteService(serviceId: number, pids: number[]): void {
    this.pidsOfService.set(serviceId, new Set([...(this.pidsOfService.get(serviceId) ?? []), ...pids]));
  }

  report(
    drops: Float64Array | undefined,
  ): Pick<DescrambleReport, keyof PacketCounts | 'services' | 'pids' | 'explanations' | 'badSections'> {
    const pids = [...this.seenPids]
      .sort((a, b) => a - b)
      .map((pid) => ({
        pid,
        ...this.countsOf(pid),
        drops: drops?.[pid] ?? 0,
        transportErrors: this.transportErrors[pid],
      }));
    const services = [...this.pidsOfService].map(([serviceId, members]) => ({
      serviceId,
      ...sum([...members].map((pid) => this.countsOf(pid))),
      pids: [...members],
    }));
    const explanations = {};
    for (const [name, text] of this.explanations) withExplanation(explanations, text, name);
    return {
      ...sum([...pids, { packets: this.otherPackets, descrambled: 0, stillScrambled: 0, reasons: {} }]),
      explanations,
      services,
      pids,
      badSections: this.badSections,
    };
  }

  private countsOf(pid: number): PacketCounts {
    const reasons = Object.fromEntries(this.refusals.get(pid) ?? []);
    const stillScrambled = Object.values(reasons).reduce((total, count) => total + count, 0);
    return { packets: this.packets[pid], descrambled: this.descrambled[pid], stillScrambled, reasons };
  }
}
