/** The format of a receiver script. docs/testing/judging-receivers.md describes it. */
import type { z } from 'zod';
import { message, type Message } from '../../../src/messages/message.js';
import { Instruction } from '../../../src/card/codes.js';
import { COMMAND_NAMES } from '../../../src/card/commands.js';
import { TypedDocument } from '../../../src/config/document.js';
import {
  areDistinct,
  choice,
  decimal,
  flag,
  integer,
  issueText,
  listOf,
  record,
  refusal,
  scalar,
  text,
} from '../../../src/config/schema.js';
import { PACKET_FORMATS } from '../../../src/mpegts/packet.js';
import { groupId } from '../../card/state.js';
import { planSchema } from '../../headend/plan.js';
import { isScriptList, scriptFileOf } from '../../../src/conformance/schema.js';

const SECONDS_LIMIT = 60;
const PACKET_LIMIT = 200_000;
const NULL_MIB_LIMIT = 64;

const moment = decimal(0, 10 * SECONDS_LIMIT);
/** A script may use only these PIDs. The higher ones are for the PMTs, the PCR and the head-end. */
const pid = integer(0x0030, 0x0fff);
const pids = listOf(pid, 16).min(1, refusal(message('pidListEmpty')));
const command = choice(message('expectedCardCommand'), COMMAND_NAMES);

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
  payloads: choice(message('expectedPayloadKind'), ['full', 'everyLength']).default('full'),
  version: integer(0, 31).default(0),
  services: listOf(service, 16)
    .refine((all) => all.some(({ absent }) => !absent), refusal(message('noServiceOnAir')))
    .refine((all) => areDistinct(all.map(({ id }) => id)), refusal(message('scriptServiceIdRepeated')))
    .prefault([{ id: 1, pids: [0x100, 0x110] }]),
});

const recordingShape = { stream: stream.prefault({}), plan: planSchema.prefault({}) };

const damage = record({
  at: moment.default(0),
  junk: integer(1, 1_000_000).optional(),
  nullMiB: integer(1, NULL_MIB_LIMIT).optional(),
  errorPackets: integer(1, 1000).optional(),
  badEcms: integer(1, 1000).optional(),
}).refine((entry) => Object.keys(entry).length === 2, refusal(message('damageNotSingle')));

const cardEvent = record({
  atEcm: integer(1, 1000),
  raise: choice(
    message('expectedInstruction'),
    Object.keys(Instruction) as (keyof typeof Instruction)[],
  ).optional(),
  pull: decimal(0.5, 30).optional(),
  fault: choice(message('expectedFault'), ['memory', 'short', 'mute']).optional(),
}).refine((entry) => Object.keys(entry).length === 2, refusal(message('cardEventNotSingle')));

const card = record({
  kind: choice(message('expectedCardKind'), ['standard', 'prepaid', 'acas']).default('standard'),
  blank: flag.default(false),
  groups: listOf(groupId, 7).default([]),
  slow: integer(0, 10_000).default(0),
  extraUnit: flag.default(false),
  shortRefusals: flag.default(false),
  events: listOf(cardEvent, 100).default([]),
});

const span = record({
  are: choice(message('expectedPacketState'), ['scrambled', 'either', 'anything']),
  pids: pids.optional(),
  from: moment.default(0),
  to: moment.optional(),
}).refine(({ from, to = Infinity }) => from < to, refusal(message('spanEndsBeforeStart')));

const count = record({
  command,
  min: integer(0, 10_000).default(0),
  max: integer(0, 10_000).optional(),
}).refine(
  ({ min, max }) => (max === undefined ? min > 0 : min <= max),
  refusal(message('commandCountInvalid')),
);

const scriptShape = {
  name: text.default(''),
  level: choice(message('expectedLevel'), ['standard', 'wise']).default('standard'),
  clause: text.default(''),
  needsEmms: flag.default(false),
  timeLimit: decimal(0.1, 600).default(15),
  ...recordingShape,
  next: listOf(record(recordingShape), 8).default([]),
  packetSize: scalar(
    message('expectedScriptPacketSize'),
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
/** A script's stream is one recording, or several that are joined. */
export type Recording = z.output<z.ZodObject<typeof recordingShape>>;

export interface ReceiverScript extends TypedScript {
  file: string;
  line: number;
  /** The line of a key of the script, or of the nearest thing around it. */
  lineOf(...path: PropertyKey[]): number;
}

export const recordingsOf = (script: TypedScript): Recording[] => [script, ...script.next];

export const secondsOf = (script: TypedScript): number =>
  recordingsOf(script).reduce((sum, recording) => sum + recording.stream.seconds, 0);

const pidsOf = ({ stream: { services } }: Recording): number[] =>
  services.flatMap((entry) => (entry.absent ? [] : [entry, ...entry.changes].flatMap((state) => state.pids)));

/** The mistakes that involve several keys. Most of these would make a script pass without testing what it says. */
function* mistakesOf(script: TypedScript): Generator<[PropertyKey[], Message]> {
  const { expect, feed } = script;
  const recordings = recordingsOf(script);
  const seconds = secondsOf(script);
  const tooLate = message('timeAfterStreamEnd', { seconds });
  const noSuchPid = message('scriptPidUnknown');
  if (script.level === 'standard' && script.clause === '') yield [['clause'], message('scriptClauseMissing')];
  if (
    recordings.reduce(
      (sum, recording) => sum + recording.stream.seconds * recording.stream.packetsPerSecond,
      0,
    ) > PACKET_LIMIT
  )
    yield [['stream'], message('scriptStreamTooLong', { limit: PACKET_LIMIT })];
  if (
    script.damage.reduce((sum, { nullMiB = 0, junk = 0 }) => sum + nullMiB + junk / 2 ** 20, 0) >
    2 * NULL_MIB_LIMIT
  )
    yield [['damage'], message('damageTooLarge', { limit: 2 * NULL_MIB_LIMIT })];
  for (const [index, { at }] of script.damage.entries())
    if (at >= seconds) yield [['damage', index, 'at'], tooLate];
  for (const [index, recording] of recordings.entries()) {
    const path = index === 0 ? [] : ['next', index - 1];
    for (const [place, { id, streams }] of recording.plan.services.entries()) {
      if (id !== undefined && !recording.stream.services.some((entry) => entry.id === id && !entry.absent))
        yield [[...path, 'plan', 'services', place, 'id'], message('scriptServiceUnknown')];
      if (streams.some((entry) => !pidsOf(recording).includes(entry.pid)))
        yield [[...path, 'plan', 'services', place, 'streams'], noSuchPid];
    }
    if (
      recording.stream.services.some(({ changes }) =>
        changes.some(({ at }) => at >= recording.stream.seconds),
      )
    )
      yield [[...path, 'stream', 'services'], message('changeAfterStreamEnd')];
  }
  for (const [index, entry] of expect.packets.entries()) {
    if (entry.from >= seconds) yield [['expect', 'packets', index, 'from'], tooLate];
    if (entry.pids?.some((named) => !recordings.flatMap(pidsOf).includes(named)))
      yield [['expect', 'packets', index, 'pids'], noSuchPid];
  }
  if (!feed.live && (feed.closeOutput || (expect.firstOutputWithin ?? expect.stallsAtMost) !== undefined))
    yield [['feed'], message('liveFeedNeeded')];
}

const script = record(scriptShape).superRefine(
  (typed, context) => {
    for (const [path, mistake] of mistakesOf(typed))
      context.addIssue({ code: 'custom', path, message: issueText(mistake) });
  },
  { when: ({ issues }) => issues.length === 0 },
);

export const receiverScriptsSchema: z.ZodType<TypedScript[]> = scriptFileOf(script);

/** Throws a DirdError that gives the file and line of the first mistake. */
export function parseReceiverScripts(source: string, file: string): ReceiverScript[] {
  const document = new TypedDocument(source, file);
  return document.validate(receiverScriptsSchema).map((typed, index) => {
    const lineOf = (...path: PropertyKey[]): number =>
      document.lineOf([...(isScriptList(document.content) ? ['scripts', index] : []), ...path]);
    return { ...typed, name: typed.name || file, file, line: lineOf(), lineOf };
  });
}
