/** What each PID or packet_id carries, for the report of `dird inspect`. */
import { hexNumber } from '../../../util/bytes.js';
import { grouped } from '../../../messages/numbers.js';
import type { InspectedService, Inspection } from '../../../analysis/inspect/inspection.js';
import {
  BIT_PID,
  CAT_PID,
  CDT_PID,
  DIT_PID,
  EIT_PID,
  L_EIT_PID,
  M_EIT_PID,
  NIT_PID,
  NULL_PID,
  PAT_PID,
  SDTT_PID,
  SDT_PID,
  SECOND_SDTT_PID,
  SIT_PID,
  StreamType,
  TOT_PID,
} from '../../../mpegts/constants.js';
import { padStart } from '../../locale/width.js';
import { pidName as hex } from '../../summary.js';
import type { PlainCode } from '../../../messages/message.js';
import { localText } from '../../locale/locale.js';
import { PacketId } from '../../../mmt/constants.js';

const STREAM_TYPES: Partial<Record<number, PlainCode>> = {
  [StreamType.mpeg1Video]: 'carriesMpeg1Video',
  [StreamType.mpeg2Video]: 'carriesMpeg2Video',
  [StreamType.mpeg1Audio]: 'carriesMpeg1Audio',
  [StreamType.mpeg2Audio]: 'carriesMpeg2Audio',
  [StreamType.privatePes]: 'carriesPesData',
  [StreamType.dsmccTypeD]: 'carriesCarousel',
  [StreamType.adts]: 'carriesAac',
  [StreamType.latm]: 'carriesAac',
  [StreamType.h264]: 'carriesH264',
  [StreamType.hevc]: 'carriesHevc',
};
const ASSET_TYPES: Partial<Record<string, PlainCode>> = {
  hev1: 'carriesHevc',
  hvc1: 'carriesHevc',
  mp4a: 'carriesAac',
  aapp: 'carriesCarousel',
};
/** STD-B60 table 4-11 */
const FIXED_PACKET_IDS: [number, string][] = [
  [PacketId.pa, localText('carriesPaMessage')],
  [PacketId.ca, localText('carriesCaMessage')],
  [PacketId.eit, 'MH-EIT'],
  [PacketId.ait, 'MH-AIT'],
  [PacketId.bit, 'MH-BIT'],
  [PacketId.sdtt, 'MH-SDTT'],
  [PacketId.sdt, 'MH-SDT'],
  [PacketId.tot, 'MH-TOT'],
  [PacketId.cdt, 'MH-CDT'],
];
const FIXED_PIDS: [number, string][] = [
  [PAT_PID, 'PAT'],
  [CAT_PID, 'CAT'],
  [NIT_PID, 'NIT'],
  [SDT_PID, 'SDT'],
  [EIT_PID, 'EIT'],
  [TOT_PID, 'TOT'],
  [DIT_PID, 'DIT'],
  [SIT_PID, 'SIT'],
  [SDTT_PID, 'SDTT'],
  [BIT_PID, 'BIT'],
  [M_EIT_PID, 'M-EIT'],
  [L_EIT_PID, 'L-EIT'],
  [SECOND_SDTT_PID, 'SDTT'],
  [CDT_PID, 'CDT'],
  [NULL_PID, 'null'],
];
const COUNT_COLUMNS = ['packetsColumn', 'scrambledColumn', 'dropsColumn', 'errorsColumn'] as const;

export function streamKind({
  streamType,
  assetType,
  textKind,
  resolution,
}: InspectedService['streams'][number]): string {
  if (textKind) return localText(textKind === 'captions' ? 'carriesCaptions' : 'carriesSuperimposedText');
  const code = ASSET_TYPES[assetType ?? ''] ?? STREAM_TYPES[streamType];
  const kind = code
    ? localText(code)
    : (assetType ?? localText('carriesOtherStreamType', { streamType: hexNumber(streamType, 2) }));
  return resolution ? `${kind}, ${resolution}` : kind;
}

export function pidLines({ pids, services, caSystems, container }: Inspection): string[] {
  const roles = new Map(container === 'ts' ? FIXED_PIDS : FIXED_PACKET_IDS);
  for (const { pcrPid, pmtPid } of services) {
    if (pcrPid !== null && pcrPid !== NULL_PID) roles.set(pcrPid, 'PCR');
    if (pmtPid !== null && container === 'ts') roles.set(pmtPid, 'PMT');
    else if (pmtPid) roles.set(pmtPid, 'MPT');
  }
  for (const stream of services.flatMap(({ streams }) => streams)) roles.set(stream.pid, streamKind(stream));
  for (const { ecmPids, emmPids } of caSystems) {
    for (const pid of ecmPids) roles.set(pid, 'ECM');
    for (const pid of emmPids) roles.set(pid, 'EMM');
  }
  const row = (pid: string, counts: string[], role: string): string =>
    `${pid.padEnd(6)}${counts.map((count) => padStart(count, 13)).join('')}  ${role}`.trimEnd();
  return [
    row(
      'PID',
      COUNT_COLUMNS.map((code) => localText(code)),
      localText('contentColumn'),
    ),
    ...pids.map(({ pid, packets, scrambled, drops, transportErrors }) =>
      row(hex(pid), [packets, scrambled, drops, transportErrors].map(grouped), roles.get(pid) ?? ''),
    ),
  ];
}
