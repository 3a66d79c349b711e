/** EMM messages as people type them and as they go on air (STD-B25 3.2.5). */
import type { z } from 'zod';
import { uint16Bytes } from '../../src/base/bytes.js';
import { MessageControl } from '../../src/card/commands.js';
import { CARD_ID_SIZE } from '../../src/card/fields.js';
import { choice, day, decimal, hex, integer, scalar } from '../../src/documents/schema.js';
import { buildSection } from '../../src/stream/section.js';
import { ARIB_CA_SYSTEM } from '../../src/tables/ca-descriptors.js';
import type { Descriptor } from '../../src/tables/descriptors.js';
import { ERASURES, NO_CIPHER } from '../../src/tables/emm-messages.js';
import { TableId } from '../../src/tables/psi.js';
import { FAR_FUTURE } from '../card/new-card.js';
import { byte, word } from '../card/state.js';
import { TEST_PROTOCOL } from '../suite/cipher.js';
import { DEFAULT_CARD_ID, masterKeyOf } from '../suite/keys.js';
import { STORED_EXTRA_LIMIT, cipherMessage, mailCode, storedMessageCode } from '../suite/message.js';
import { encodeAribText, firstUnwritable } from './arib-text.js';

const TEXT_FORMAT = 0x01;
/** Reference 2, table 5 */
const TEXT_LIMIT = 800;
/** What a descriptor of 255 bytes has room for. */
const SERVICE_LIMIT = 125;

const messageText = scalar(
  `text of up to ${TEXT_LIMIT} bytes in ASCII and JIS X 0208`,
  (typed) =>
    firstUnwritable(typed) === undefined && encodeAribText(typed).length <= TEXT_LIMIT
      ? encodeAribText(typed)
      : undefined,
  (typed) =>
    firstUnwritable(typed) === undefined ? 'Shorten it.' : `Replace "${firstUnwritable(typed) ?? ''}".`,
);
const minutes = decimal(0, 25.4);

export const presetShape = {
  number: integer(1, 0xffff),
  broadcaster: byte.default(1),
  text: messageText,
  erasure: choice('an erasure rule', ERASURES).default('allowed'),
  minutesBefore: minutes.default(0),
  minutesShown: minutes.default(1),
  minutesAfter: minutes.default(0),
  cycles: byte.default(1),
  version: integer(0, 31).default(0),
};

export const messageShape = {
  kind: choice('a kind of message', ['automatic', 'mail', 'plainMail']),
  to: hex(CARD_ID_SIZE).default(DEFAULT_CARD_ID),
  broadcaster: byte.default(1),
  preset: word.default(0),
  text: messageText.default(Buffer.alloc(0)),
  expires: day.default(FAR_FUTURE),
};

type TypedPreset = z.output<z.ZodObject<typeof presetShape>>;
export type TypedMessage = z.output<z.ZodObject<typeof messageShape>>;

/** For `refine`. */
export const STORABLE_MESSAGE = [
  ({ kind, text }: TypedMessage): boolean => kind !== 'automatic' || text.length <= STORED_EXTRA_LIMIT,
  `a card stores at most ${STORED_EXTRA_LIMIT} bytes of text. Move the rest into a preset.`,
] as const;

/** Table 3-4 */
export function presetSection(preset: TypedPreset): Buffer {
  const tenths = [preset.minutesBefore, preset.minutesShown, preset.minutesAfter].map((value) =>
    Math.round(value * 10),
  );
  const fixed = Buffer.of(
    preset.broadcaster,
    ERASURES.indexOf(preset.erasure),
    ...tenths,
    preset.cycles,
    TEXT_FORMAT,
  );
  const body = Buffer.concat([fixed, uint16Bytes(preset.text.length), preset.text]);
  return buildSection({
    tableId: TableId.emmMessage,
    tableIdExtension: preset.number,
    version: preset.version,
    body,
  });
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
  return [...new Set(senders)].map((broadcaster) => ({
    tag: 0xcc,
    data: Buffer.concat([
      uint16Bytes(ARIB_CA_SYSTEM),
      Buffer.of(broadcaster, plan.graceDays),
      ...serviceIds.slice(0, SERVICE_LIMIT).map(uint16Bytes),
    ]),
  }));
}

/** Table 3-6 */
export function messageSection(message: TypedMessage, messageId: number): Buffer {
  const protocol = message.kind === 'plainMail' ? NO_CIPHER : TEST_PROTOCOL;
  const control = message.kind === 'automatic' ? MessageControl.storeInCard : MessageControl.storeInReceiver;
  const content = Buffer.concat([
    Buffer.of(protocol, message.broadcaster, messageId, control),
    messageCodeOf(message),
  ]);
  const body = Buffer.concat([Buffer.from(message.to, 'hex'), uint16Bytes(content.length), content]);
  return buildSection({ tableId: TableId.emmMessage, body });
}
