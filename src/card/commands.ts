/** The commands of STD-B25 4.3.3.3. A response lists what follows the return code in protocol unit 0. */
import { displayId } from './card-id.js';
import { CARD_ID_SIZE, bytes, code, key, list, rest, unsigned, type Layout, type Values } from './fields.js';

export const CLA = 0x90;

export interface CommandSpec {
  ins: number;
  title: string;
  /** The P2 that an ACAS card wants in place of 00. */
  acasP2?: number;
  request: Layout;
  response: Layout;
}

const scrambleKeys = { oddKey: key(8), evenKey: key(8), recordingControl: code(1) };

export const COMMANDS = {
  // Tables 4-9 and 4-10
  INT: {
    ins: 0x30,
    title: 'initial settings',
    acasP2: 0x02,
    request: {},
    response: {
      caSystemId: code(2),
      cardId: bytes(CARD_ID_SIZE),
      cardType: code(1),
      messageSplitLength: unsigned(1),
      systemKey: key(32),
      cbcInit: key(8),
      systemManagementIds: list(code(2)),
    },
  },
  // Tables 4-11 and 4-12
  ECM: { ins: 0x34, title: 'receive an ECM', acasP2: 0x02, request: { ecm: rest }, response: scrambleKeys },
  // Tables 4-13 and 4-14
  EMM: { ins: 0x36, title: 'receive an EMM', acasP2: 0x01, request: { emm: rest }, response: {} },
  // Tables 4-51 and 4-52
  IDI: { ins: 0x32, title: 'card IDs', acasP2: 0x01, request: {}, response: { ids: list(displayId) } },
} as const satisfies Record<string, CommandSpec>;

/** The standard's three-letter name of a command. */
export type CommandName = keyof typeof COMMANDS;
/** The fields that a command takes. */
export type RequestOf<Name extends CommandName> = Values<(typeof COMMANDS)[Name]['request']>;
/** The fields that a command gives back. */
export type ResponseOf<Name extends CommandName> = Values<(typeof COMMANDS)[Name]['response']>;

export const COMMAND_NAMES = Object.keys(COMMANDS) as CommandName[];

export function specOf(name: CommandName): CommandSpec {
  return COMMANDS[name];
}

export function commandWithIns(ins: number): CommandName | undefined {
  return COMMAND_NAMES.find((name) => COMMANDS[name].ins === ins);
}
