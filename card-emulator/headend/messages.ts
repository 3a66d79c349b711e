/** EMM messages as people type them and as they go on air (STD-B25 3.2.5). */
import type { z } from 'zod';
import { uint16Bytes } from '../../src/util/bytes.js';
import { MessageControl } from '../../src/card/commands.js';
import { CARD_ID_SIZE } from '../../src/card/fields.js';
import { choice, day, decimal, hex, integer, scalar, refusal } from '../../src/config/schema.js';
import { buildSection } from '../../src/mpegts/section.js';
import { ARIB_CA_SYSTEM } from '../../src/tables/psi/ca-descriptors.js';
import type { Descriptor } from '../../src/mpegts/descriptors.js';
import { ERASURES } from '../../src/tables/psi/display-cycle.js';
import { NO_CIPHER } from '../../src/tables/psi/emm.js';
import { TableId } from '../../src/mpegts/constants.js';
import { FAR_FUTURE } from '../card/state-constants.js';
import { byte, word } from '../card/state.js';
import { TEST_PROTOCOL } from '../crypto/cipher.js';
import { DEFAULT_CARD_ID, masterKeyOf } from '../crypto/keys.js';
import { STORED_EXTRA_LIMIT, cipherMessage, mailCode, storedMessageCode } from '../crypto/message.js';
import { encodeAribText, firstUnwritable } from '../../src/tables/text/arib-encoder.js';
import { message } from '../../src/messages/message.js';

export const TEXT_FORMAT = 0x01;
/** Reference 2, table 5 */
const TEXT_LIMIT = 800;
/** What a descriptor of 255 bytes has room for. */
const SERVICE_LIMIT = 125;

export const messageText = scalar(
  message('expectedAribText', { limit: TEXT_LIMIT }),
  (typed) => {
    const encoded = firstUnwritable(typed) === undefined ? encodeAribText(typed) : undefined;
    return encoded && encoded.length <= TEXT_LIMIT ? encoded : undefined;
  },
  (typed) => {
    const character = firstUnwritable(typed);
    return character === undefined ? message('shortenText') : message('replaceCharacter', { character });
  },
);
const minutes = decimal(0, 25.4);

/** What the common messages of Parts 1 and 3 share. */
export const commonShape = {
  number: integer(1, 0xffff),
  text: messageText,
  erasure: choice(message('expectedErasureRule'), ERASURES).default('allowed'),
  minutesBefore: minutes.default(0),
  minutesShown: minutes.default(1),
  minutesAfter: minutes.default(0),
  cycles: byte.default(1),
  version: integer(0, 31).default(0),
};

export const presetShape = { ...commonShape, broadcaster: byte.default(1) };

export const messageShape = {
  kind: choice(message('expectedMessageKind'), ['automatic', 'mail', 'plainMail']),
  to: hex(CARD_ID_SIZE).default(DEFAULT_CARD_ID),
  broadcaster: byte.default(1),
  preset: word.default(0),
  text: messageText.default(Buffer.alloc(0)),
  expires: day.default(FAR_FUTURE),
};

type TypedPreset = z.output<z.ZodObject<typeof presetShape>>;
export type TypedMessage = z.output<z.ZodObject<typeof messageShape>>;

/** A check and its complaint, as the arguments of zod's `refine`. */
export const STORABLE_MESSAGE = [
  ({ kind, text }: TypedMessage): boolean => kind !== 'automatic' || text.length <= STORED_EXTRA_LIMIT,
  refusal(message('automaticMessageTooLong', { limit: STORED_EXTRA_LIMIT })),
] as const;

type TypedCommon = z.output<z.ZodObject<typeof commonShape>>;

/** From deletion_status through format_version. */
export function displayCycleBytes(preset: TypedCommon): Buffer {
  const tenths = [preset.minutesBefore, preset.minutesShown, preset.minutesAfter].map((value) =>
    Math.round(value * 10),
  );
  return Buffer.of(ERASURES.indexOf(preset.erasure), ...tenths, preset.cycles, TEXT_FORMAT);
}

export function commonSection({ number, version }: TypedCommon, body: Buffer): Buffer {
  return buildSection({ tableId: TableId.emmMessage, tableIdExtension: number, version, body });
}

/** Table 3-4 */
export function presetSection(preset: TypedPreset): Buffer {
  const { broadcaster, text } = preset;
  return commonSection(
    preset,
    Buffer.concat([Buffer.of(broadcaster), displayCycleBytes(preset), uint16Bytes(text.length), text]),
  );
}

/** The message code area of table 3-7, ciphered unless it is plain mail. */
export function messageCodeOf({ kind, to, broadcaster, preset, text, expires }: TypedMessage): Buffer {
  const key = masterKeyOf(to);
  const content = { expires, presetNumber: preset, extraFormat: TEXT_FORMAT, extra: text };
  const clear = kind === 'automatic' ? storedMessageCode(key, broadcaster, content) : mailCode(content);
  return kind === 'plainMail' ? clear : cipherMessage(key, broadcaster, clear);
}

/** Table 4-78: one for each broadcaster that sends an automatic message. */
export function caServiceDescriptors(
  plan: { messages: TypedMessage[]; graceDays: number },
  serviceIds: number[],
): Descriptor[] {
  const senders = plan.messages
    .filter(({ kind }) => kind === 'automatic')
    .map(({ broadcaster }) => broadcaster);
  return [...new Set(senders)].map((sender) =>
    caServiceDescriptor(ARIB_CA_SYSTEM, sender, plan.graceDays, serviceIds),
  );
}

export function caServiceDescriptor(
  caSystemId: number,
  sender: number,
  graceDays: number,
  serviceIds: number[],
): Descriptor {
  const services = serviceIds.slice(0, SERVICE_LIMIT).map(uint16Bytes);
  return {
    tag: 0xcc,
    data: Buffer.concat([uint16Bytes(caSystemId), Buffer.of(sender, graceDays), ...services]),
  };
}

/** Table 3-6 */
export function messageSection(typed: TypedMessage, messageId: number): Buffer {
  const protocol = typed.kind === 'plainMail' ? NO_CIPHER : TEST_PROTOCOL;
  const control = typed.kind === 'automatic' ? MessageControl.storeInCard : MessageControl.storeInReceiver;
  const content = Buffer.concat([
    Buffer.of(protocol, typed.broadcaster, messageId, control),
    messageCodeOf(typed),
  ]);
  const body = Buffer.concat([Buffer.from(typed.to, 'hex'), uint16Bytes(content.length), content]);
  return buildSection({ tableId: TableId.emmMessage, body });
}
