import { Instruction } from '../../src/card/codes.js';
import type { CommandName } from '../../src/card/commands.js';
import type { Context } from './handler.js';

const {
  getPowerOnControl,
  getCallTime,
  deletePassword,
  call,
  retryOver,
  hangUp,
  getInitialSettings,
  getCardIds,
  replaceCard,
} = Instruction;

const DURING_CALL = hangUp | getInitialSettings;
const AFTER_EMM = getPowerOnControl | getCallTime | deletePassword | getInitialSettings | getCardIds;

/** Table 4-55: the bits that each command can show, besides "replace the card", which all do. */
const SHOWN_BY: Partial<Record<CommandName, number>> = {
  INT: getCardIds,
  ECM: getPowerOnControl | getInitialSettings,
  EMM: AFTER_EMM,
  PPV: getPowerOnControl | getInitialSettings,
  CRQ: getCallTime | call | retryOver | getInitialSettings,
  TLS: getCallTime | retryOver | DURING_CALL,
  RQD: DURING_CALL,
  CRD: AFTER_EMM | hangUp,
  UTN: DURING_CALL,
  UUR: call | DURING_CALL,
  IRS: DURING_CALL,
  CRY: DURING_CALL,
  UNC: DURING_CALL,
  IRR: DURING_CALL,
};

/** Table 4-56 */
const GIVEN_ONCE = deletePassword | hangUp;

/** The instruction bits of a response to `command`. Those that are given only once are cleared. */
export function takeInstructions(command: CommandName, { state, session }: Context): number {
  // 4.3.3.3 (1): INT points to the group IDs whenever there are any.
  const groups = command === 'INT' && state.groups.length > 0 ? getCardIds : 0;
  const shown =
    (state.instructions | session.instructions | groups) & ((SHOWN_BY[command] ?? 0) | replaceCard);
  state.instructions &= ~(shown & GIVEN_ONCE);
  session.instructions &= ~(shown & GIVEN_ONCE);
  return shown;
}
