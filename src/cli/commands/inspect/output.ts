import { hexNumber } from '../../../util/bytes.js';
import { counted, formatDuration } from '../../../util/text.js';
import { AES_CAMELLIA_CIPHERS } from '../../../descrambler/aes-camellia-key.js';
import {
  isNoPid,
  type InspectedProgramme,
  type InspectedService,
  type Inspection,
} from '../../../analysis/inspect/inspection.js';
import type { ControlDescriptor } from '../../../tables/descriptor-table.js';
import { pidLines, streamKind } from './pids.js';
import { genreName } from '../../locale/genre.js';
import { finished, inLocale, localised, translate } from '../../locale/translate.js';
import { platformLines } from '../remux/pcap-summary.js';
import { damageLines, pidName as hex } from '../../summary.js';

const COPY_RULES = ['copy freely', 'copying is up to the operator', 'copy one generation', 'copy never'];

const indent = (lines: string[]): string[] => lines.map((line) => `  ${line}`);
const FORMS = { full: '', partial: ', a partial TS', 'one-seg': ', one-seg' };

function controlLines(control: ControlDescriptor): string[] {
  switch (control.type) {
    case 'ca':
    case 'accessControl':
    case 'conditionalPlayback':
      return [
        `${translate(control.type === 'conditionalPlayback' ? 'Conditional playback, system' : 'CA system')} ${hex(control.caSystemId)}: ${isNoPid(control.pid) ? translate('no ECM') : `PID ${hex(control.pid)}`}`,
      ];
    case 'caEmmTs':
      return [
        localised`EMMs of system ${hex(control.caSystemId)} are on stream ${hex(control.transportStreamId)} of network ${hex(control.originalNetworkId)}, for ${control.powerSupplyMinutes} min`,
      ];
    case 'caContractInfo':
      return [
        localised`Contract unit ${control.caUnitId} of system ${hex(control.caSystemId)} ${control.feeName}`,
      ];
    case 'caService':
      return [
        localised`Messages of broadcaster ${control.broadcaster}, grace period ${control.messageControl}, for services: ${control.serviceIds.join(', ') || 'none'}`,
      ];
    case 'copyControl':
      return [localised`Copy control: ${COPY_RULES[control.recordingControl]}`];
    case 'contentAvailability':
      return [
        localised`Content availability: output ${control.encryptionMode ? 'need not be' : 'must be'} protected, retention state ${control.retentionState}`,
      ];
    case 'parentalRating':
      return control.ratings.map(
        ({ country, rating, minimumAge }) =>
          localised`Parental rating (${country}): ${minimumAge === null ? `code ${rating}` : `from age ${minimumAge}`}`,
      );
    case 'emergency':
      return control.warnings.map(
        ({ serviceId, started, signalLevel, areaCodes }) =>
          localised`EMERGENCY warning ${started ? 'on air' : 'ended'} for service ${serviceId}, class ${signalLevel + 1}, areas: ${areaCodes.map((code) => hexNumber(code, 3)).join(', ') || 'none'}`,
      );
    case 'linkage':
      return [localised`Link of type ${control.linkageType} to service ${control.serviceId}`];
    case 'scrambling':
      return [
        localised`Cipher: ${AES_CAMELLIA_CIPHERS.at(control.mode) ?? `number ${control.mode}`}${control.layer ? `, at the ${control.layer.toUpperCase()} layer` : ''}`,
      ];
  }
}

function allControlLines(control: readonly ControlDescriptor[]): string[] {
  return [...new Set(control.flatMap(controlLines))];
}

const oneLine = (text: string): string => text.replaceAll('\n', ' ');

function formatLines({ genres, video, audios, captions }: InspectedProgramme): string[] {
  const line = (label: string, parts: string[]): string[] =>
    parts.length > 0 ? [`${translate(label)}: ${parts.join(', ')}`] : [];
  const named = genres.filter(({ names }) => names.length > 0);
  return [
    ...line(
      'Genre',
      named.map(({ names }) => names.map(genreName).join(' / ')),
    ),
    ...line(
      'Video',
      [
        video?.type,
        video?.resolution,
        video?.aspect,
        video?.frameRate ? `${video.frameRate} Hz` : null,
        video?.transfer,
      ].flatMap((part) => part ?? []),
    ),
    ...audios.flatMap(({ mode, langs, samplingRate, text }) =>
      line(
        'Audio',
        [
          translate(mode ?? ''),
          langs.join(' + '),
          samplingRate > 0 ? `${samplingRate / 1000} kHz` : '',
          oneLine(text),
        ].filter(Boolean),
      ),
    ),
    ...line(
      'Captions',
      captions.flatMap(({ langs }) => langs),
    ),
  ];
}

function programmeLines(programme: InspectedProgramme): string[] {
  const { start, seconds, name, eventId, control } = programme;
  const when = start?.slice(0, 16).replace('T', ' ') ?? 'undecided';
  return [
    localised`${when}  ${seconds === null ? '?' : Math.round(seconds / 60)} min  ${oneLine(name ?? '')}${eventId ? `  (event ${eventId})` : ''}`,
    ...indent([...formatLines(programme), ...allControlLines(control)]),
  ];
}

function serviceLines(
  { serviceId, name, paid, pmtPid, pcrPid, control, streams, programmes }: InspectedService,
  isTlv: boolean,
): string[] {
  const onAir = programmes.filter(({ slot }) => slot !== 'schedule');
  const place = isTlv
    ? streams.length > 0
      ? 'MMT package'
      : 'no MP table'
    : pmtPid === null
      ? 'not in the PAT'
      : `PMT ${hex(pmtPid)}${pcrPid === null ? translate(', absent') : ''}`;
  return [
    '',
    localised`Service ${serviceId}${name ? `  ${name}` : ''}  (${place}${paid ? ', pay service' : ''})`,
    ...indent([
      ...allControlLines(control),
      ...streams.map((stream) =>
        [hex(stream.pid), streamKind(stream), ...allControlLines(stream.control)].join('  '),
      ),
      ...onAir.flatMap(programmeLines),
      ...(programmes.length > onAir.length
        ? [
            localised`${counted(programmes.length - onAir.length, 'more programme')} in the schedule; see "dird guide"`,
          ]
        : []),
    ]),
  ];
}

export function inspectionLines(inspection: Inspection): string[] {
  const {
    packets,
    packetSize,
    transportStreamId,
    firstTime,
    lastTime,
    networks,
    broadcasters,
    services,
    caSystems,
    control,
  } = inspection;
  const isTlv = packetSize === null;
  const pidList = (list: number[]): string => list.map(hex).join(', ') || 'none';
  return finished([
    localised`${counted(packets, 'packet')} of ${packetSize === null ? 'MMT/TLV' : `${packetSize} bytes`}${transportStreamId === null ? '' : isTlv ? `, TLV stream ${hex(transportStreamId)}` : `, transport stream ${hex(transportStreamId)}`}${FORMS[inspection.form]}${inspection.region === 'brazil' ? ', ISDB-Tb' : ''}`,
    ...damageLines(inspection).map(inLocale),
    ...(inspection.start === null ? [] : [localised`Start: ${inspection.start}`]),
    ...(inspection.seconds === null ? [] : [localised`Length: ${formatDuration(inspection.seconds)}`]),
    ...(inspection.discontinuities > 0
      ? [localised`Paused or switched ${counted(inspection.discontinuities, 'time')}.`]
      : []),
    ...(firstTime === null ? [] : [localised`Time: ${firstTime} to ${lastTime ?? ''}`]),
    ...networks.flatMap((network) => [
      localised`Network ${hex(network.networkId)}  ${network.name ?? ''}  (${isTlv ? counted(network.transportStreams.length, 'TLV stream') : counted(network.transportStreams.length, 'transport stream')})`,
      ...indent(allControlLines(network.control)),
    ]),
    ...inspection.platforms.flatMap(platformLines).map((line) => translate(line)),
    ...inspection.addressMap.map(
      ({ serviceId, source, destination }) =>
        localised`Service ${serviceId} is sent from ${source} to ${destination}`,
    ),
    ...broadcasters.map(({ broadcasterId, name }) =>
      localised`Broadcaster ${broadcasterId}  ${name ?? ''}`.trimEnd(),
    ),
    ...caSystems.map(
      ({ caSystemId, ecmPids, emmPids }) =>
        localised`CA system ${hex(caSystemId)}  ECM PIDs: ${pidList(ecmPids)}  EMM PIDs: ${pidList(emmPids)}`,
    ),
    ...allControlLines(control.filter((descriptor) => !('pid' in descriptor))),
    ...services.flatMap((service) => serviceLines(service, isTlv)),
    '',
    ...pidLines(inspection),
  ]);
}
