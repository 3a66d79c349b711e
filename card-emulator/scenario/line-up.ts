/** The broadcast of `dird demo --watch`. */
import type { z } from 'zod';
import type { Plan } from '../headend/plan.js';
import type { termsShape } from '../headend/terms.js';

export const START = '2026-04-01T20:58:00+09:00';
/** When the second programme of each service begins. It lasts for as long as the demo does. */
export const SECOND_PROGRAMME_AT = 120;

export interface DemoProgramme {
  title: string;
  text: string;
  minimumAge?: number;
  /** Absent where it is not scrambled. */
  terms?: z.input<z.ZodObject<typeof termsShape>>;
}

export interface DemoService {
  id: number;
  name: string;
  alternative?: number;
  programmes: [DemoProgramme, DemoProgramme];
}

export const SERVICES: DemoService[] = [
  {
    id: 101,
    name: 'Open One',
    programmes: [
      { title: 'Weather / 天気予報', text: 'Not scrambled, so it needs no card.' },
      { title: 'News at Nine', text: 'Not scrambled, so it needs no card.' },
    ],
  },
  {
    id: 102,
    name: 'Drama Plus',
    programmes: [
      {
        title: 'Night Train / 夜行列車',
        text: 'Covered by the contract on the test card.',
        minimumAge: 15,
        terms: {},
      },
      {
        title: 'The Harbour',
        text: 'Covered by the contract on the test card.',
        terms: { recording: 'forbidden' },
      },
    ],
  },
  {
    id: 103,
    name: 'Sports Max',
    alternative: 101,
    programmes: [
      { title: 'Cup Final / 決勝戦', text: 'In a tier that the test card lacks.', terms: { tiers: [2] } },
      { title: 'Highlights', text: 'In a tier that the test card lacks.', terms: { tiers: [2] } },
    ],
  },
  {
    id: 104,
    name: 'Cinema Box',
    programmes: [
      {
        title: 'Colour Bars / 劇場版',
        text: 'Pay-per-view, with a preview of 20 seconds.',
        terms: {
          recording: 'purchaserOnly',
          ppv: { programmeNumber: 7, price: 500, recordingPrice: 700, previewSeconds: 20 },
        },
      },
      {
        title: 'The Long Tone',
        text: 'Pay-per-view, without a preview.',
        terms: { recording: 'forbidden', ppv: { programmeNumber: 8, price: 300, reservationMinutes: 10 } },
      },
    ],
  },
];

export const PLAN: Plan = {
  start: START,
  services: SERVICES.map(({ id, programmes: [first, second] }) =>
    first.terms
      ? { id, ...first.terms, events: [{ at: SECOND_PROGRAMME_AT, ...second.terms }] }
      : { id, clear: true },
  ),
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
