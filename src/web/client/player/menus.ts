/** The choices that the service on screen has, and which of each is in force. */
import type { ServiceStatus } from '../../../viewer/status.js';
import type { Page } from '../page.js';
import { DUAL_MODES, type Choices } from './choices.js';
import { wordsOf } from './words.js';

export interface Menu {
  /** Also the name of its parameter of /video. */
  name: 'audio' | 'dual' | 'quality';
  key: string;
  value: string | number;
  options: { value: string | number; label: string }[];
}

function languageName(code: string | undefined, page: Page): string | undefined {
  if (code === undefined || !/^[a-z]{3}$/i.test(code)) return undefined;
  return new Intl.DisplayNames(page.language, { type: 'language', fallback: 'none' }).of(code);
}

export function menusOf(page: Page, service: ServiceStatus | undefined, choices: Choices): Menu[] {
  const say = wordsOf(page);
  const { qualities, defaultQuality } = page.data.video;
  const audios = service?.audios ?? [];
  const track = audios.find(({ index }) => index === choices.audio) ?? audios.at(0);
  const label = (name: string, detail?: string): string => (detail ? `${name} · ${detail}` : name);
  const menus: Menu[] = [
    {
      name: 'audio',
      key: 'A',
      value: track?.index ?? 0,
      options: audios.map(({ index, text, languages }) => ({
        value: index,
        label: label(say('track', index + 1), text || languageName(languages[0], page)),
      })),
    },
    {
      name: 'dual',
      key: 'L',
      value: choices.dual,
      options: (track?.isDualMono ? DUAL_MODES : []).map((value, index) => ({
        value,
        label: label(say(value), languageName(track?.languages[index], page)),
      })),
    },
    {
      name: 'quality',
      key: 'Q',
      value: qualities.includes(choices.quality) ? choices.quality : defaultQuality,
      options: qualities.map((value) => ({ value, label: value })),
    },
  ];
  return menus.filter(({ options }) => options.length > 1);
}

/** It leaves out what the server would choose anyway, so that a table which comes late does not reopen the video. */
export function videoUrl(serviceId: number, menus: Menu[]): string {
  const chosen = menus.filter(({ value }) => value !== 0 && value !== 'main');
  const query = new URLSearchParams(chosen.map(({ name, value }) => [name, String(value)]));
  return `/video/${serviceId}?${query.toString()}`;
}
