/** The guide as XMLTV. Elements stand in the order that its DTD demands. */
import { formatTime } from '../../util/broadcast-time.js';
import { Markup, markup } from '../../util/markup.js';
import { RecentMap } from '../../util/recent-map.js';
import type { RegionName } from '../../tables/region.js';
import type { GenreCode } from '../../tables/si/programme-descriptors.js';
import type { Audio } from '../inspect/formats.js';
import { dvbClassOf, genreNames } from '../genres.js';
import type { GuideService } from './guide.js';
import type { GuideProgramme } from './programme.js';

/** XMLTV wants an ID that looks like a domain name. */
const channelOf = ({ id }: GuideService): string => `${id}.dird`;
const HIGH_DEFINITION = /^(720|1080|2160|4320)/;
/** XMLTV goes by ISO 639-1. */
const LANGUAGES: Partial<Record<string, string>> = {
  ...{ jpn: 'ja', eng: 'en', deu: 'de', fra: 'fr', ita: 'it' },
  ...{ rus: 'ru', zho: 'zh', kor: 'ko', spa: 'es', por: 'pt' },
};

/** Services start their programmes at the same times. */
const knownTimes = new RecentMap<number, Markup>(4096);

/** "20260401210000 +0900" */
function timeOf(moment: number, offsetHours: number): Markup {
  // Moments are whole seconds, so the zone fits into the milliseconds.
  return knownTimes.obtain(moment + offsetHours, () => {
    const text = formatTime(new Date(moment), offsetHours);
    return new Markup(`${text.slice(0, 19).replace(/\D/g, '')} ${text.slice(19, 22)}00`);
  });
}

/** Nothing for text that is blank, which validators refuse. */
function element(name: string, text: string | undefined, language?: string): Markup | undefined {
  if (!text?.trim()) return undefined;
  return language
    ? markup`    <${name} lang="${language}">${text}</${name}>\n`
    : markup`    <${name}>${text}</${name}>\n`;
}

function channel(service: GuideService): Markup {
  const { name, serviceId, remoteControlKey } = service;
  const names = [name?.trim() ? name : String(serviceId), remoteControlKey?.toString()];
  return markup`  <channel id="${channelOf(service)}">\n${names.map((text) => element('display-name', text))}  </channel>\n`;
}

function categories(genres: readonly GenreCode[], region: RegionName): Markup {
  const languages = new Map<string | undefined, string>();
  for (const code of genres) {
    for (const { ja, en } of genreNames(code, region)) languages.set(ja, 'ja').set(en, 'en');
    languages.set(dvbClassOf(code, region), 'en');
  }
  return markup`${[...languages].map(([text, language]) => element('category', text, language))}`;
}

/** A week has the same few combinations over and over. */
const knownCategories = new RecentMap<string, Markup>(1024);

function categoriesOf({ genres = [] }: GuideProgramme, { region }: GuideService): Markup {
  const key = region.name + genres.map(({ lv1, lv2 }) => lv1 * 16 + lv2).join();
  return knownCategories.obtain(key, () => categories(genres, region.name));
}

function stereoOf({ mode, componentType }: Audio): string {
  if (mode === 'dual mono') return 'bilingual';
  return (componentType & 0x1f) > 3 ? 'surround' : (mode ?? 'stereo');
}

function programme(
  entry: GuideProgramme,
  startAt: number,
  endAt: number | undefined,
  service: GuideService,
): Markup {
  const {
    name,
    description = '',
    extended = {},
    video,
    audios = [],
    captions = [],
    series,
    minimumAge,
  } = entry;
  const time = (moment: number): Markup => timeOf(moment, service.region.utcOffsetHours);
  const language = service.region.name === 'japan' ? 'ja' : undefined;
  const details = Object.entries(extended).map(([heading, text]) => (heading ? `${heading}\n${text}` : text));
  const audio = audios.find(({ isMain }) => isMain) ?? audios.at(0);
  const total = series && series.lastEpisode >= series.episode ? `/${series.lastEpisode}` : '';
  const parts = [
    element('title', name?.trim() ? name.replaceAll('\n', ' ') : `(${entry.eventId})`, language),
    element('desc', [description, ...details].filter((text) => text.trim()).join('\n\n'), language),
    categoriesOf(entry, service),
    element('language', audio && (LANGUAGES[audio.langs[0]] ?? audio.langs[0])),
    series?.episode
      ? markup`    <episode-num system="xmltv_ns">.${series.episode - 1}${total}.</episode-num>\n`
      : undefined,
    video?.resolution && video.aspect
      ? markup`    <video><aspect>${video.aspect}</aspect><quality>${HIGH_DEFINITION.test(video.resolution) ? 'HDTV' : 'SDTV'}</quality></video>\n`
      : undefined,
    audio && markup`    <audio><stereo>${stereoOf(audio)}</stereo></audio>\n`,
    // The mark for a repeat, among the additional symbols
    series?.repeat || name?.includes('🈞') ? markup`    <previously-shown/>\n` : undefined,
    captions.length > 0 ? markup`    <subtitles type="teletext"/>\n` : undefined,
    minimumAge === undefined ? undefined : markup`    <rating><value>${minimumAge}</value></rating>\n`,
  ];
  const stop = endAt === undefined ? undefined : markup` stop="${time(endAt)}"`;
  return markup`  <programme start="${time(startAt)}"${stop} channel="${channelOf(service)}">\n${parts}  </programme>\n`;
}

/** A programme without a start is left out. One without a length ends where the next begins. */
export function* xmltvOf(services: readonly GuideService[]): Generator<string> {
  yield markup`<?xml version="1.0" encoding="UTF-8"?>\n<!DOCTYPE tv SYSTEM "xmltv.dtd">\n<tv generator-info-name="dird">\n${services.map(channel)}`
    .text;
  for (const service of services) {
    const programmes = service.programmes();
    for (let step = programmes.next(); !step.done;) {
      const entry = step.value;
      step = programmes.next();
      const { startAt, duration } = entry;
      if (startAt === null) continue;
      const next = (step.done ? null : step.value.startAt) ?? startAt;
      const endAt = duration === null ? (next > startAt ? next : undefined) : startAt + duration;
      yield programme(entry, startAt, endAt, service).text;
    }
  }
  yield '</tv>\n';
}
