/** EMG and EMD: individual messages. */
import { addDays } from '../../src/util/broadcast-time.js';
import { asBuffer, toHex } from '../../src/util/bytes.js';
import { ReturnCode } from '../../src/card/codes.js';
import { MessageControl } from '../../src/card/commands.js';
import { decodeFields } from '../../src/card/fields.js';
import { TEST_PROTOCOL } from '../crypto/cipher.js';
import {
  CHECK_SIZE,
  MESSAGE_SPLIT_LENGTH,
  STORED_EXTRA_LIMIT,
  STORED_MESSAGE,
  cipherMessage,
  messageCheck,
} from '../crypto/message.js';
import { ensureBroadcaster } from './contracts.js';
import { broadcasterOf, masterKeyFor, type Handlers } from './handler.js';
import type { CardState } from './state.js';

/** Table 4-78: the grace period does not start yet. */
const GRACE_ON_HOLD = 0xff;

function store(state: CardState, key: Buffer, broadcaster: number, messageCode: Buffer): number {
  const content = messageCode.subarray(CHECK_SIZE);
  const message = decodeFields(STORED_MESSAGE, content)?.values;
  if (!message || !messageCheck(key, broadcaster, content).equals(messageCode.subarray(0, CHECK_SIZE))) {
    return ReturnCode.messageTampered;
  }
  const contract =
    message.extra.length > STORED_EXTRA_LIMIT ? undefined : ensureBroadcaster(state, broadcaster);
  if (!contract) return ReturnCode.otherError;
  // Table 3-7: no preset text and no extra text means "erase".
  const erases = message.presetNumber === 0 && message.extra.length === 0;
  contract.message = erases ? undefined : { ...message, extra: toHex(message.extra), preinstalled: false };
  return ReturnCode.ok;
}

export const messageHandlers: Handlers<'EMG' | 'EMD'> = {
  EMG({ cardId, protocol, broadcaster, messageControl, messageCode }, { state }) {
    if (protocol !== TEST_PROTOCOL) return { returnCode: ReturnCode.unknownProtocol };
    const key = masterKeyFor(state, cardId);
    if (!key) return { returnCode: ReturnCode.messageTampered };
    const isKnownControl = Object.values<number>(MessageControl).includes(messageControl);
    if (!isKnownControl || messageCode.length > MESSAGE_SPLIT_LENGTH)
      return { returnCode: ReturnCode.otherError };
    const clear = cipherMessage(key, broadcaster, asBuffer(messageCode));
    const returnCode =
      messageControl === MessageControl.storeInCard ? store(state, key, broadcaster, clear) : ReturnCode.ok;
    return returnCode === ReturnCode.ok ? { returnCode, fields: { messageCode: clear } } : { returnCode };
  },

  EMD({ date, broadcaster, gracePeriod }, { state }) {
    const message = broadcasterOf(state, broadcaster)?.message;
    if (!message || date > message.expires) return { returnCode: ReturnCode.noData };
    if (message.preinstalled) {
      if (gracePeriod === GRACE_ON_HOLD) return { returnCode: ReturnCode.noData };
      message.graceStart ??= date;
      if (date < addDays(message.graceStart, gracePeriod)) return { returnCode: ReturnCode.noData };
    }
    return { returnCode: ReturnCode.ok, fields: { ...message, extra: Buffer.from(message.extra, 'hex') } };
  },
};
