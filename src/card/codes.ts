/** Status words (STD-B25 table 4-54) and return codes (tables 4-57 to 4-61), each with its meaning. */
import { hexNumber } from '../util/bytes.js';

type CodeTable = Record<string, readonly [code: number, meaning: string]>;

const STATUS_WORDS = {
  ok: [0x9000, 'the command was understood'],
  memoryCorrupt: [0x6400, "the card's memory is corrupt; ask the operator for a new card"],
  memoryWriteFailed: [0x6581, 'the card could not write to its memory; ask the operator for a new card'],
  wrongLength: [0x6700, 'the length of the command, its Lc or its Le is wrong'],
  unsupportedClaFunction: [0x6800, 'the low half of CLA is not 0'],
  wrongParameters: [0x6a86, 'P1 or P2 is wrong'],
  unknownInstruction: [0x6d00, 'the card does not know this INS'],
  unknownClass: [0x6e00, 'the high half of CLA is not 9'],
} as const satisfies CodeTable;

const RETURN_CODES = {
  ok: [0x2100, 'done'],
  cardUnusable: [0xa1ff, 'the card is out of service; ask the operator for a new one'],
  otherError: [0xa1fe, 'the card reports an error that it does not name'],
  noData: [0xa101, 'the card holds no such data'],
  unknownProtocol: [
    0xa102,
    'the card does not know this protocol number; real broadcasts need a real card, and test streams the test card',
  ],
  noWorkKey: [0xa103, 'the card has no work key for this broadcaster; let it receive EMMs on this channel'],
  contractInfoTampered: [0xa104, 'the contract information was altered or damaged'],
  messageTampered: [0xa105, 'the message was altered or damaged'],
  ecmTampered: [0xa106, 'the ECM was altered or damaged'],
  emmTampered: [0xa107, 'the EMM was altered or damaged'],
  tierViewing: [0x0800, 'the contract covers this programme'],
  tierNotContracted: [
    0x8901,
    'the card has no contract for this service; subscribe, then let it receive EMMs',
  ],
  tierExpired: [0x8902, 'the contract has expired; renew it, then let the card receive EMMs'],
  tierRestricted: [0x8903, 'the operator has restricted viewing with this card'],
  prepaidViewing: [0x0400, 'the prepaid pay-per-view programme has been bought'],
  prepaidPreview: [0x4480, 'a preview of a prepaid pay-per-view programme'],
  prepaidNotBought: [0x8500, 'the prepaid pay-per-view programme has not been bought'],
  prepaidNotContracted: [0x8501, 'the card has no contract for prepaid pay-per-view'],
  prepaidExpired: [0x8502, 'the contract for prepaid pay-per-view has expired'],
  prepaidRestricted: [0x8503, 'the operator has restricted prepaid pay-per-view with this card'],
  prepaidBalanceTooLow: [0x850f, 'the prepaid balance is too low'],
  postpaidViewing: [0x0200, 'the pay-per-view programme has been bought'],
  postpaidPreview: [0x4280, 'a preview of a pay-per-view programme'],
  postpaidNotBought: [0x8300, 'the pay-per-view programme has not been bought'],
  postpaidNotContracted: [0x8301, 'the card has no contract for pay-per-view'],
  postpaidExpired: [0x8302, 'the contract for pay-per-view has expired'],
  postpaidRestricted: [0x8303, 'the operator has restricted pay-per-view with this card'],
  purchaseClosed: [0x8108, 'the programme is no longer on sale'],
  viewingLogFull: [0x8109, 'the viewing log is full; let the card call the centre'],
  otherProgrammeNotViewable: [0x8141, 'another programme is on, and it cannot be watched'],
  otherProgrammeViewable: [0x4040, 'another programme is on, and it can be watched'],
  readyForDirdData: [0x1102, 'the centre is ready for DIRD data'],
  callNotPossible: [0x11ff, 'the card sees no reason to call now'],
  callConditionsUnmet: [0x9103, 'the card may not call this centre'],
  centreError: [0x9104, 'the exchange with the centre failed'],
  commandOutOfSequence: [0x9105, 'the command does not fit the state of the call'],
  wrongPduNumber: [0x9106, 'the PDU number is out of sequence'],
} as const satisfies CodeTable;

/** Our own, for Parts 2 and 3. Those of Part 3 also name what the card-less receiver finds. */
const OWN_RETURN_CODES = {
  noContentKey: [0xe201, 'the card has not received the content key; let it receive EMMs on this channel'],
  otherHousehold: [
    0xe202,
    'the content was stored by a card of another household; use one of that household',
  ],
  householdExpired: [0xe203, "the card's household key has expired; let it receive an EMM that renews it"],
  licenceExpired: [0xe204, 'the licence has expired; get a new one from the broadcaster'],
  licenceTampered: [0xe205, 'the licence was altered or damaged, or is for other content'],
  rentalEnded: [0xe206, 'the rental period has ended'],
  otherCard: [0xe207, 'the licence was issued to another card; use that one'],
  rmpNoWorkKey: [
    0xe301,
    'the receiver has no work key for this station; it needs an EMM, and only test streams have one for it',
  ],
  rmpRevoked: [0xe302, 'the station has revoked this receiver'],
  rmpEcmTampered: [0xe303, 'the ECM was altered or damaged'],
  rmpEmmTampered: [0xe304, 'the EMM was altered or damaged'],
  rmpMessageTampered: [0xe305, 'the message was altered or damaged'],
  rmpRightsTampered: [0xe306, 'the copy control in the PMT is not what the station sent'],
  rmpMalformed: [0xe307, 'the ECM, EMM or message does not follow its layout'],
  rmpNotAddressed: [0xe308, 'it is addressed to another receiver'],
  rmpAlreadyTaken: [0xe309, 'the receiver has taken this one, or a later one, before'],
} as const satisfies CodeTable;

const ALL_RETURN_CODES = { ...RETURN_CODES, ...OWN_RETURN_CODES };

/** A code with its name and meaning. One that the standard does not list is named after its digits. */
export interface CodeInfo {
  code: number;
  name: string;
  meaning: string;
}

function byName<Table extends CodeTable>(table: Table): Readonly<Record<keyof Table, number>> {
  return Object.fromEntries(Object.entries(table).map(([name, [code]]) => [name, code])) as Record<
    keyof Table,
    number
  >;
}

function describe(table: CodeTable, kind: string, code: number): CodeInfo {
  const row = Object.entries(table).find(([, [listed]]) => listed === code);
  if (row) return { code, name: row[0], meaning: row[1][1] };
  return { code, name: `code${hexNumber(code, 4)}`, meaning: `a ${kind} that STD-B25 does not define` };
}

/** Status words by name. */
export const StatusWord = byName(STATUS_WORDS);
/** Return codes by name. Those from E200 up are the test card's own. */
export const ReturnCode = byName(ALL_RETURN_CODES);

/** The name and meaning of a status word. */
export function describeStatusWord(code: number): CodeInfo {
  return describe(STATUS_WORDS, 'status word', code);
}

/** The name and meaning of a return code. */
export function describeReturnCode(code: number): CodeInfo {
  return describe(ALL_RETURN_CODES, 'return code', code);
}

export function formatCode({ code, meaning }: CodeInfo): string {
  return `${hexNumber(code, 4)}: ${meaning}`;
}

const VIEWABLE = new Set([
  ReturnCode.tierViewing,
  ReturnCode.prepaidViewing,
  ReturnCode.postpaidViewing,
  ReturnCode.prepaidPreview,
  ReturnCode.postpaidPreview,
  ReturnCode.otherProgrammeViewable,
]);

/** Whether a response with this code carries scramble keys. With any other they are zero (table 4-12). */
export function grantsKeys(code: number): boolean {
  return VIEWABLE.has(code);
}

/** The top bit marks a refusal or an error, which may come with a short body. */
export function isRefusal(code: number): boolean {
  return code >= 0x8000 || code === ReturnCode.callNotPossible;
}

/** The instruction bits of 4.3.3.4 (3). */
export const Instruction = {
  getPowerOnControl: 1 << 0,
  getCallTime: 1 << 1,
  deletePassword: 1 << 2,
  call: 1 << 3,
  retryOver: 1 << 5,
  hangUp: 1 << 6,
  getInitialSettings: 1 << 7,
  getCardIds: 1 << 8,
  replaceCard: 1 << 9,
} as const;
