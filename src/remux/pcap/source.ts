import { DirdError } from '../../util/errors.js';
import type { PacketFormat } from '../../mpegts/framing.js';
import { message } from '../../messages/message.js';
import type { PcapReport } from './report.js';

export interface PcapOptions {
  /** Keep only the packets of these services. */
  services?: readonly number[];
  /** Read only these PIDs of a TS. */
  pids?: readonly number[];
}

export type SourceReport = Pick<
  PcapReport,
  'container' | 'restored' | 'scrambled' | 'clock' | 'gaps' | 'dropped' | 'uleStreams' | 'platforms'
>;

/** Takes the IP packets out of one kind of stream, and writes them into a PcapFile. */
export interface IpSource {
  feedRun(bytes: Buffer, start: number, end: number, format: PacketFormat): void;
  /** Delivers what still waits. */
  end(): SourceReport;
  /** After `end`: why no packet came, with the cure. */
  explainNothing(): DirdError;
}

/** The error for `wanted` services that have no IP packet, in a stream whose tables list others. */
export function noneOfService(wanted: readonly number[], listed: readonly number[]): DirdError {
  return new DirdError(message('noIpPacketOfService', { wanted, listed: listed.slice(0, 32) }));
}
