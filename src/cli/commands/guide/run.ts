import { formatTime } from '../../../util/broadcast-time.js';
import { systemClock } from '../../../util/clock.js';
import { DirdError } from '../../../util/errors.js';
import { CutInputError, Input } from '../../../io/input.js';
import { someRecordingsAt } from '../../../io/recordings.js';
import {
  guideReader,
  guideServices,
  isGuideComplete,
  type GuideService,
} from '../../../analysis/guide/guide.js';
import type { GuideProgramme } from '../../../analysis/guide/programme.js';
import { inBroadcastOrder } from '../../../analysis/guide/broadcast-order.js';
import { xmltvOf } from '../../../analysis/guide/xmltv.js';
import { genreNames } from '../../../analysis/genres.js';
import type { RegionName } from '../../../tables/region.js';
import { GUIDE_WEIGHT_LIMIT, ServiceInformation } from '../../../tables/si/service-information.js';
import { genreName } from '../../locale/genre.js';
import { localised, translate } from '../../locale/translate.js';
import { padEnd, padStart } from '../../locale/width.js';
import { readWithProgress } from '../../reading.js';
import { reportFailure } from '../../run.js';
import { collectGarbageSooner } from '../../settle-v8.js';
import { printPiece, stopSignal, warn } from '../../terminal.js';

export interface GuideFlags {
  json?: boolean;
  xmltv?: boolean;
  region?: RegionName;
  timeout: number;
}

/** A table that nothing announces has this long to turn up: the SDT and the present programme come more often. */
const SETTLING_MS = 3000;
/** The output is written in pieces of this many characters. */
const WRITE_LENGTH = 1 << 15;

async function read(
  path: string,
  information: ServiceInformation,
  seconds: number,
  signal: AbortSignal,
): Promise<void> {
  const input = await Input.open(path, signal);
  const reader = guideReader(information);
  const started = systemClock.now();
  let lastNews = { changes: information.changes, time: Infinity };
  await readWithProgress(input, reader, signal, () => {
    const now = systemClock.now();
    if (information.isFull) return true;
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
  for (const service of services)
    for (const programme of service.programmes()) {
      yield separator + JSON.stringify(programme);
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
    yield `${index > 0 ? '\n' : ''}${head}\n`;
    for (const programme of service.programmes()) yield `${programmeLine(programme, service)}\n`;
  }
}

function printAll(pieces: Iterable<string>): void {
  let text = '';
  for (const piece of pieces) {
    text += piece;
    if (text.length < WRITE_LENGTH) continue;
    if (!printPiece(text)) return;
    text = '';
  }
  printPiece(text);
}

/** An input that fails costs only its own programmes. Ctrl-C ends the reading, and the guide has what has come. */
export async function guide(named: string[], flags: GuideFlags): Promise<void> {
  const paths = someRecordingsAt(named).map(({ path }) => path);
  const information = new ServiceInformation({ isAcrossStreams: true, region: flags.region });
  const signal = stopSignal();
  collectGarbageSooner();
  let failures = 0;
  for (const path of await inBroadcastOrder(paths)) {
    if (signal.aborted || information.isFull) break;
    await read(path, information, flags.timeout, signal).catch((error: unknown) => {
      process.exitCode = reportFailure('dird', error);
      failures++;
    });
  }
  if (information.isFull) {
    const limit = `The inputs list more than a guide can hold, which is ${GUIDE_WEIGHT_LIMIT / 1e6} MB of tables in memory. The rest was not read. Give fewer at a time.`;
    process.exitCode = reportFailure('dird', new DirdError(limit));
  }
  const services = guideServices(information);
  if (failures === paths.length && services.length === 0) return;
  if (services.length === 0 && !information.isFull)
    warn(
      'The input lists no programme. It needs the EIT, on PID 0x12 or packet ID 0x8000, which some recorders leave out.',
    );
  if (information.hasForgotten)
    warn('The inputs list more than a guide can hold, and some services are left out. Give fewer at a time.');
  printAll((flags.json ? jsonOf : flags.xmltv ? xmltvOf : textOf)(services));
}
