/** What `dird check` reports. Later releases may add fields. */

/** What a recording is in a word. 'scrambled' goes before 'damaged' where it is both. */
export type CheckVerdict = 'sound' | 'scrambled' | 'damaged' | 'unreadable';

/**
 * 'scrambled' and 'error' count packets that are still scrambled or have a transport error. 'drop' counts breaks of a
 * continuity counter, 'garbage' the PES or MFU headers that a wrong key has ruined, 'junk' the bytes between packets,
 * and 'badTable' the damaged sections.
 */
export type FaultKind = 'scrambled' | 'drop' | 'error' | 'garbage' | 'junk' | 'badTable';

/** Faults of one kind that follow closely on each other. */
export interface FaultSpan {
  /** What is wrong. */
  kind: FaultKind;
  /** How many faults there are, in the unit of their kind. */
  count: number;
  /** The first of them, in seconds from the start of the recording. */
  from: number;
  /** The last of them, in seconds from the start of the recording. */
  to: number;
  /** The first of them, in packets from the start. */
  packet: number;
  /** The PIDs that are hit, and at most 16 of them. */
  pids: number[];
}

/** Faults that follow closely on each other, and what was on air then. */
export interface Incident extends FaultSpan {
  /** When it was on air, in ISO 8601. Null if the stream does not tell the time. */
  time: string | null;
  /** The programme that was on, and how many seconds into it. Null if the stream does not say. */
  programme: { serviceId: number; eventId: number; name: string | null; seconds: number } | null;
}

/** What `dird check` has found in a recording that it could read. */
export interface Findings {
  /** The result in a word. */
  verdict: CheckVerdict;
  /** The kind of stream. With 'tlv', a packet_id stands wherever a TS has a PID. */
  container: 'ts' | 'tlv';
  /** How many packets it has. */
  packets: number;
  /** When its first packet was on air, in ISO 8601. Null if the stream does not tell the time. */
  start: string | null;
  /** How long it lasts, with the time that is missing from it. Null if it has no clock. */
  seconds: number | null;
  /** Whether it has nothing but null packets. */
  isEmpty: boolean;
  /** The total of each kind of fault. */
  counts: Record<FaultKind, number>;
  /** Where the faults are, in order. At most 200 of each kind are listed. */
  incidents: Incident[];
}

export const INCIDENT_LIMIT = 200;
const PID_LIMIT = 16;
/** Faults no further apart than this are one incident. */
const JOINING_SECONDS = 2;

/** A point of the recording, in seconds and in packets from its start. */
export interface StreamPosition {
  seconds: number;
  packet: number;
}

/** Counts faults, and joins those that follow closely on each other. */
export class FaultLog {
  readonly counts: Findings['counts'] = { scrambled: 0, drop: 0, error: 0, garbage: 0, junk: 0, badTable: 0 };
  private readonly byKind = new Map<FaultKind, FaultSpan[]>();

  get spans(): FaultSpan[] {
    return [...this.byKind.values()].flat().sort((a, b) => a.packet - b.packet);
  }

  add(kind: FaultKind, { seconds, packet }: StreamPosition, pid: number | undefined, count = 1): void {
    this.counts[kind] += count;
    const spans = this.byKind.get(kind) ?? [];
    let span = spans.at(-1);
    if (!span || seconds - span.to > JOINING_SECONDS) {
      if (spans.length === INCIDENT_LIMIT) return;
      spans.push((span = { kind, count: 0, from: seconds, to: seconds, packet, pids: [] }));
      this.byKind.set(kind, spans);
    }
    span.count += count;
    span.from = Math.min(span.from, seconds);
    span.to = Math.max(span.to, seconds);
    if (pid !== undefined && span.pids.length < PID_LIMIT && !span.pids.includes(pid)) span.pids.push(pid);
  }
}
