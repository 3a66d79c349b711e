import { formatDuration } from '../../../util/text.js';
import {
  type InspectedProgramme,
  type InspectedService,
  type Inspection,
} from '../../../analysis/inspect/inspection.js';
import { pidLines, streamKind } from './pids.js';
import { genreName } from '../../locale/genre.js';
import { inLocale, localText } from '../../locale/locale.js';
import { platformLines } from '../remux/pcap-summary.js';
import { damageLines, pidName as hex } from '../../summary.js';
import { controlLines, listOrNone } from './descriptors.js';
import { message, type Message, type PlainCode } from '../../../messages/message.js';

const FORMS = { full: '', partial: message('isPartialTs'), 'one-seg': message('isOneSeg') };
/** By their names in the JSON. The other modes are named by numbers, such as 5.1. */
const AUDIO_MODES: Partial<Record<string, Message>> = {
  mono: message('monoAudio'),
  'dual mono': message('dualMonoAudio'),
  stereo: message('stereoAudio'),
};

const indent = (lines: string[]): string[] => lines.map((line) => `  ${line}`);

const oneLine = (text: string): string => text.replaceAll('\n', ' ');

function formatLines({ genres, video, audios, captions }: InspectedProgramme): string[] {
  const line = (label: PlainCode, parts: string[]): string[] =>
    parts.length > 0 ? [`${localText(label)}: ${parts.join(', ')}`] : [];
  const named = genres.filter(({ names }) => names.length > 0);
  return [
    ...line(
      'genreLabel',
      named.map(({ names }) => names.map(genreName).join(' / ')),
    ),
    ...line(
      'videoLabel',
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
        'audioLabel',
        [
          mode === null ? '' : inLocale(AUDIO_MODES[mode] ?? mode),
          langs.join(' + '),
          samplingRate > 0 ? `${samplingRate / 1000} kHz` : '',
          oneLine(text),
        ].filter(Boolean),
      ),
    ),
    ...line(
      'captionsLabel',
      captions.flatMap(({ langs }) => langs),
    ),
  ];
}

function programmeLines(programme: InspectedProgramme): string[] {
  const { start, seconds, name, eventId, control } = programme;
  return [
    localText('inspectedProgramme', {
      start: start?.slice(0, 16).replace('T', ' ') ?? message('startUndecided'),
      minutes: seconds === null ? '?' : Math.round(seconds / 60),
      name: oneLine(name ?? ''),
      event: eventId ? message('programmeEventId', { eventId }) : '',
    }),
    ...indent([...formatLines(programme), ...controlLines(control)]),
  ];
}

/** Where a service's streams are listed, if anywhere. */
function tableOf({ pmtPid, pcrPid, streams }: InspectedService, isTlv: boolean): string | Message {
  if (isTlv) return message(streams.length > 0 ? 'inMmtPackage' : 'withoutMpTable');
  if (pmtPid === null) return message('notInPat');
  return pcrPid === null ? message('pmtAbsent', { pid: hex(pmtPid) }) : `PMT ${hex(pmtPid)}`;
}

function serviceLines(service: InspectedService, isTlv: boolean): string[] {
  const { serviceId, name, paid, control, streams, programmes } = service;
  const onAir = programmes.filter(({ slot }) => slot !== 'schedule');
  return [
    '',
    localText('inspectedService', {
      serviceId,
      name: name ? `  ${name}` : '',
      table: tableOf(service, isTlv),
      payment: paid ? message('isPayService') : '',
    }),
    ...indent([
      ...controlLines(control),
      ...streams.map((stream) =>
        [hex(stream.pid), streamKind(stream), ...controlLines(stream.control)].join('  '),
      ),
      ...onAir.flatMap(programmeLines),
      ...(programmes.length > onAir.length
        ? [localText('moreInSchedule', { count: programmes.length - onAir.length })]
        : []),
    ]),
  ];
}

function headingOf({ packets, packetSize, transportStreamId, form, region }: Inspection): Message {
  const isTlv = packetSize === null;
  return message('inspectedPackets', {
    count: packets,
    form: isTlv ? 'MMT/TLV' : message('byteCount', { count: packetSize }),
    notes: [
      transportStreamId === null
        ? ''
        : message(isTlv ? 'ofTlvStream' : 'ofTransportStream', { id: hex(transportStreamId) }),
      FORMS[form],
      region === 'brazil' ? ', ISDB-Tb' : '',
    ],
  });
}

function timeLines({ start, seconds, discontinuities, firstTime, lastTime }: Inspection): Message[] {
  return [
    start !== null && message('inspectedStart', { time: start }),
    seconds !== null && message('inspectedLength', { duration: formatDuration(seconds) }),
    discontinuities > 0 && message('inspectedDiscontinuities', { count: discontinuities }),
    firstTime !== null && message('inspectedTimes', { first: firstTime, last: lastTime ?? '' }),
  ].filter((line) => line !== false);
}

export function inspectionLines(inspection: Inspection): string[] {
  const { packetSize, networks, platforms, addressMap, broadcasters, services, caSystems, control } =
    inspection;
  const isTlv = packetSize === null;
  return [
    headingOf(inspection),
    ...damageLines(inspection),
    ...timeLines(inspection),
    ...networks.flatMap((network) => [
      message('inspectedNetwork', {
        networkId: hex(network.networkId),
        name: network.name ?? '',
        streams: message(isTlv ? 'tlvStreamCount' : 'transportStreamCount', {
          count: network.transportStreams.length,
        }),
      }),
      ...indent(controlLines(network.control)),
    ]),
    ...platforms.flatMap(platformLines),
    ...addressMap.map(({ serviceId, source, destination }) =>
      message('inspectedAddresses', { serviceId, source, destination }),
    ),
    ...broadcasters.map(({ broadcasterId, name }) =>
      localText('inspectedBroadcaster', { broadcasterId, name: name ?? '' }).trimEnd(),
    ),
    ...caSystems.map(({ caSystemId, ecmPids, emmPids }) =>
      message('inspectedCaSystem', {
        caSystemId: hex(caSystemId),
        ecmPids: listOrNone(ecmPids.map(hex)),
        emmPids: listOrNone(emmPids.map(hex)),
      }),
    ),
    ...controlLines(control.filter((descriptor) => !('pid' in descriptor))),
    ...services.flatMap((service) => serviceLines(service, isTlv)),
    '',
    ...pidLines(inspection),
  ].map(inLocale);
}
