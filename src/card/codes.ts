/** Status words (STD-B25 table 4-54) and return codes (tables 4-57 to 4-61), each with its meaning. */
import { message, type Message, type PlainCode } from '../messages/message.js';
import { hexNumber } from '../util/bytes.js';

type CodeTable = Record<string, readonly [code: number, meaning: PlainCode]>;

/** Each status word with the message that gives its meaning. */
const STATUS_WORDS = {
  ok: [0x9000, 'statusOk'],
  memoryCorrupt: [0x6400, 'statusMemoryCorrupt'],
  memoryWriteFailed: [0x6581, 'statusMemoryWriteFailed'],
  wrongLength: [0x6700, 'statusWrongLength'],
  unsupportedClaFunction: [0x6800, 'statusUnsupportedClaFunction'],
  wrongParameters: [0x6a86, 'statusWrongParameters'],
  unknownInstruction: [0x6d00, 'statusUnknownInstruction'],
  unknownClass: [0x6e00, 'statusUnknownClass'],
} as const satisfies CodeTable;

const RETURN_CODES = {
  ok: [0x2100, 'returnedOk'],
  cardUnusable: [0xa1ff, 'returnedCardUnusable'],
  otherError: [0xa1fe, 'returnedOtherError'],
  noData: [0xa101, 'returnedNoData'],
  unknownProtocol: [0xa102, 'returnedUnknownProtocol'],
  noWorkKey: [0xa103, 'returnedNoWorkKey'],
  contractInfoTampered: [0xa104, 'returnedContractInfoTampered'],
  messageTampered: [0xa105, 'returnedMessageTampered'],
  ecmTampered: [0xa106, 'returnedEcmTampered'],
  emmTampered: [0xa107, 'returnedEmmTampered'],
  tierViewing: [0x0800, 'returnedTierViewing'],
  tierNotContracted: [0x8901, 'returnedTierNotContracted'],
  tierExpired: [0x8902, 'returnedTierExpired'],
  tierRestricted: [0x8903, 'returnedTierRestricted'],
  prepaidViewing: [0x0400, 'returnedPrepaidViewing'],
  prepaidPreview: [0x4480, 'returnedPrepaidPreview'],
  prepaidNotBought: [0x8500, 'returnedPrepaidNotBought'],
  prepaidNotContracted: [0x8501, 'returnedPrepaidNotContracted'],
  prepaidExpired: [0x8502, 'returnedPrepaidExpired'],
  prepaidRestricted: [0x8503, 'returnedPrepaidRestricted'],
  prepaidBalanceTooLow: [0x850f, 'returnedPrepaidBalanceTooLow'],
  postpaidViewing: [0x0200, 'returnedPostpaidViewing'],
  postpaidPreview: [0x4280, 'returnedPostpaidPreview'],
  postpaidNotBought: [0x8300, 'returnedPostpaidNotBought'],
  postpaidNotContracted: [0x8301, 'returnedPostpaidNotContracted'],
  postpaidExpired: [0x8302, 'returnedPostpaidExpired'],
  postpaidRestricted: [0x8303, 'returnedPostpaidRestricted'],
  purchaseClosed: [0x8108, 'returnedPurchaseClosed'],
  viewingLogFull: [0x8109, 'returnedViewingLogFull'],
  otherProgrammeNotViewable: [0x8141, 'returnedOtherProgrammeNotViewable'],
  otherProgrammeViewable: [0x4040, 'returnedOtherProgrammeViewable'],
  readyForDirdData: [0x1102, 'returnedReadyForDirdData'],
  callNotPossible: [0x11ff, 'returnedCallNotPossible'],
  callConditionsUnmet: [0x9103, 'returnedCallConditionsUnmet'],
  centreError: [0x9104, 'returnedCentreError'],
  commandOutOfSequence: [0x9105, 'returnedCommandOutOfSequence'],
  wrongPduNumber: [0x9106, 'returnedWrongPduNumber'],
} as const satisfies CodeTable;

/** The return codes that dird adds for Parts 2 and 3. Those of Part 3 also name what the card-less receiver finds. */
const OWN_RETURN_CODES = {
  noContentKey: [0xe201, 'returnedNoContentKey'],
  otherHousehold: [0xe202, 'returnedOtherHousehold'],
  householdExpired: [0xe203, 'returnedHouseholdExpired'],
  licenceExpired: [0xe204, 'returnedLicenceExpired'],
  licenceTampered: [0xe205, 'returnedLicenceTampered'],
  rentalEnded: [0xe206, 'returnedRentalEnded'],
  otherCard: [0xe207, 'returnedOtherCard'],
  rmpNoWorkKey: [0xe301, 'returnedRmpNoWorkKey'],
  rmpRevoked: [0xe302, 'returnedRmpRevoked'],
  rmpEcmTampered: [0xe303, 'returnedEcmTampered'],
  rmpEmmTampered: [0xe304, 'returnedEmmTampered'],
  rmpMessageTampered: [0xe305, 'returnedMessageTampered'],
  rmpRightsTampered: [0xe306, 'returnedRmpRightsTampered'],
  rmpMalformed: [0xe307, 'returnedRmpMalformed'],
  rmpNotAddressed: [0xe308, 'returnedRmpNotAddressed'],
  rmpAlreadyTaken: [0xe309, 'returnedRmpAlreadyTaken'],
} as const satisfies CodeTable;

/** Each return code with the message that gives its meaning. */
const ALL_RETURN_CODES = { ...RETURN_CODES, ...OWN_RETURN_CODES };

/** A code with its name and meaning. One that the standard does not list is named after its digits. */
export interface CodeInfo {
  /** The code as a number. */
  code: number;
  /** Its key in `ReturnCode` or `StatusWord`. */
  name: string;
  /** What it means, in English. */
  meaning: string;
}

function byName<Table extends CodeTable>(table: Table): Readonly<Record<keyof Table, number>> {
  return Object.fromEntries(Object.entries(table).map(([name, [code]]) => [name, code])) as Record<
    keyof Table,
    number
  >;
}

/** The name and meaning of a code. `unlisted` is the meaning of one that the table lacks. */
function lookUp(table: CodeTable, unlisted: PlainCode, code: number): { name: string; meaning: Message } {
  const row = Object.entries(table).find(([, [listed]]) => listed === code);
  return { name: row?.[0] ?? `code${hexNumber(code, 4)}`, meaning: message(row?.[1][1] ?? unlisted) };
}

/** Status words by name. */
export const StatusWord = byName(STATUS_WORDS);
/** Return codes by name. Those from E200 up are the test card's own. */
export const ReturnCode = byName(ALL_RETURN_CODES);

/** The name and meaning of a status word. */
export function describeStatusWord(code: number): CodeInfo {
  const { name, meaning } = lookUp(STATUS_WORDS, 'statusUndefined', code);
  return { code, name, meaning: String(meaning) };
}

/** The name and meaning of a return code. */
export function describeReturnCode(code: number): CodeInfo {
  const { name, meaning } = lookUp(ALL_RETURN_CODES, 'returnedUndefined', code);
  return { code, name, meaning: String(meaning) };
}

/** What a return code means, without its digits. */
export function meaningOfReturnCode(code: number): Message {
  return lookUp(ALL_RETURN_CODES, 'returnedUndefined', code).meaning;
}

/** The digits of a return code and its meaning, as in "2100: done". */
export function explainReturnCode(code: number): Message {
  return message('labelled', { label: hexNumber(code, 4), text: meaningOfReturnCode(code) });
}

/** The digits of a status word and its meaning. */
export function explainStatusWord(code: number): Message {
  const { meaning } = lookUp(STATUS_WORDS, 'statusUndefined', code);
  return message('labelled', { label: hexNumber(code, 4), text: meaning });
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
