/** What `dird remux --pcap` tells a person. */
import { hexNumber } from '../../../util/bytes.js';
import { printable } from '../../../util/text.js';
import type { IpFlow, PcapDrops, PcapReport, UleStream } from '../../../remux/pcap/report.js';
import { Protocol } from '../../../mmt/ip/packet.js';
import type { IntTarget, IpPlatform, StreamLocation } from '../../../tables/si/int.js';
import { pidName } from '../../summary.js';
import { message, type Message, type MessageCode } from '../../../messages/message.js';

/** How many lines of each list are shown. The JSON has them all. */
const LINE_LIMIT = 10;

const PROTOCOLS: Partial<Record<number, string>> = {
  [Protocol.icmp]: 'ICMP',
  [Protocol.tcp]: 'TCP',
  [Protocol.udp]: 'UDP',
  [Protocol.icmpv6]: 'ICMPv6',
};

const DROPS = {
  noFullHeader: 'leftOutWithoutFullHeader',
  malformed: 'leftOutMalformed',
  notIp: 'leftOutNotIp',
  incomplete: 'leftOutIncomplete',
  badCrc: 'leftOutBadCrc',
  badLength: 'leftOutBadLength',
  test: 'leftOutTest',
  unknownExtension: 'leftOutUnknownExtension',
  rohc: 'leftOutRohc',
  otherService: 'leftOutOtherService',
} as const satisfies Record<keyof PcapDrops, MessageCode>;

const hex = (value: number, digits: number): string => `0x${hexNumber(value, digits)}`;

function capped(lines: Message[]): Message[] {
  if (lines.length <= LINE_LIMIT) return lines;
  return [...lines.slice(0, LINE_LIMIT), message('moreListedInJson', { count: lines.length - LINE_LIMIT })];
}

function endpoint(address: string, port: number | null): string {
  if (port === null) return address;
  return address.includes(':') ? `[${address}]:${port}` : `${address}:${port}`;
}

function flowLine(flow: IpFlow): Message {
  const protocol = PROTOCOLS[flow.protocol] ?? `IP/${flow.protocol}`;
  const path = `${protocol} ${endpoint(flow.source, flow.sourcePort)} > ${endpoint(flow.destination, flow.destinationPort)}`;
  return message('pcapFlow', { flow: path, count: flow.packets });
}

function uleLines({ pid, sndus, errorPackets, scrambledPackets }: UleStream): Message[] {
  const name = pidName(pid);
  return [
    message('uleCarried', { pid: name, count: sndus }),
    errorPackets > 0 && message('uleHasErrors', { pid: name, count: errorPackets }),
    scrambledPackets > 0 && message('uleLeftScrambled', { pid: name, count: scrambledPackets }),
  ].filter((line) => line !== false);
}

function targetText(target: IntTarget): string {
  if (target.type === 'ip')
    return target.source ? `${target.source} > ${target.destination}` : target.destination;
  return target.type === 'mac' ? target.address : `${hex(target.tag & 0xff, 2)}:${target.data}`;
}

function locationLine(targets: IntTarget[], at: StreamLocation): Message {
  return message('ipPlatformLocation', {
    targets: targets.map(targetText).join(', ') || '*',
    componentTag: hex(at.componentTag, 2),
    serviceId: at.serviceId,
    transportStreamId: hex(at.transportStreamId, 4),
  });
}

/** What an INT says of one platform. */
export function platformLines({ platformId, name, locations, entries }: IpPlatform): Message[] {
  const title = hex(platformId, 6) + (name ? ` (${printable(name)})` : '');
  // An entry without a location of its own has the platform's.
  const lines = (entries.length > 0 ? entries : [{ targets: [], locations }]).flatMap((entry) =>
    (entry.locations.length > 0 ? entry.locations : locations).map((at) => locationLine(entry.targets, at)),
  );
  return [message('ipPlatformAnnounced', { platform: title }), ...capped(lines)];
}

export function pcapSummary(report: PcapReport): Message[] {
  const { restored, scrambled, unlistedPackets, gaps, dropped } = report;
  return [
    message('pcapWritten', { packets: report.packets, bytes: report.bytes }),
    ...capped(report.flows.map(flowLine)),
    unlistedPackets > 0 && message('pcapFurtherFlows', { count: unlistedPackets }),
    restored > 0 && message('pcapHeadersRestored', { count: restored }),
    report.clock
      ? message('pcapTimes', { start: report.start, end: report.end })
      : message('pcapWithoutDate'),
    ...capped(report.uleStreams.flatMap(uleLines)),
    ...report.platforms.flatMap(platformLines),
    scrambled > 0 && message('pcapPayloadScrambled', { count: scrambled }),
    gaps > 0 && message('pcapInputHasDrops', { count: gaps }),
    ...(Object.keys(DROPS) as (keyof PcapDrops)[]).map(
      (reason) => dropped[reason] > 0 && message(DROPS[reason], { count: dropped[reason] }),
    ),
  ].filter((line) => line !== false);
}
