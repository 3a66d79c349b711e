/** What `dird remux --pcap` tells a person. */
import { hexNumber } from '../../../util/bytes.js';
import { grouped } from '../../../messages/numbers.js';
import { counted, printable } from '../../../util/text.js';
import type { IpFlow, PcapDrops, PcapReport, UleStream } from '../../../remux/pcap/report.js';
import { Protocol } from '../../../mmt/ip/packet.js';
import type { IntTarget, IpPlatform, StreamLocation } from '../../../tables/si/int.js';
import { pidName } from '../../summary.js';

/** Of each list. The JSON has them all. */
const LINE_LIMIT = 10;

const PROTOCOLS: Partial<Record<number, string>> = {
  [Protocol.icmp]: 'ICMP',
  [Protocol.tcp]: 'TCP',
  [Protocol.udp]: 'UDP',
  [Protocol.icmpv6]: 'ICMPv6',
};

const DROPS: Record<keyof PcapDrops, (packets: string) => string> = {
  noFullHeader: (packets) => `Left out ${packets} for which no full IP header came.`,
  malformed: (packets) => `Left out ${packets} with a malformed header.`,
  notIp: (packets) => `Left out ${packets} of other protocols than IP.`,
  incomplete: (packets) => `Left out ${packets} of which a part is missing.`,
  badCrc: (packets) => `Left out ${packets} with a wrong CRC.`,
  badLength: (packets) => `Left out ${packets} with a wrong length or pointer.`,
  test: (packets) => `Left out ${packets} sent only as a test.`,
  unknownExtension: (packets) => `Left out ${packets} with an unknown extension header.`,
  rohc: (packets) => `Left out ${packets} compressed with ROHC, which dird does not restore.`,
  otherService: (packets) => `Left out ${packets} outside the chosen services.`,
};

const hex = (value: number, digits: number): string => `0x${hexNumber(value, digits)}`;

function capped(lines: string[]): string[] {
  if (lines.length <= LINE_LIMIT) return lines;
  return [
    ...lines.slice(0, LINE_LIMIT),
    `  ${grouped(lines.length - LINE_LIMIT)} more are listed by --json.`,
  ];
}

function endpoint(address: string, port: number | null): string {
  if (port === null) return address;
  return address.includes(':') ? `[${address}]:${port}` : `${address}:${port}`;
}

function flowLine(flow: IpFlow): string {
  const protocol = PROTOCOLS[flow.protocol] ?? `IP/${flow.protocol}`;
  const path = `${protocol} ${endpoint(flow.source, flow.sourcePort)} > ${endpoint(flow.destination, flow.destinationPort)}`;
  return `  Flow ${path} has ${counted(flow.packets, 'packet')}.`;
}

function uleLines({ pid, sndus, errorPackets, scrambledPackets }: UleStream): string[] {
  const name = pidName(pid);
  return [
    `PID ${name} carries ${counted(sndus, 'packet')} of ULE.`,
    errorPackets > 0 && `ULE on PID ${name} has ${counted(errorPackets, 'error packet')}.`,
    scrambledPackets > 0 &&
      `PID ${name} has ${counted(scrambledPackets, 'packet')} still scrambled. Run dird descramble first.`,
  ].filter((line) => line !== false);
}

function targetText(target: IntTarget): string {
  if (target.type === 'ip')
    return target.source ? `${target.source} > ${target.destination}` : target.destination;
  return target.type === 'mac' ? target.address : `${hex(target.tag & 0xff, 2)}:${target.data}`;
}

function locationLine(targets: IntTarget[], at: StreamLocation): string {
  const whom = targets.map(targetText).join(', ') || '*';
  return `  Packets for ${whom} are in component ${hex(at.componentTag, 2)} of service ${at.serviceId}, in TS ${hex(at.transportStreamId, 4)}.`;
}

/** What an INT says of one platform. */
export function platformLines({ platformId, name, locations, entries }: IpPlatform): string[] {
  const title = hex(platformId, 6) + (name ? ` (${printable(name)})` : '');
  // An entry without a location of its own has the platform's.
  const lines = (entries.length > 0 ? entries : [{ targets: [], locations }]).flatMap((entry) =>
    (entry.locations.length > 0 ? entry.locations : locations).map((at) => locationLine(entry.targets, at)),
  );
  return [`The INT announces IP platform ${title}.`, ...capped(lines)];
}

export function pcapSummary(report: PcapReport): string[] {
  const { restored, scrambled, unlistedPackets, gaps, dropped } = report;
  return [
    `Wrote ${counted(report.packets, 'packet')} of IP, with ${counted(report.bytes, 'byte')}.`,
    ...capped(report.flows.map(flowLine)),
    unlistedPackets > 0 && `  Further flows have ${counted(unlistedPackets, 'packet')}.`,
    restored > 0 && `Restored the compressed headers of ${counted(restored, 'packet')}.`,
    report.clock
      ? `Packet times run from ${report.start} to ${report.end}.`
      : 'The stream gives no date, so packet times count from 1970.',
    ...capped(report.uleStreams.flatMap(uleLines)),
    ...report.platforms.flatMap(platformLines),
    scrambled > 0 &&
      `The payload of ${counted(scrambled, 'packet')} is scrambled. To read it, run dird descramble first.`,
    gaps > 0 && `Packets are missing from the input: ${counted(gaps, 'drop')}.`,
    ...(Object.keys(DROPS) as (keyof PcapDrops)[]).map(
      (reason) => dropped[reason] > 0 && DROPS[reason](counted(dropped[reason], 'packet')),
    ),
  ].filter((line) => line !== false);
}
