/** INT, IDI and WUI: what the card says about itself. */
import { Instruction, ReturnCode } from '../../src/card/codes.js';
import { crc32 } from '../../src/mpegts/crc32.js';
import { ARIB_CA_SYSTEM } from '../../src/tables/psi/ca-descriptors.js';
import { CBC_INIT, SYSTEM_KEY } from '../crypto/keys.js';
import { MESSAGE_SPLIT_LENGTH } from '../crypto/message.js';
import type { Handlers } from './handler.js';

const MAKER = 'D';
const VERSION = 1;
/** BS, 110-degree CS and terrestrial television (STD-B10 6.2.21). */
const SYSTEM_MANAGEMENT_IDS = [0x0201, 0x0401, 0x0301];

export const identityHandlers: Handlers<'INT' | 'IDI' | 'WUI'> = {
  INT(_request, { state }) {
    state.instructions &= ~Instruction.getInitialSettings;
    return {
      returnCode: ReturnCode.ok,
      fields: {
        caSystemId: ARIB_CA_SYSTEM,
        cardId: Buffer.from(state.cardId, 'hex'),
        cardType: state.kind === 'prepaid' ? 0x00 : 0x01,
        messageSplitLength: MESSAGE_SPLIT_LENGTH,
        systemKey: SYSTEM_KEY,
        cbcInit: CBC_INIT,
        systemManagementIds: SYSTEM_MANAGEMENT_IDS,
      },
    };
  },

  IDI(_request, { state }) {
    state.instructions &= ~Instruction.getCardIds;
    const ids = [state.cardId, ...state.groups.map(({ id }) => id)].map((digits) => {
      const id = Buffer.from(digits, 'hex');
      // The standard does not say how a check code is made.
      return { maker: MAKER, version: VERSION, id, checkCode: crc32(id) & 0xffff };
    });
    return { returnCode: ReturnCode.ok, fields: { ids } };
  },

  WUI({ index }, { state, session }) {
    const entries = state.broadcasters.flatMap(({ id, powerOn }) =>
      powerOn ? [{ broadcaster: id, ...powerOn }] : [],
    );
    const entry = entries.at(index);
    if (entry && !session.powerOnRead.includes(index)) session.powerOnRead.push(index);
    // Table 4-56: the bit falls only when every entry has been read.
    if (session.powerOnRead.length >= entries.length) state.instructions &= ~Instruction.getPowerOnControl;
    if (!entry) return { returnCode: ReturnCode.noData };
    return { returnCode: ReturnCode.ok, fields: { index, lastIndex: entries.length - 1, ...entry } };
  },
};
