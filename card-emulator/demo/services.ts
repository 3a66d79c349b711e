/** The broadcast of `dird demo --watch`. */
import type { z } from 'zod';
import { addSeconds } from '../../src/util/broadcast-time.js';
import type { Plan } from '../headend/plan.js';
import type { termsShape } from '../headend/terms.js';
import { DRAMAS, FILMS, GENERAL, SPORTS, type ScheduleEntry } from './listings.js';

export const START = '2026-04-01T20:58:00+09:00';
/** When the second programme of each service begins. */
const SECOND_PROGRAMME_AT = 120;
const FIRST_MINUTES = 30;
const SECOND_MINUTES = 60;
/** The next day's midnight. The programme that is on by then lasts for as long as the demo does. */
const LISTINGS_END_AT = SECOND_PROGRAMME_AT + 27 * 3600;

export const timeAt = (seconds: number): Date => addSeconds(new Date(START), seconds);

export interface DemoProgramme {
  title: string;
  text: string;
  story: string;
  genre: number;
  minimumAge?: number;
  /** Absent where it is not scrambled. */
  terms?: z.input<z.ZodObject<typeof termsShape>>;
}

export interface DemoEvent extends DemoProgramme {
  id: number;
  /** In seconds from START. */
  at: number;
  minutes: number;
}

export interface DemoAudio {
  /** In Hz: one for stereo, or two for dual mono. */
  pitches: number[];
  languages: string[];
  text: string;
}

export interface DemoService {
  id: number;
  name: string;
  alternative?: number;
  programmes: [DemoProgramme, DemoProgramme];
  laterProgrammes: ScheduleEntry[];
  clip: string;
  audios: DemoAudio[];
  captions?: string[];
}

const JAPANESE_STEREO: DemoAudio = { pitches: [440], languages: ['jpn'], text: '日本語' };

export const SERVICES: DemoService[] = [
  {
    id: 101,
    name: 'Open One',
    clip: 'sea',
    audios: [JAPANESE_STEREO, { pitches: [880], languages: ['eng'], text: '英語' }],
    captions: [
      'こんばんは。字幕放送の試験です。',
      '海は穏やかで、波は低いでしょう。',
      'あすは全国的に晴れる見込みです。',
      '音声は二つから選べます。',
    ],
    laterProgrammes: GENERAL,
    programmes: [
      {
        title: 'Weather / 天気予報',
        genre: 0x01,
        story: '海と空の様子、あすの天気。',
        text: 'Not scrambled, so it needs no card.',
      },
      {
        title: 'News at Nine',
        genre: 0x00,
        story: 'きょう一日の出来事を伝える。',
        text: 'Not scrambled, so it needs no card.',
      },
    ],
  },
  {
    id: 102,
    name: 'Drama Plus',
    clip: 'city',
    audios: [{ pitches: [330, 660], languages: ['jpn', 'eng'], text: '日本語\n英語' }],
    laterProgrammes: DRAMAS,
    programmes: [
      {
        title: 'Night Train / 夜行列車',
        genre: 0x30,
        story: '終点まで眠れない乗客たちの一夜。',
        text: 'Covered by the contract on the test card.',
        minimumAge: 15,
        terms: {},
      },
      {
        title: 'The Harbour',
        genre: 0x31,
        story: '十年ぶりに帰った港町で待つものは。',
        text: 'Covered by the contract on the test card.',
        terms: { recording: 'forbidden' },
      },
    ],
  },
  {
    id: 103,
    name: 'Sports Max',
    clip: 'pitch',
    audios: [JAPANESE_STEREO],
    laterProgrammes: SPORTS,
    alternative: 101,
    programmes: [
      {
        title: 'Cup Final / 決勝戦',
        genre: 0x12,
        story: '優勝杯をかけた最後の九十分。',
        text: 'In a tier that the test card lacks.',
        terms: { tiers: [2] },
      },
      {
        title: 'Highlights',
        genre: 0x10,
        story: '決勝戦の見どころを振り返る。',
        text: 'In a tier that the test card lacks.',
        terms: { tiers: [2] },
      },
    ],
  },
  {
    id: 104,
    name: 'Cinema Box',
    clip: 'dunes',
    audios: [JAPANESE_STEREO],
    laterProgrammes: FILMS,
    programmes: [
      {
        title: 'Colour Bars / 劇場版',
        genre: 0x61,
        story: '七つの色を探して砂漠を行く。',
        text: 'Pay-per-view, with a preview of 20 seconds.',
        terms: {
          recording: 'purchaserOnly',
          ppv: { programmeNumber: 7, price: 500, recordingPrice: 700, previewSeconds: 20 },
        },
      },
      {
        title: 'The Long Tone',
        genre: 0x60,
        story: '鳴りやまない音の出どころを追う。',
        text: 'Pay-per-view, without a preview.',
        terms: { recording: 'forbidden', ppv: { programmeNumber: 8, price: 300, reservationMinutes: 10 } },
      },
    ],
  },
];

/** The later programmes have the terms of the second, and each film is sold by itself. */
export function eventsOf({ programmes: [first, second], laterProgrammes }: DemoService): DemoEvent[] {
  const events: DemoEvent[] = [
    { ...first, id: 1, at: SECOND_PROGRAMME_AT - FIRST_MINUTES * 60, minutes: FIRST_MINUTES },
    { ...second, id: 2, at: SECOND_PROGRAMME_AT, minutes: SECOND_MINUTES },
  ];
  const ppv = second.terms?.ppv;
  for (let index = 0, at = SECOND_PROGRAMME_AT + SECOND_MINUTES * 60; at < LISTINGS_END_AT; index++) {
    const [minutes, genre, title, story] = laterProgrammes[index % laterProgrammes.length];
    const terms = ppv ? { ...second.terms, ppv: { ...ppv, programmeNumber: 100 + index } } : second.terms;
    events.push({ id: events.length + 1, at, minutes, genre, title, story, text: second.text, terms });
    at += minutes * 60;
  }
  return events;
}

export const PLAN: Plan = {
  start: START,
  services: SERVICES.map((service) => {
    const { id } = service;
    const [first, ...later] = eventsOf(service);
    return first.terms
      ? { id, ...first.terms, events: later.map(({ at, terms }) => ({ at, ...terms })) }
      : { id, clear: true };
  }),
  emms: [{ workKey: 1, tiers: [1], postpaid: true }],
  presets: [
    {
      number: 1,
      text: 'A test broadcast: no money is spent. / 試験放送です。課金されません。',
      minutesShown: 2,
    },
  ],
  messages: [
    { kind: 'automatic', preset: 1, text: '(No. 0001)' },
    {
      kind: 'mail',
      text: 'Welcome / ようこそ\nThis mail came ciphered, and the card opened it piece by piece.\nこのメールは暗号化されて届き、カードが復号しました。',
    },
  ],
};
