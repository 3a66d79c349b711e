/** What the continuity monitors of TS and TLV have in common. */

/** A packet does not follow on from the one at position `from`. */
export interface Jump {
  kind: 'counter' | 'clock';
  from: number;
  /** How many lost packets would explain it. */
  lost: number;
}

export interface Continuity {
  /** Breaks of the counter that the stream did not announce, for each PID or packet_id. */
  readonly drops: Float64Array;
  /** What was wrong with the last packet that did not follow on. */
  readonly jumps: readonly Jump[];
  /** How long the stream has lasted by its own clock, without the jumps of that. */
  readonly seconds: number;
  lastPositionOf(pid: number): number;
}
