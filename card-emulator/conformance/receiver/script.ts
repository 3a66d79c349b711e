/** The format of a receiver script. docs/testing/judging-receivers.md describes it. */
import type { z } from 'zod';
import { findName } from '../../../src/util/suggest.js';
import { Instruction } from '../../../src/card/codes.js';
import { COMMAND_NAMES } from '../../../src/card/commands.js';
import { TypedDocument } from '../../../src/config/document.js';
import {
  areDistinct,
  choice,
  decimal,
  either,
  flag,
  integer,
  isRecord,
  listOf,
  record,
  scalar,
  text,
} from '../../../src/config/schema.js';
import { PACKET_FORMATS } from '../../../src/mpegts/packet.js';
import { groupId } from '../../card/state.js';
import { planSchema } from '../../headend/plan.js';

const SECONDS_LIMIT = 60;
const PACKET_LIMIT = 200_000;
const NULL_MIB_LIMIT = 64;

const moment = decimal(0, 10 * SECONDS_LIMIT);
/** The PMTs and the PCR lie above, and the head-end's own PIDs above those. */
const pid = integer(0x0030, 0x0fff);
const pids = listOf(pid, 16).min(1, 'the list is empty. Give a PID.');
const command = choice('a command', COMMAND_NAMES);

const service = record({
  id: integer(1, 0xffff),
  pids,
  /** The PAT lists it, and nothing of it comes. */
  absent: flag.default(false),
  changes: listOf(record({ at: moment, pids }), 30).default([]),
});

const stream = record({
  seconds: decimal(0.1, SECONDS_LIMIT).default(6),
  packetsPerSecond: integer(100, 20_000).default(300),
  payloads: choice('a kind of payloads', ['full', 'everyLength']).default('full'),
  version: integer(0, 31).default(0),
  services: listOf(service, 16)
    .refine((all) => all.some(({ absent }) => !absent), 'no service is on air. Give one.')
    .refine(
      (all) => areDistinct(all.map(({ id }) => id)),
      'two services have the same id. Give each its own.',
    )
    .prefault([{ id: 1, pids: [0x100, 0x110] }]),
});

const partShape = { stream: stream.prefault({}), plan: planSchema.prefault({}) };

const damage = record({
  at: moment.default(0),
  junk: integer(1, 1_000_000).optional(),
  nullMiB: integer(1, NULL_MIB_LIMIT).optional(),
  errorPackets: integer(1, 1000).optional(),
  badEcms: integer(1, 1000).optional(),
}).refine(
  (entry) => Object.keys(entry).length === 2,
  'give just one of junk, nullMiB, errorPackets and badEcms.',
);

const cardEvent = record({
  atEcm: integer(1, 1000),
  raise: choice('an instruction', Object.keys(Instruction) as (keyof typeof Instruction)[]).optional(),
  pull: decimal(0.5, 30).optional(),
  fault: choice('a fault', ['memory', 'short', 'mute']).optional(),
}).refine((entry) => Object.keys(entry).length === 2, 'give just one of raise, pull and fault.');

const card = record({
  kind: choice('a kind of card', ['standard', 'prepaid', 'acas']).default('standard'),
  blank: flag.default(false),
  groups: listOf(groupId, 7).default([]),
  slow: integer(0, 10_000).default(0),
  extraUnit: flag.default(false),
  shortRefusals: flag.default(false),
  events: listOf(cardEvent, 100).default([]),
});

const span = record({
  are: choice('a state of packets', ['scrambled', 'either', 'anything']),
  pids: pids.optional(),
  from: moment.default(0),
  to: moment.optional(),
}).refine(({ from, to = Infinity }) => from < to, '"to" must be later than "from".');

const count = record({
  command,
  min: integer(0, 10_000).default(0),
  max: integer(0, 10_000).optional(),
}).refine(
  ({ min, max }) => (max === undefined ? min > 0 : min <= max),
  'give a min above 0, or a max that is not below the min.',
);

const scriptShape = {
  name: text.default(''),
  level: choice('a level', ['standard', 'wise']).default('standard'),
  clause: text.default(''),
  needsEmms: flag.default(false),
  timeLimit: decimal(0.1, 600).default(15),
  ...partShape,
  next: listOf(record(partShape), 8).default([]),
  packetSize: scalar(
    '188, 192 or 204',
    (typed) => PACKET_FORMATS.find(({ size }) => String(size) === typed)?.size,
  ).default(188),
  damage: listOf(damage, 100).default([]),
  cutStart: integer(0, 1_000_000).default(0),
  cutEnd: integer(0, 1_000_000).default(0),
  card: card.prefault({}),
  feed: record({
    live: flag.default(false),
    closeOutput: flag.default(false),
    receivers: integer(1, 4).default(1),
  }).prefault({}),
  expect: record({
    packets: listOf(span, 100).default([]),
    whole: flag.default(false),
    commands: listOf(count, 32).default([]),
    order: listOf(command, 32).default([]),
    firstOutputWithin: decimal(0.1, 60).optional(),
    stallsAtMost: decimal(0.1, 60).optional(),
  }).prefault({}),
};

type TypedScript = z.output<z.ZodObject<typeof scriptShape>>;
export type Part = z.output<z.ZodObject<typeof partShape>>;

export interface ReceiverScript extends TypedScript {
  file: string;
  line: number;
  /** The line of a key of the script, or of the nearest thing around it. */
  lineOf(...path: PropertyKey[]): number;
}

export const partsOf = (script: TypedScript): Part[] => [script, ...script.next];

export const secondsOf = (script: TypedScript): number =>
  partsOf(script).reduce((sum, part) => sum + part.stream.seconds, 0);

const pidsOf = ({ stream: { services } }: Part): number[] =>
  services.flatMap((entry) => (entry.absent ? [] : [entry, ...entry.changes].flatMap((state) => state.pids)));

/** What is wrong between the keys. Most of these would make a script pass without testing what it says. */
function* mistakesOf(script: TypedScript): Generator<[PropertyKey[], string]> {
  const { expect, feed } = script;
  const parts = partsOf(script);
  const seconds = secondsOf(script);
  const tooLate = `the stream ends at ${seconds} s. Give an earlier time.`;
  const noSuchPid = 'the stream has no such PID. Give one from stream.services.';
  if (script.level === 'standard' && script.clause === '')
    yield [['clause'], 'a script of level standard names its clause. Give one, or "level: wise".'];
  if (parts.reduce((sum, part) => sum + part.stream.seconds * part.stream.packetsPerSecond, 0) > PACKET_LIMIT)
    yield [['stream'], `it has more than ${PACKET_LIMIT} packets. Make it shorter or slower.`];
  if (
    script.damage.reduce((sum, { nullMiB = 0, junk = 0 }) => sum + nullMiB + junk / 2 ** 20, 0) >
    2 * NULL_MIB_LIMIT
  )
    yield [['damage'], `it adds more than ${2 * NULL_MIB_LIMIT} MiB. Add less.`];
  for (const [index, { at }] of script.damage.entries())
    if (at >= seconds) yield [['damage', index, 'at'], tooLate];
  for (const [index, part] of parts.entries()) {
    const path = index === 0 ? [] : ['next', index - 1];
    for (const [place, { id, streams }] of part.plan.services.entries()) {
      if (id !== undefined && !part.stream.services.some((entry) => entry.id === id && !entry.absent))
        yield [
          [...path, 'plan', 'services', place, 'id'],
          'the stream has no such service. Give one from stream.services.',
        ];
      if (streams.some((entry) => !pidsOf(part).includes(entry.pid)))
        yield [[...path, 'plan', 'services', place, 'streams'], noSuchPid];
    }
    if (part.stream.services.some(({ changes }) => changes.some(({ at }) => at >= part.stream.seconds)))
      yield [
        [...path, 'stream', 'services'],
        'a change comes after the end of the stream. Give an earlier time.',
      ];
  }
  for (const [index, entry] of expect.packets.entries()) {
    if (entry.from >= seconds) yield [['expect', 'packets', index, 'from'], tooLate];
    if (entry.pids?.some((named) => !parts.flatMap(pidsOf).includes(named)))
      yield [['expect', 'packets', index, 'pids'], noSuchPid];
  }
  if (!feed.live && (feed.closeOutput || (expect.firstOutputWithin ?? expect.stallsAtMost) !== undefined))
    yield [['feed'], 'closeOutput, firstOutputWithin and stallsAtMost need a live feed. Add "live: true".'];
}

const script = record(scriptShape).superRefine(
  (typed, context) => {
    for (const [path, message] of mistakesOf(typed)) context.addIssue({ code: 'custom', path, message });
  },
  { when: ({ issues }) => issues.length === 0 },
);

const isList = (value: unknown): boolean =>
  isRecord(value) && findName('scripts', Object.keys(value)) !== undefined;

export const receiverScriptsSchema: z.ZodType<TypedScript[]> = either(
  isList,
  record({ scripts: listOf(script, 1000).min(1, 'the list is empty. Give a script.') }).transform(
    ({ scripts }) => scripts,
  ),
  script.transform((single) => [single]),
);

/** Throws a DirdError that gives the file and line of the first mistake. */
export function parseReceiverScripts(source: string, file: string): ReceiverScript[] {
  const document = new TypedDocument(source, file);
  return document.validate(receiverScriptsSchema).map((typed, index) => {
    const lineOf = (...path: PropertyKey[]): number =>
      document.lineOf([...(isList(document.content) ? ['scripts', index] : []), ...path]);
    return { ...typed, name: typed.name || file, file, line: lineOf(), lineOf };
  });
}
