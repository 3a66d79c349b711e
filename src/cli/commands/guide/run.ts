import { formatTime } from '../../../util/broadcast-time.js';
import type { GuideService } from '../../../analysis/guide/guide.js';
import type { GuideProgramme } from '../../../analysis/guide/programme.js';
import { collectGuide } from '../../../analysis/guide/read-guide.js';
import { xmltvOf } from '../../../analysis/guide/xmltv.js';
import { genreNames } from '../../../analysis/genres.js';
import type { RegionName } from '../../../tables/region.js';
import { genreName } from '../../locale/genre.js';
import { localised, translate } from '../../locale/translate.js';
import { padEnd, padStart } from '../../locale/width.js';
import { commandOptions } from '../../job.js';
import { reportFailure } from '../../run.js';
import { collectGarbageSooner } from '../../settle-v8.js';
import { printPiece } from '../../terminal.js';

export interface GuideFlags {
  json?: boolean;
  xmltv?: boolean;
  region?: RegionName;
  timeout: number;
}

/** The output is written in pieces of this many characters. */
const WRITE_LENGTH = 1 << 15;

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
  const { region, timeout } = flags;
  const options = { ...commandOptions(), region, timeout, keepsPartialReport: true };
  collectGarbageSooner();
  const services = await collectGuide(named, options, (error) => {
    process.exitCode = reportFailure('dird', error);
  });
  if (services) printAll((flags.json ? jsonOf : flags.xmltv ? xmltvOf : textOf)(services));
}
