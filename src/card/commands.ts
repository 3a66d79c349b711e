/** The commands of STD-B25 4.3.3.3. A response lists what follows the return code in protocol unit 0. */
import { displayId } from './card-id.js';
import type { CommandSpec } from './command-spec.js';
import {
  CARD_ID_SIZE,
  ascii,
  bytes,
  code,
  day,
  digits,
  key,
  list,
  rest,
  sizedBytes,
  terminatedBytes,
  time,
  unsigned,
  type Values,
} from './fields.js';
import { OWN_COMMANDS } from './own-commands.js';

export const CLA = 0x90;

/** The values of `recordingControl` (table 4-12). */
export const RecordingControl = { forbidden: 0x00, allowed: 0x01, purchaserOnly: 0x10 } as const;
/** The values of TLS's `lineState` (table 4-27). */
export const LineState = { connected: 0x00, failed: 0x01, cut: 0x02 } as const;
/** The values of `messageControl` (table 4-17). */
export const MessageControl = { storeInCard: 0x01, storeInReceiver: 0x02 } as const;

/** The test card's protocol unit for 128-bit keys: odd, even and IV. The standard has none. */
export const AES_CAMELLIA_KEY_UNIT = 0x01;

/** When and where to tune for EMMs (table 4-48). */
export const POWER_ON_WINDOW = {
  /** The day that the window is counted from, such as "2026-04-01". */
  baseDate: day,
  /** How many days before `baseDate` the window starts. */
  startOffsetDays: unsigned(1),
  /** How many days it lasts. */
  periodDays: unsigned(1),
  /** How many hours to stay tuned. */
  holdHours: unsigned(1),
  /** The original network ID of the stream to tune to. */
  networkId: code(2),
  /** The ID of the stream to tune to. */
  transportStreamId: code(2),
};

const scrambleKeys = {
  /** The odd scramble key. It is zero unless the return code allows viewing. */
  oddKey: key(8),
  /** The even scramble key, likewise. */
  evenKey: key(8),
  recordingControl: code(1),
};
const prices = {
  /** The price of watching. */
  price: unsigned(2),
  /** The price with the right to record. */
  recordingPrice: unsigned(2),
};
const centre = { broadcaster: code(1), centreId: code(1) };
const pdu = { pduNumber: unsigned(1), lastPduNumber: unsigned(1) };
const upload = { ...pdu, data: rest };

/** The standard's 22 commands, by name. */
export const COMMANDS = {
  // Tables 4-9 and 4-10
  INT: {
    ins: 0x30,
    title: 'initial settings',
    effect: 'reads',
    acasP2: 0x02,
    request: {},
    response: {
      /** The CA system that the card belongs to. That of B-CAS is 5. */
      caSystemId: code(2),
      cardId: bytes(CARD_ID_SIZE),
      /** 0 for a prepaid card, and 1 for a standard one. */
      cardType: code(1),
      /** The size of the pieces in which EMG takes a message. */
      messageSplitLength: unsigned(1),
      /** The system key of MULTI2. */
      systemKey: key(32),
      /** The initial value of MULTI2's CBC mode. */
      cbcInit: key(8),
      /** The broadcasting systems that the card is for (STD-B10 6.2.21). */
      systemManagementIds: list(code(2)),
    },
  },
  // Tables 4-11 and 4-12
  ECM: {
    ins: 0x34,
    title: 'receive an ECM',
    effect: 'notes',
    acasP2: 0x02,
    request: { ecm: rest },
    response: scrambleKeys,
  },
  // Tables 4-13 and 4-14
  EMM: {
    ins: 0x36,
    title: 'receive an EMM',
    effect: 'changes',
    acasP2: 0x01,
    request: { emm: rest },
    response: {},
  },
  // Tables 4-15 and 4-16
  CHK: {
    ins: 0x3c,
    title: 'check the contract',
    effect: 'reads',
    request: {
      date: day,
      /** The contract information of the programme, from its descriptor. */
      contractInfo: rest,
    },
    response: {
      broadcaster: code(1),
      recordingControl: code(1),
      programmeNumber: unsigned(2),
      ...prices,
      /** BCD hours and minutes from the start of the programme. */
      reservationDeadline: code(2),
      /** The least prepaid balance that a purchase needs. */
      minimumBalance: unsigned(2),
    },
  },
  // Tables 4-17 and 4-18
  EMG: {
    ins: 0x38,
    title: 'receive an individual message',
    effect: 'changes',
    request: {
      cardId: bytes(CARD_ID_SIZE),
      protocol: code(1),
      broadcaster: code(1),
      /** 1 for a message that the card stores, and 2 for one that the receiver stores. */
      messageControl: code(1),
      messageCode: rest,
    },
    response: { messageCode: rest },
  },
  // Tables 4-19 and 4-20
  EMD: {
    ins: 0x3a,
    title: 'get the automatic message',
    effect: 'notes',
    request: {
      date: day,
      broadcaster: code(1),
      /** How many days pass before a preinstalled message is shown. With 255 they do not start yet. */
      gracePeriod: unsigned(1),
    },
    response: { expires: day, presetNumber: unsigned(2), extraFormat: code(1), extra: sizedBytes },
  },
  // Tables 4-21 and 4-22
  PVS: {
    ins: 0x40,
    title: 'pay-per-view status',
    effect: 'reads',
    request: { ecm: rest },
    response: {
      broadcaster: code(1),
      programmeNumber: unsigned(2),
      recordingControl: code(1),
      ...prices,
      /** The least prepaid balance that a purchase needs. */
      minimumBalance: unsigned(2),
    },
  },
  // Tables 4-23 and 4-24
  PPV: {
    ins: 0x42,
    title: 'buy a programme',
    effect: 'changes',
    request: {
      broadcaster: code(1),
      programmeNumber: unsigned(2),
      /** 1 to buy the right to record too, and otherwise 0. */
      recordingRequest: code(1),
      ecm: rest,
    },
    response: scrambleKeys,
  },
  // Tables 4-49 and 4-50
  PRP: {
    ins: 0x44,
    title: 'prepaid balance',
    effect: 'reads',
    request: {},
    response: {
      /** The name in the 8-unit code of STD-B24. */
      broadcasterName: terminatedBytes,
      balance: unsigned(2),
    },
  },
  // Tables 4-25 and 4-26
  CRQ: { ins: 0x50, title: 'poll for requests', effect: 'notes', request: { now: time }, response: {} },
  // Tables 4-27 and 4-28
  TLS: {
    ins: 0x52,
    title: 'report the state of the line',
    effect: 'changes',
    request: {
      pduNumber: unsigned(1),
      /** 0 if the line is connected, 1 if dialling failed, and 2 if it was cut. */
      lineState: code(1),
    },
    response: upload,
  },
  // Tables 4-29 and 4-30
  RQD: {
    ins: 0x54,
    title: 'get more upload data',
    effect: 'changes',
    request: { pduNumber: unsigned(1) },
    response: upload,
  },
  // Tables 4-31 and 4-32
  CRD: {
    ins: 0x56,
    title: "pass on the centre's answer",
    effect: 'changes',
    request: { pduNumber: unsigned(1), data: rest },
    response: upload,
  },
  // Tables 4-33 and 4-34
  UDT: {
    ins: 0x58,
    title: 'time of the next call',
    effect: 'reads',
    request: {},
    response: { callTime: time },
  },
  // Tables 4-35 and 4-36
  UTN: {
    ins: 0x5a,
    title: 'number to call',
    effect: 'reads',
    request: {},
    response: { hostNumber: ascii(8), phoneNumber: digits(7) },
  },
  // Tables 4-37 and 4-38
  UUR: {
    ins: 0x5c,
    title: 'the user asks for a call',
    effect: 'changes',
    request: { now: time },
    response: {},
  },
  // Tables 4-39 and 4-40
  IRS: {
    ins: 0x70,
    title: 'start sending DIRD data',
    effect: 'changes',
    request: centre,
    response: {
      /** The size of the pieces in which CRY and UNC take data. */
      splitLength: unsigned(2),
    },
  },
  // Tables 4-41 and 4-42
  CRY: {
    ins: 0x72,
    title: 'encipher DIRD data',
    effect: 'changes',
    request: { ...centre, totalLength: unsigned(2), ...pdu, data: rest },
    response: { pduNumber: unsigned(1), data: rest },
  },
  // Tables 4-43 and 4-44
  UNC: {
    ins: 0x74,
    title: 'decipher the answer to DIRD data',
    effect: 'changes',
    request: { ...centre, ...pdu, data: rest },
    response: { pduNumber: unsigned(1), data: rest },
  },
  // Tables 4-45 and 4-46
  IRR: { ins: 0x76, title: 'finish sending DIRD data', effect: 'changes', request: centre, response: upload },
  // Tables 4-47 and 4-48
  WUI: {
    ins: 0x80,
    title: 'power-on control',
    effect: 'reads',
    acasP2: 0x01,
    request: { index: unsigned(1) },
    response: { index: unsigned(1), lastIndex: unsigned(1), broadcaster: code(1), ...POWER_ON_WINDOW },
  },
  // Tables 4-51 and 4-52
  IDI: {
    ins: 0x32,
    title: 'card IDs',
    effect: 'reads',
    acasP2: 0x01,
    request: {},
    response: { ids: list(displayId) },
  },
} as const satisfies Record<string, CommandSpec>;

/** Every command that dird can send. */
const ALL_COMMANDS = { ...COMMANDS, ...OWN_COMMANDS };

/** The three-letter name of one of the standard's 22 commands, or of one of the test card's own. */
export type CommandName = keyof typeof ALL_COMMANDS;
/** The fields that a command takes. */
export type RequestOf<Name extends CommandName> = Values<(typeof ALL_COMMANDS)[Name]['request']>;
/** The fields that a command gives back. */
export type ResponseOf<Name extends CommandName> = Values<(typeof ALL_COMMANDS)[Name]['response']>;

/** What a card knows a pay-per-view programme by. */
export type ProgrammeName = Pick<ResponseOf<'PVS'>, 'broadcaster' | 'programmeNumber'>;

export const STANDARD_COMMAND_NAMES = Object.keys(COMMANDS) as CommandName[];
export const COMMAND_NAMES = Object.keys(ALL_COMMANDS) as CommandName[];

export function specOf(name: CommandName): CommandSpec {
  return ALL_COMMANDS[name];
}

export function isOwnCommand(name: CommandName): boolean {
  return name in OWN_COMMANDS;
}

export function commandWithIns(ins: number): CommandName | undefined {
  return COMMAND_NAMES.find((name) => specOf(name).ins === ins);
}
