/** What the page may ask for. */
import { z } from 'zod';
import { limitsSchema } from '../../viewer/saved-state.js';
import type { Viewer } from '../../viewer/viewer.js';
import { CARD_FAULTS, type PageData } from '../page-data.js';

/** The test card's slot. */
export interface EmulatorControls {
  readonly state: NonNullable<PageData['emulator']>;
  set(state: NonNullable<PageData['emulator']>): void;
}

/** A recording's controls. */
export interface PlaybackControls {
  readonly state: NonNullable<PageData['playback']>;
  pause(isPaused: boolean): void;
  /** Resolves when the recording stands at the new place, and `state.seeks` has grown. */
  seek(seconds: number): Promise<void>;
}

type Action = (body: unknown) => Promise<unknown>;

const word = z.int().min(0).max(0xffff);
const password = z.string().optional();
const order = z.strictObject({
  broadcaster: word,
  programmeNumber: word,
  price: word,
  recording: z.boolean(),
  mayRecord: z.boolean().optional(),
  eventId: word.optional(),
});
const programme = { serviceId: word, eventId: word };

function action<Shape extends z.ZodRawShape>(
  shape: Shape,
  run: (body: z.output<z.ZodObject<Shape>>) => unknown,
): Action {
  return async (body) => (await run(z.strictObject(shape).parse(body))) ?? {};
}

export function actionsOf(
  viewer: Viewer,
  emulator: EmulatorControls | undefined,
  playback?: PlaybackControls,
): Map<string, Action> {
  return new Map(
    Object.entries({
      select: action({ serviceId: word }, (body) => viewer.select(body.serviceId)),
      unlock: action({ serviceId: word, password }, (body) => viewer.unlock(body.serviceId, body.password)),
      buy: action({ serviceId: word, order, password }, (body) =>
        viewer.buy(body.serviceId, body.order, body.password),
      ),
      quote: action(programme, (body) => viewer.quote(body.serviceId, body.eventId)),
      reserve: action({ ...programme, order: order.optional(), password }, (body) =>
        viewer.reserve(body.serviceId, body.eventId, body.order, body.password),
      ),
      cancel: action(programme, (body) => viewer.cancelReservation(body.serviceId, body.eventId)),
      'erase-message': action({}, () => viewer.eraseMessage()),
      'read-mail': action({ id: z.string() }, (body) => viewer.markMailRead(body.id)),
      'delete-mail': action({ id: z.string() }, (body) => viewer.deleteMail(body.id)),
      password: action({ next: z.string().nullable(), password }, (body) =>
        viewer.setPassword(body.next, body.password),
      ),
      limits: action({ limits: limitsSchema, password }, (body) =>
        viewer.setLimits(body.limits, body.password),
      ),
      call: action({}, () => viewer.callCentre()),
      ...(playback && {
        pause: action({ isPaused: z.boolean() }, (body) => playback.pause(body.isPaused)),
        seek: action({ seconds: z.number().min(0) }, (body) => playback.seek(body.seconds)),
      }),
      ...(emulator && {
        emulator: action({ isPulled: z.boolean(), fault: z.enum(CARD_FAULTS) }, (body) => emulator.set(body)),
      }),
    }),
  );
}
