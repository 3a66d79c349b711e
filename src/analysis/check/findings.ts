/** What `dird check` reports. Later releases may add fields. */

export type Verdict = 'sound' | 'scrambled' | 'damaged' | 'unreadable';

/** 'garbage' counts PES or MFU headers that are none, and 'junk' the bytes between packets. The others count packets or breaks. */
export type FaultKind = 'scrambled' | 'drop' | 'error' | 'garbage' | 'junk' | 'badTable';

/** Faults of one kind that follow closely on each other. */
export interface Stretch {
  kind: FaultKind;
  count: number;
  /** Seconds from the start of the recording. */
  from: number;
  to: number;
  /** The first of them, in packets from the start. */
  packet: number;
  pids: number[];
}

export interface Incident extends Stretch {
  /** When it was on air, if the stream tells the time. */
  time: string | null;
  /** The programme that was on, and how many seconds into it. */
  programme: { serviceId: number; eventId: number; name: string | null; seconds: number } | null;
}

export interface Findings {
  verdict: Verdict;
  /** With 'tlv', a packet_id stands wherever a TS has a PID. */
  container: 'ts' | 'tlv';
  packets: number;
  start: string | null;
  seconds: number | null;
  /** It has nothing but null packets. */
  isEmpty: boolean;
  counts: Record<FaultKind, number>;
  /** In order, and at most INCIDENT_LIMIT of each kind. */
  incidents: Incident[];
}

export const INCIDENT_LIMIT = 200;
const PID_LIMIT = 16;
/** Faults no further apart than this are one incident. */
const JOINING_SECONDS = 2;

export interface Place {
  seconds: number;
  packet: number;
}

export class FaultLog {
  readonly counts: Findings['counts'] = { scrambled: 0, drop: 0, error: 0, garbage: 0, junk: 0, badTable: 0 };
  private readonly byKind = new Map<FaultKind, Stretch[]>();

  get stretches(): Stretch[] {
    return [...this.byKind.values()].flat().sort((a, b) => a.packet - b.packet);
  }

  add(kind: FaultKind, { seconds, packet }: Place, pid: number | undefined, count = 1): void {
    this.counts[kind] += count;
    const stretches = this.byKind.get(kind) ?? [];
    let stretch = stretches.at(-1);
    if (!stretch || seconds - stretch.to > JOINING_SECONDS) {
      if (stretches.length === INCIDENT_LIMIT) return;
      stretches.push((stretch = { kind, count: 0, from: seconds, to: seconds, packet, pids: [] }));
      this.byKind.set(kind, stretches);
    }
    stretch.count += count;
    stretch.from = Math.min(stretch.from, seconds);
    stretch.to = Math.max(stretch.to, seconds);
    if (pid !== undefined && stretch.pids.length < PID_LIMIT && !stretch.pids.includes(pid))
      stretch.pids.push(pid);
  }
}
