/** The head-end's plan. docs/testing/headend.md describes every key. */
import type { z } from 'zod';
import { readDocument, validate } from '../../src/config/document.js';
import {
  areDistinct,
  choice,
  decimal,
  flag,
  integer,
  listOf,
  record,
  text,
  time,
  refusal,
} from '../../src/config/schema.js';
import { message } from '../../src/messages/message.js';
import { LAST_SI_PID, NIT_PID, NULL_PID } from '../../src/mpegts/constants.js';
import { byte, word } from '../card/state.js';
import { NUMBERED_TOP_UP, emmShape } from './emms.js';
import { playbackPlan } from './playback-ecms.js';
import { rmpPlan } from './rmp/plan.js';
import { STORABLE_MESSAGE, messageShape, presetShape } from './messages.js';
import { CONSISTENT_TERMS, at, termsShape } from './terms.js';

const DEFAULT_START = '2026-01-01T20:00:00+09:00';

const pid = integer(LAST_SI_PID + 1, NULL_PID - 1);

const unitShape = {
  clear: flag.default(false),
  ecmPid: pid.optional(),
  ...termsShape,
  playback: playbackPlan.optional(),
  /** Each sets the terms from its time on. */
  events: listOf(
    record({ at, ...termsShape, playback: playbackPlan.optional() }).refine(...CONSISTENT_TERMS),
    1000,
  ).default([]),
};

const PLAYBACK_THROUGHOUT = [
  ({ playback, events }: UnitPlan): boolean =>
    playback !== undefined || events.every((event) => !event.playback),
  refusal(message('playbackTermsStartLate')),
] as const;

const stream = record({ pid: integer(NIT_PID, NULL_PID - 1), ...unitShape })
  .refine(...CONSISTENT_TERMS)
  .refine(...PLAYBACK_THROUGHOUT);
const textOf = (limit: number): typeof text =>
  text.refine((value) => Buffer.byteLength(value) <= limit, refusal(message('utf8TextTooLong', { limit })));
/** An entry of the programme guide. */
const programme = record({
  at,
  minutes: integer(1, 48 * 60).optional(),
  title: textOf(255),
  text: textOf(1500).default(''),
  genre: byte.optional(),
  minimumAge: integer(4, 20).optional(),
});
const service = record({
  id: word.optional(),
  ...unitShape,
  streams: listOf(stream, 64).default([]),
  name: textOf(126).optional(),
  programmes: listOf(programme, 1000).default([]),
})
  .refine(...CONSISTENT_TERMS)
  .refine(...PLAYBACK_THROUGHOUT);

/** The keys of a plan, with their ranges and defaults. */
export const planSchema = record({
  start: time.default(DEFAULT_START),
  format: choice(message('expectedOutputFormat'), ['same', 'mmt']).default('same'),
  seed: text.default(''),
  cipher: choice(message('expectedCipher'), ['multi2', 'aes', 'camellia']).optional(),
  cipherIn: choice(message('expectedDescriptorPlace'), ['programme', 'stream', 'cat']).default('programme'),
  layer: choice(message('expectedLayer'), ['mmtp', 'ip']).default('mmtp'),
  keyPeriod: decimal(0.1, 3600).default(2),
  ecmInterval: decimal(0.01, 3600).default(0.1),
  emmPid: pid.optional(),
  services: listOf(service, 256)
    .refine((services) => areDistinct(services.map(({ id }) => id)), refusal(message('servicePlannedTwice')))
    .default([]),
  emms: listOf(
    record({ at, ...emmShape, sharesSection: flag.optional() }).refine(...NUMBERED_TOP_UP),
    1000,
  ).prefault([{ workKey: 1, tiers: [1] }]),
  graceDays: integer(0, 255).default(0),
  presets: listOf(record({ at, ...presetShape }), 256).default([]),
  messages: listOf(record({ at, ...messageShape }).refine(...STORABLE_MESSAGE), 256).default([]),
  rmp: rmpPlan.optional(),
})
  .refine((plan) => areDistinct(plannedPids(plan)), refusal(message('pidPlannedTwice')))
  .refine(
    (plan) => (plan.cipher ?? 'multi2') === 'multi2' || !(plan.rmp ?? hasPlayback(plan)),
    refusal(message('rmpAndPlaybackNeedMulti2')),
  )
  .refine((plan) => plan.format === 'mmt' || !hasGuide(plan), refusal(message('guideNeedsMmt')))
  .refine(
    ({ format, services }) => format !== 'mmt' || services.every(({ streams }) => streams.length === 0),
    refusal(message('mmtWithStreamTerms')),
  );

/** A plan as a program writes it: the keys of a plan file. */
export type Plan = z.input<typeof planSchema>;
export type CheckedPlan = z.output<typeof planSchema>;
export type ServicePlan = z.output<typeof service>;
/** What shares one ECM: a service, or a stream that has its own. */
export type UnitPlan = z.output<z.ZodObject<typeof unitShape>>;

export function plannedPids({ services, emmPid }: { services: ServicePlan[]; emmPid?: number }): number[] {
  const units = services.flatMap((entry) => [entry, ...entry.streams]);
  return [emmPid, ...units.map(({ ecmPid }) => ecmPid)].filter((value) => value !== undefined);
}

export function hasPlayback({ services }: { services: ServicePlan[] }): boolean {
  return services.some((entry) => [entry, ...entry.streams].some(({ playback }) => playback));
}

export function hasGuide({ services }: { services: ServicePlan[] }): boolean {
  return services.some(({ name, programmes }) => name !== undefined || programmes.length > 0);
}

/** An entry without `id` stands for every service that has no entry of its own. */
export function planOfService(plan: CheckedPlan, serviceId: number): ServicePlan {
  const general = plan.services.find(({ id }) => id === undefined);
  return plan.services.find(({ id }) => id === serviceId) ?? general ?? service.parse({});
}

export function checkPlan(plan: Plan): CheckedPlan {
  return validate(planSchema, plan, () => 'plan');
}

/** Reads a plan file. Rejects with a DirdError that gives the line of the first mistake. */
export function readPlan(path: string): Promise<Plan> {
  return readDocument(path, planSchema);
}
