import type { IpPlatform } from '../../tables/si/int.js';

/** What was left out of the pcap, by reason. docs/reference/reports.md explains each. */
export interface PcapDrops {
  noFullHeader: number;
  malformed: number;
  notIp: number;
  incomplete: number;
  badCrc: number;
  badLength: number;
  test: number;
  unknownExtension: number;
  rohc: number;
  otherService: number;
}

export const noDrops = (): PcapDrops => ({
  noFullHeader: 0,
  malformed: 0,
  notIp: 0,
  incomplete: 0,
  badCrc: 0,
  badLength: 0,
  test: 0,
  unknownExtension: 0,
  rohc: 0,
  otherService: 0,
});

/** The packets that share protocol, addresses and ports. */
export interface IpFlow {
  protocol: number;
  source: string;
  destination: string;
  /** Null unless the packets start with a UDP or TCP header. */
  sourcePort: number | null;
  destinationPort: number | null;
  packets: number;
  bytes: number;
}

/** A PID that carries ULE. */
export interface UleStream {
  pid: number;
  /** The first that applies: the PMT, the INT, an IP packet in an SNDU whose CRC holds, or the `pids` option. */
  foundBy: 'pmt' | 'int' | 'crc' | 'option';
  /** Those with a good CRC. */
  sndus: number;
  /** TS packets that could not be read. */
  errorPackets: number;
  scrambledPackets: number;
}

export interface PcapReport {
  container: 'tlv' | 'ts';
  /** IP packets written, and their bytes. */
  packets: number;
  bytes: number;
  /** Those of them whose headers were compressed. */
  restored: number;
  /** Those of them whose MMTP payload is scrambled. */
  scrambled: number;
  /** Where the date of the packets comes from. With null, their times count from 1970. */
  clock: 'ntp' | 'tot' | null;
  /** Of the first and the last packet, in ISO 8601. */
  start: string;
  end: string;
  /** How often a continuity counter or a context's sequence number jumped. */
  gaps: number;
  dropped: PcapDrops;
  /** The largest first. */
  flows: IpFlow[];
  /** Packets written of flows that came too late for the list. */
  unlistedPackets: number;
  uleStreams: UleStream[];
  /** What the INT says. */
  platforms: IpPlatform[];
}
