/** The guide as JSON and as a table, piece by piece. */
import { formatTime } from '../../../util/broadcast-time.js';
import type { GuideService } from '../../../analysis/guide/guide.js';
import type { GuideProgramme } from '../../../analysis/guide/programme.js';
import { genreNames } from '../../../analysis/genres.js';
import { genreName } from '../../locale/genre.js';
import { localText } from '../../locale/locale.js';
import { padEnd, padStart } from '../../locale/width.js';

export function* jsonOf(services: readonly GuideService[]): Generator<string> {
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
      ? localText('startUndecided')
      : formatTime(new Date(startAt), region.utcOffsetHours).slice(0, 16).replace('T', ' ');
  const notes = [
    ...genres
      .flatMap((code) => genreNames(code, region.name).slice(0, 1))
      .slice(0, 1)
      .map(genreName),
    ...(isDelayed ? [localText('guideDelayed')] : []),
    ...relatedItems
      .filter(({ type }) => type === 'relay')
      .map(({ serviceId }) => localText('guideRelay', { serviceId })),
  ];
  const minutes = duration === null ? '?' : Math.round(duration / 60_000);
  const length = localText('guideMinutes', { minutes });
  const title = name.replaceAll('\n', ' ') + (notes.length > 0 ? `  (${notes.join('; ')})` : '');
  return `  ${padEnd(when, 16)} ${padStart(length, 8)}  ${localText('guideEvent')} ${String(eventId).padEnd(5)}  ${title}`.trimEnd();
}

export function* textOf(services: readonly GuideService[]): Generator<string> {
  for (const [index, service] of services.entries()) {
    const { serviceId, networkId } = service;
    const name = service.name ? `  ${service.name.replaceAll('\n', ' ')}` : '';
    const head = localText('guideService', { serviceId, name, networkId });
    yield `${index > 0 ? '\n' : ''}${head}\n`;
    for (const programme of service.programmes()) yield `${programmeLine(programme, service)}\n`;
  }
}
