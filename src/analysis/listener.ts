import type { Section } from '../mpegts/section.js';

/** Hears what a StreamAnalyser finds, in the order of the stream. In MMT/TLV a packet_id stands for a `pid`. */
export interface AnalysisListener {
  /** Whether the EIT schedule is left unread. */
  readonly skipsSchedule?: boolean;
  /** Whether a TS's counters and PCR are left unread, for a listener that needs neither its drops nor its length. */
  readonly skipsContinuity?: boolean;
  /** Packets follow that lie back to back. */
  onRun?(): void;
  /** A packet has a transport error. */
  onError?(pid: number): void;
  onScrambled?(pid: number, packets: number): void;
  /** A break of the counter that the packet does not announce. Positions count packets. */
  onDrop?(pid: number, previousPosition: number): void;
  /** A PCR, or an NTP time in the same form. */
  onClock?(pid: number, pcr: number): void;
  /** A section is damaged. One of TLV-SI has no `pid`. */
  onBadSection?(pid: number | undefined): void;

  /** TS: a clear packet, whose sync byte is at `at`, starts a PES or a section. */
  onUnitStart?(pid: number, bytes: Buffer, at: number): void;
  /** TS: a good section of the long form. */
  onSection?(pid: number, section: Section): void;
  /** TS: `section` has changed the PAT, a PMT or the CAT. */
  onTables?(pid: number, section: Section): void;
  /** TS: a DIT says that the recorder was paused or switched here. */
  onPause?(): void;

  /** MMT: a packet is marked as clear, and its MFU headers are none. */
  onGarbage?(packetId: number): void;
  /** MMT: a PLT or an MP table has come for the first time, or with `isChange` has changed in more than its times. */
  onPackages?(packetId: number, isChange: boolean): void;
  /** MMT: the CA table has come or changed. It is told only to a listener that has `onPackages`. */
  onCaTable?(): void;
}
