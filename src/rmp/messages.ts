/** Automatic messages (STD-B25 Part 3, 4.9). */
import { addDays } from '../util/broadcast-time.js';
import { sameBytes } from '../util/bytes.js';
import type { DisplayCycle } from '../tables/psi/display-cycle.js';
import { NO_CIPHER } from '../tables/psi/emm.js';
import {
  NO_DELAY,
  parseMessageOrders,
  type MessageOrder,
  type RmpMessage,
  type RmpPreset,
} from './message-layouts.js';
import { groupData, messageIdOf, type RmpState } from './state.js';
import type { RmpSuite } from './suite.js';

export type MessageOutcome =
  'ok' | 'rmpNotAddressed' | 'rmpAlreadyTaken' | 'rmpMessageTampered' | 'rmpMalformed';

/** A message without a common text has no cycle of its own, and the operator's rules give it its place. */
const WITHOUT_PRESET = {
  erasure: 'allowed',
  secondsBefore: 0,
  secondsShown: Infinity,
  secondsAfter: 0,
  cycles: 1,
  position: 0xff,
  text: '',
} as const;

/** The two texts are in hex, as broadcast. */
export interface AutomaticMessage extends DisplayCycle {
  position: number;
  text: string;
  extra: string;
}

function decipher({ protocol, content }: RmpMessage, state: RmpState, suite: RmpSuite): Buffer | undefined {
  if (protocol === NO_CIPHER) return content;
  const kind = suite.messageKeyKind(protocol);
  return kind && suite.decipher(suite.deviceKey(state[kind]), protocol, content);
}

function obey(order: MessageOrder, group: number, state: RmpState, suite: RmpSuite): void {
  if (order.type === 'designate') {
    state.designatedId = order.id;
    delete state.individualId;
    return;
  }
  const others = order.others.filter((other) => other.checkParameter === suite.checkParameter(other.group));
  for (const target of [...others, { group }]) {
    const data = groupData(state, target.group);
    if (order.type === 'display') data.display = order.display;
    else delete data.display;
  }
}

/** Figures 4-13 and 4-14. Changes `state` only where the outcome is 'ok'. */
export function receiveMessage(message: RmpMessage, state: RmpState, suite: RmpSuite): MessageOutcome {
  const ownId = message.kind && { new: state.individualId, change: state.designatedId }[message.kind];
  if (ownId !== message.receiverId) return 'rmpNotAddressed';
  const lastId = state.groups.find(({ group }) => group === message.group)?.messageId ?? 0;
  if (message.messageId === lastId) return 'rmpAlreadyTaken';
  const clear = decipher(message, state, suite);
  const orders = clear && parseMessageOrders(clear);
  if (!orders) return 'rmpMalformed';
  if (
    orders.some(
      (order) =>
        'check' in order && !sameBytes(order.check, suite.messageCheck(message.addressing, order.rest)),
    )
  )
    return 'rmpMessageTampered';
  if (orders.some((order) => order.type === 'display' && !order.display)) return 'rmpMalformed';
  for (const order of orders) obey(order, message.group, state, suite);
  groupData(state, message.group).messageId = message.messageId;
  return 'ok';
}

function isForReceiver(preset: RmpPreset, state: RmpState, graceStart: string, today: string): boolean {
  const { mask, delayDays, validFrom = state.createdOn } = preset;
  const lastByte = parseInt((messageIdOf(state) ?? '00').slice(-2), 16);
  // 4.9.5 speaks of a logical sum here; the field's own definition, 3.2.8.1 (4) 8), of a product.
  const isPicked = mask === 0 || (lastByte & mask) === preset.partialId;
  return (
    preset.receiverType === state.receiverType &&
    state.createdOn >= validFrom &&
    (delayDays === NO_DELAY || today > addDays(graceStart, delayDays)) &&
    (isPicked || today < addDays(state.createdOn, preset.exceptionDays))
  );
}

/** 4.7.5: the grace period starts with the first CA service descriptor of a group, and never again. */
export function startGrace(state: RmpState, group: number, today: string): void {
  groupData(state, group).graceStart ??= today;
}

/** 4.9.5, for a service that the group's CA service descriptor lists. `presets` are those on air, by number. */
export function automaticMessage(
  state: RmpState,
  group: number,
  presets: ReadonlyMap<number, RmpPreset>,
  today: string,
): AutomaticMessage | undefined {
  const { display, graceStart = today } = state.groups.find((entry) => entry.group === group) ?? {};
  if (!display || today > display.expires) return undefined;
  const { presetNumber, extra } = display;
  if (presetNumber === 0) return extra === '' ? undefined : { ...WITHOUT_PRESET, extra };
  const preset = presets.get(presetNumber);
  const isDue =
    preset?.group === group &&
    preset.erasure !== 'withdrawn' &&
    isForReceiver(preset, state, graceStart, today);
  return isDue ? { ...preset, extra } : undefined;
}
