/** What each PID or packet_id carries, for the report of `dird inspect`. */
import { hexNumber } from '../../../util/bytes.js';
import { grouped } from '../../../messages/numbers.js';
import type { InspectedService, Inspection } from '../../../analysis/inspect/inspection.js';
import { CAT_PID, NULL_PID, PAT_PID } from '../../../mpegts/constants.js';
import { translate } from '../../locale/translate.js';
import { padStart } from '../../locale/width.js';
import { pidName as hex } from '../../summary.js';

const STREAM_TYPES: Partial<Record<number, string>> = {
  0x01: 'MPEG-1 video',
  0x02: 'MPEG-2 video',
  0x03: 'MPEG-1 audio',
  0x04: 'MPEG-2 audio',
  0x06: 'captions or PES data',
  0x0d: 'data carousel',
  0x0f: 'AAC audio',
  0x11: 'AAC audio',
  0x1b: 'H.264 video',
  0x24: 'H.265 video',
};
/** The stream type that says the same as an asset type. */
const ASSET_TYPES: Partial<Record<string, number>> = { hev1: 0x24, hvc1: 0x24, mp4a: 0x11, aapp: 0x0d };
/** STD-B60 table 4-11 */
const FIXED_PACKET_IDS: [number, string][] = [
  [0x0000, 'PA message'],
  [0x0001, 'CA message'],
  [0x8000, 'MH-EIT'],
  [0x8001, 'MH-AIT'],
  [0x8002, 'MH-BIT'],
  [0x8003, 'MH-SDTT'],
  [0x8004, 'MH-SDT'],
  [0x8005, 'MH-TOT'],
  [0x8006, 'MH-CDT'],
];
const FIXED_PIDS: [number, string][] = [
  [PAT_PID, 'PAT'],
  [CAT_PID, 'CAT'],
  [0x10, 'NIT'],
  [0x11, 'SDT'],
  [0x12, 'EIT'],
  [0x14, 'TOT'],
  [0x1e, 'DIT'],
  [0x1f, 'SIT'],
  [0x23, 'SDTT'],
  [0x24, 'BIT'],
  [0x26, 'M-EIT'],
  [0x27, 'L-EIT'],
  [0x28, 'SDTT'],
  [0x29, 'CDT'],
  [NULL_PID, 'null'],
];

export function streamKind({
  streamType,
  assetType,
  textKind,
  resolution,
}: InspectedService['streams'][number]): string {
  if (textKind) return translate(textKind === 'captions' ? 'captions' : 'superimposed text');
  const name = STREAM_TYPES[ASSET_TYPES[assetType ?? ''] ?? streamType];
  const kind = name ? translate(name) : (assetType ?? translate(`stream type 0x${hexNumber(streamType, 2)}`));
  return resolution ? `${kind}, ${resolution}` : kind;
}

export function pidLines({ pids, services, caSystems, container }: Inspection): string[] {
  const roles = new Map(
    container === 'ts' ? FIXED_PIDS : FIXED_PACKET_IDS.map(([id, role]) => [id, translate(role)]),
  );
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
    row('PID', ['packets', 'scrambled', 'drops', 'errors'].map(translate), translate('content')),
    ...pids.map(({ pid, packets, scrambled, drops, transportErrors }) =>
      row(hex(pid), [packets, scrambled, drops, transportErrors].map(grouped), roles.get(pid) ?? ''),
    ),
  ];
}
