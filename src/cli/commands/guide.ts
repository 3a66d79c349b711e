import { formatTime } from '../../base/broadcast-time.js';
import { systemClock } from '../../base/clock.js';
import { DirdError } from '../../base/errors.js';
import { CutInputError, Input } from '../../base/input.js';
import { someRecordingsAt } from '../../base/recordings.js';
import {
  guideReader,
  guideServices,
  isGuideComplete,
  type GuideService,
} from '../../inspection/guide/guide.js';
import type { GuideProgramme } from '../../inspection/guide/programme.js';
import { inBroadcastOrder } from '../../inspection/guide/broadcast-order.js';
import { xmltvOf } from '../../inspection/guide/xmltv.js';
import { genreNames } from '../../inspection/genres.js';
import type { RegionName } from '../../tables/region.js';
import { ServiceInformation } from '../../tables/si/service-information.js';
import { genreName } from '../locale/genre.js';
import { localised, translate } from '../locale/translate.js';
import { padEnd, padStart } from '../locale/width.js';
import { readWithProgress } from '../reading.js';
import { reportFailure } from '../run.js';
import { printPiece, stopSignal, warn } from '../terminal.js';

export interface GuideFlags {
  json?: boolean;
  xmltv?: boolean;
  region?: RegionName;
  timeout: number;
}

/** A table that nothing announces has this long to turn up: the SDT and the present programme come more often. */
const SETTLING_MS = 3000;

async function read(
  path: string,
  information: ServiceInformation,
  seconds: number,
  signal: AbortSignal,
): Promise<void> {
  const [input, reader] = [await Input.open(path, signal), guideReader(information)];
  const started = systemClock.now();
  let lastNews = { changes: information.changes, time: Infinity };
  await readWithProgress(input, reader, signal, () => {
    const now = systemClock.now();
    if (!input.isLive || input.isStopped) return false;
    if (information.changes !== lastNews.changes) lastNews = { changes: information.changes, time: now };
    if (now - started < seconds * 1000)
      return now - lastNews.time >= SETTLING_MS && isGuideComplete(information);
    if (!isGuideComplete(information))
      warn(`The schedule of ${input.name} was not complete after ${seconds} s. Give a longer --timeout.`);
    return true;
  }).catch((error: unknown) => {
    if (!(error instanceof CutInputError) || reader.bytesRead === 0) throw error;
    process.exitCode = reportFailure('dird', error);
  });
  try {
    reader.end();
  } catch (error) {
    throw error instanceof DirdError ? new DirdError(`${input.name}: ${error.message}`) : error;
  }
}

function* jsonOf(services: readonly GuideService[]): Generator<string> {
  let separator = '[\n';
  for (const service of services) {
    const lines = service.programmes().map((programme) => JSON.stringify(programme));
    if (lines.length === 0) continue;
    yield separator + lines.join(',\n');
    separator = ',\n';
  }
  yield separator === ',\n' ? '\n]\n' : '[]\n';
}

function programmeLine(programme: GuideProgramme, { region }: GuideService): string {
  const { startAt, duration, eventId, name = '', genres = [], relatedItems = [], isDelayed } = programme;
  const when =
    startAt === null
      ? translate('undecided')
      : formatTime(new Date(startAt), region.utcOffsetHours).slice(0, 16).replace('T', ' ');
  const notes = [
    ...genres
      .flatMap((code) => genreNames(code, region.name).slice(0, 1))
      .slice(0, 1)
      .map(genreName),
    ...(isDelayed ? [translate('delayed')] : []),
    ...relatedItems
      .filter(({ type }) => type === 'relay')
      .map(({ serviceId }) => localised`goes on on service ${serviceId}`),
  ];
  const length = localised`${duration === null ? '?' : Math.round(duration / 60_000)} min`;
  const title = name.replaceAll('\n', ' ') + (notes.length > 0 ? `  (${notes.join('; ')})` : '');
  return `  ${padEnd(when, 16)} ${padStart(length, 8)}  ${translate('event')} ${String(eventId).padEnd(5)}  ${title}`.trimEnd();
}

function* textOf(services: readonly GuideService[]): Generator<string> {
  for (const [index, service] of services.entries()) {
    const { serviceId, networkId, name } = service;
    const head = localised`Service ${serviceId}${name ? `  ${name.replaceAll('\n', ' ')}` : ''}  (network ${networkId})`;
    const lines = [head, ...service.programmes().map((programme) => programmeLine(programme, service))];
    yield `${index > 0 ? '\n' : ''}${lines.join('\n')}\n`;
  }
}

/** An input that fails costs only its own programmes. Ctrl-C ends the reading, and the guide has what has come. */
export async function guide(named: string[], flags: GuideFlags): Promise<void> {
  const paths = someRecordingsAt(named).map(({ path }) => path);
  const information = new ServiceInformation({ isAcrossStreams: true, region: flags.region });
  const signal = stopSignal();
  let failures = 0;
  for (const path of await inBroadcastOrder(paths)) {
    if (signal.aborted) break;
    await read(path, information, flags.timeout, signal).catch((error: unknown) => {
      process.exitCode = reportFailure('dird', error);
      failures++;
    });
  }
  const services = guideServices(information);
  if (failures === paths.length && services.length === 0) return;
  if (services.length === 0)
    warn(
      'The input lists no programme. It needs the EIT, on PID 0x12 or packet ID 0x8000, which some recorders leave out.',
    );
  if (information.hasForgotten)
    warn('The inputs list more than a guide can hold, and some services are left out. Give fewer at a time.');
  for (const piece of (flags.json ? jsonOf : flags.xmltv ? xmltvOf : textOf)(services))
    if (!printPiece(piece)) break;
}
