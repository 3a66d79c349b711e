/** The profile of a new test card, which also shows a maker the format. */
import { toHex } from '../../src/util/bytes.js';
import type { Product } from '../../src/conformance/lab.js';
import { PROFILE_FORMAT, PROFILE_VERSION } from '../../src/conformance/profile-schema.js';
import { lab } from './lab.js';

const DATE = '2026-04-01';
const NOW = new Date(`${DATE}T21:00:00+09:00`);
const KEYS = { oddKey: '0F1E2D3C4B5A6978', evenKey: '8796A5B4C3D2E1F0' };

type Fields = Record<string, string | number>;

function made(product: Product, order: object): Fields {
  return { [product]: toHex(lab.makers[product].parse(order)(NOW)) };
}

const ecm = (terms: object): Fields => made('ecm', { ...terms, ...KEYS });
const programme = (terms: object): Fields => ({ ...ecm(terms), ...made('contractInfo', terms), date: DATE });
const film = (programmeNumber: number): object => ({ ppv: { programmeNumber, price: 500 } });

function section(comment: string, name: string, ...fields: Fields[]): string {
  const lines = fields.flatMap((some) => Object.entries(some)).map(([key, value]) => `  ${key}: ${value}\n`);
  return `\n# ${comment}\n${name}:\n${lines.join('')}`;
}

export function exampleProfile(): string {
  // Each EMM is for a broadcaster of its own, so that it leaves the other cases as they are.
  const contract = { workKey: 1, tiers: [1] };
  return [
    `# What a new test card opens. Every case is optional.\nformat: ${PROFILE_FORMAT}\nversion: ${PROFILE_VERSION}\n`,
    section('The contract covers it.', 'entitled', programme({ tiers: [1] }), KEYS),
    section('The contract does not cover it.', 'notEntitled', programme({ tiers: [30] })),
    section('The card lacks its work key.', 'noWorkKey', programme({ workKey: 200 })),
    section(
      'For sale, and in its preview.',
      'preview',
      ecm({ ppv: { programmeNumber: 101, price: 500, previewSeconds: 300 } }),
      KEYS,
    ),
    section('For sale, and never bought.', 'payPerView', programme(film(102)), {
      broadcaster: 1,
      programmeNumber: 102,
      price: 500,
    }),
    section('The scripts BUY this one.', 'purchase', programme(film(103)), KEYS, {
      broadcaster: 1,
      programmeNumber: 103,
    }),
    section(
      'The EMM opens the ECM.',
      'subscription',
      made('emm', { broadcaster: 2, ...contract }),
      ecm({ broadcaster: 2 }),
      KEYS,
    ),
    section(
      'After the EMM, the ECM is refused.',
      'cancellation',
      made('emm', { broadcaster: 3, ...contract, restricted: true }),
      ecm({ broadcaster: 3 }),
    ),
    section(
      'The contract has ended by then.',
      'expired',
      { ecm: toHex(lab.makers.ecm.parse({})(new Date('2178-01-01T21:00:00+09:00'))) },
      made('contractInfo', {}),
      { date: '2178-01-01' },
    ),
  ].join('');
}
