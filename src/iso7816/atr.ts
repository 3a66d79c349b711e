/** The answer to reset (ISO/IEC 7816-3, clause 8; STD-B25 4.3.2.3 (4)). */
import { message, type Message } from '../messages/message.js';

export const DIRECT_CONVENTION = 0x3b;
const INVERSE_CONVENTION = 0x3f;
export const ATR_SIZE_LIMIT = 33;
/** Clock cycles to one bit during the ATR. */
export const INITIAL_CLOCK_DIVISOR = 372;

// Tables 7 and 8 of ISO/IEC 7816-3, by FI and DI. Zero marks a reserved value.
const CLOCK_DIVISORS = [372, 372, 558, 744, 1116, 1488, 1860, 0, 0, 512, 768, 1024, 1536, 2048, 0, 0];
const MAX_CLOCK_MHZ = [4, 5, 6, 8, 12, 16, 20, 0, 0, 5, 7.5, 10, 15, 20, 0, 0];
const RATE_MULTIPLIERS = [0, 1, 2, 4, 8, 16, 32, 64, 12, 20, 0, 0, 0, 0, 0, 0];

/** What an ATR says. Absent characters have their default values. */
export interface Atr {
  convention: 'direct' | 'inverse';
  /** The clock rate conversion factor F. */
  clockDivisor: number;
  /** The baud rate adjustment factor D. */
  rateMultiplier: number;
  maxClockMhz: number;
  /** N, where 255 means the shortest guard time. */
  extraGuardTime: number;
  /** The transmission protocols on offer, the first being the one in use. */
  protocols: number[];
  /** F and D hold straight after the ATR, without PPS. */
  specificMode: boolean;
  ifsc: number;
  bwi: number;
  cwi: number;
  errorCheck: 'lrc' | 'crc';
  voltageClasses: string[];
  historicalBytes: number[];
}

interface Group {
  /** The protocol that the TD before it named. */
  protocol: number | undefined;
  ta?: number;
  tb?: number;
  tc?: number;
}

/** Walks the interface characters. Undefined while bytes are missing. */
function walk(bytes: Uint8Array): { groups: Group[]; historicalAt: number; size: number } | undefined {
  const groups: Group[] = [];
  let at = 1;
  for (let hasMore = true; hasMore;) {
    if (at >= bytes.length) return undefined;
    const indicator = bytes[at++];
    const group: Group = { protocol: groups.length === 0 ? undefined : indicator & 0x0f };
    if (indicator & 0x10) group.ta = bytes[at++];
    if (indicator & 0x20) group.tb = bytes[at++];
    if (indicator & 0x40) group.tc = bytes[at++];
    groups.push(group);
    hasMore = (indicator & 0x80) !== 0;
  }
  // TCK is left out where T=0 is the only protocol.
  const checkSize = groups.some(({ protocol }) => protocol) ? 1 : 0;
  return { groups, historicalAt: at, size: at + (bytes[1] & 0x0f) + checkSize };
}

/** Whether `bytes` holds all that its own indicators announce (4.3.2.3 (4-3)). */
export function isWholeAtr(bytes: Uint8Array): boolean {
  return bytes.length >= (walk(bytes)?.size ?? Infinity);
}

export function xorOf(bytes: Uint8Array): number {
  return bytes.reduce((sum, byte) => sum ^ byte, 0);
}

/** What is wrong with an ATR. */
export class BadAtr {
  constructor(readonly problem: Message) {}

  /** `card info --json` gives the problem as English text. */
  toJSON(): { problem: string } {
    return { problem: String(this.problem) };
  }
}

/** The ATR, or what is wrong with it. */
export function parseAtr(bytes: Uint8Array): Atr | BadAtr {
  if (bytes[0] !== DIRECT_CONVENTION && bytes[0] !== INVERSE_CONVENTION)
    return new BadAtr(message('atrConventionUnknown'));
  const layout = walk(bytes);
  if (!layout || layout.size > bytes.length) return new BadAtr(message('atrCutShort'));
  if (layout.size < bytes.length || layout.size > ATR_SIZE_LIMIT) return new BadAtr(message('atrTooLong'));
  const { groups, historicalAt, size } = layout;
  const historicalEnd = historicalAt + (bytes[1] & 0x0f);
  if (size > historicalEnd && xorOf(bytes.subarray(1)) !== 0) return new BadAtr(message('atrCheckWrong'));

  const { ta: rates = 0x11, tc: extraGuardTime = 0 } = groups[0];
  const mode = groups.at(1)?.ta;
  const firstFor = (protocol: number, character: 'ta' | 'tb' | 'tc'): number | undefined =>
    groups.slice(2).find((group) => group.protocol === protocol && group[character] !== undefined)?.[
      character
    ];
  const waitingTimes = firstFor(1, 'tb') ?? 0x4d;
  const offered = groups.flatMap(({ protocol }) =>
    protocol === undefined || protocol === 15 ? [] : [protocol],
  );
  const atr: Atr = {
    convention: bytes[0] === DIRECT_CONVENTION ? 'direct' : 'inverse',
    clockDivisor: CLOCK_DIVISORS[rates >> 4],
    rateMultiplier: RATE_MULTIPLIERS[rates & 0x0f],
    maxClockMhz: MAX_CLOCK_MHZ[rates >> 4],
    extraGuardTime,
    protocols: [...new Set([mode === undefined ? (offered.at(0) ?? 0) : mode & 0x0f, ...offered])],
    specificMode: mode !== undefined,
    ifsc: firstFor(1, 'ta') ?? 32,
    bwi: waitingTimes >> 4,
    cwi: waitingTimes & 0x0f,
    errorCheck: (firstFor(1, 'tc') ?? 0) & 1 ? 'crc' : 'lrc',
    voltageClasses: ['A', 'B', 'C'].filter((_, bit) => ((firstFor(15, 'ta') ?? 1) >> bit) & 1),
    historicalBytes: [...bytes.subarray(historicalAt, historicalEnd)],
  };
  if (atr.clockDivisor === 0 || atr.rateMultiplier === 0) return new BadAtr(message('atrRatesReserved'));
  if (atr.ifsc === 0 || atr.ifsc === 0xff || atr.bwi > 9) return new BadAtr(message('atrT1ValueReserved'));
  return atr;
}

/** The speed and the waiting times of T=1 (STD-B25 4.3.2.3 (6)). */
export interface Timing {
  baudRate: number;
  characterMs: number;
  /** The pause that TC1 asks for after each character, beyond its two stop bits. */
  extraGuardMs: number;
  cwtMs: number;
  bwtMs: number;
  bgtMs: number;
}

export function timingOf(atr: Atr, clockHz: number): Timing {
  const baudRate = atr.specificMode
    ? (clockHz * atr.rateMultiplier) / atr.clockDivisor
    : clockHz / INITIAL_CLOCK_DIVISOR;
  const etuMs = 1000 / baudRate;
  return {
    baudRate: Math.round(baudRate),
    characterMs: 12 * etuMs,
    extraGuardMs: (atr.extraGuardTime % 255) * etuMs,
    cwtMs: (2 ** atr.cwi + 11) * etuMs,
    bwtMs: (2 ** atr.bwi * 960 * INITIAL_CLOCK_DIVISOR * 1000) / clockHz + 11 * etuMs,
    bgtMs: 22 * etuMs,
  };
}
