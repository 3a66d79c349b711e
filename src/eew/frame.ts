/** The 204-bit earthquake warning frame of MIC notice 368 (2014). */
import { message } from '../messages/message.js';
import { UsageError } from '../util/errors.js';
import { AREAS } from './areas.js';
import { correct, crcOf, parityOf } from './code.js';

export const FRAME_BITS = 204;
/** B0 to B16 of even and of odd frames. Only the sync word, from B4 on, is checked. */
const HEADS = ['00011010111101110', '01100101000010001'];
const SYNC_AT = 4;
const CODE_AT = 17;
const SIGNAL_AT = 21;
const DETAIL_AT = 24;
const CRC_AT = 112;
const PARITY_AT = 122;
const SYNC_WORDS = new RegExp(HEADS.map((head) => head.slice(SYNC_AT)).join('|'), 'g');

/** Where the next frame with a sync word starts, from `from` on, or Infinity. */
export function nextSync(bits: string, from: number): number {
  SYNC_WORDS.lastIndex = from + SYNC_AT;
  return (SYNC_WORDS.exec(bits)?.index ?? Infinity) - SYNC_AT;
}

/** What every warning and all regional safety information have. */
interface Live {
  /** Whether it is a test signal. */
  isTest: boolean;
  /** Counts changes of content, from 0 to 3 and round again. */
  update: number;
  /** The time field, as a bare number, since the notice gives it no unit. */
  time: number;
}

/** What every page of an earthquake warning has. */
interface Warning extends Live {
  /** Whether a warned area lies in this station's coverage. */
  isInCoverage: boolean;
}

/** What a page about one earthquake has. */
interface Quake extends Warning {
  /** How many earthquakes are on air, 1 or 2. */
  count: number;
  /** Which of them this is, 0 or 1. */
  index: number;
  /** The number that identifies the warning. */
  warningId: number;
}

/**
 * What a frame says, by its `kind`. South and west are negative. `originTime` is a bare number, since the notice gives
 * it no unit.
 */
export type Alert =
  | ({ kind: 'areas'; areas: string[] } & Warning)
  | ({ kind: 'epicentre'; latitude: number; longitude: number; depthKm: number; originTime: number } & Quake)
  | ({ kind: 'cancellation' } & Quake)
  | ({
      kind: 'regionalSafety';
      /** 57 binary digits, which the notice does not lay out. */ information: string;
    } & Live)
  | { kind: 'none'; broadcaster: number }
  | { kind: 'undefined' };

/** A frame that must not be acted on. */
export interface BadFrame {
  /** Tells it from an Alert. */
  kind: 'error';
  /**
   * Why: the sync word is missing, there are too many bit errors, the CRC is wrong, or its flags contradict each
   * other.
   */
  error: 'noSync' | 'uncorrectable' | 'badCrc' | 'contradictory';
}

function readAlert(frame: string): Alert | undefined {
  const field = (first: number, last = first): number => parseInt(frame.slice(first, last + 1), 2);
  const signal = field(21, 23);
  if (signal === 0b111) return { kind: 'none', broadcaster: field(56, 66) };
  if (signal === 0b100) return { kind: 'undefined' };
  if (field(17, 18) !== 0) return undefined;
  const live = { isTest: field(22) === 1, update: field(19, 20), time: field(24, 54) };
  if (signal > 0b100) return { kind: 'regionalSafety', ...live, information: frame.slice(55, CRC_AT) };
  const warning = { ...live, isInCoverage: field(23) === 0 };
  if (field(55) === 0)
    return { kind: 'areas', ...warning, areas: AREAS.filter((_, index) => field(56 + index) === 0) };
  const quake = { ...warning, count: field(56) + 1, index: field(57), warningId: field(58, 66) };
  if (field(67) === 1) return { kind: 'cancellation', ...quake };
  const degrees = (sign: number, last: number): number =>
    (field(sign + 1, last) / 10) * (field(sign) ? -1 : 1) || 0;
  return {
    kind: 'epicentre',
    ...quake,
    latitude: degrees(68, 78),
    longitude: degrees(79, 90),
    depthKm: field(91, 100),
    originTime: field(101, 110),
  };
}

/** Takes 204 binary digits, B0 first, and corrects any 8 errors from B17 on. */
export function decodeAlertFrame(received: string): (Alert & { correctedBits: number }) | BadFrame {
  if (received.length !== FRAME_BITS || /[^01]/.test(received))
    throw new UsageError(message('alertFrameMalformed', { bits: FRAME_BITS }));
  const head = received.slice(0, CODE_AT);
  // The sync word has to be exact: a dead line's zeros are a valid code word, which would warn every area.
  if (nextSync(received, 0) !== 0) return { kind: 'error', error: 'noSync' };
  const corrected = correct(received.slice(CODE_AT));
  if (!corrected) return { kind: 'error', error: 'uncorrectable' };
  const frame = head + corrected.bits;
  if (crcOf(frame.slice(SIGNAL_AT, CRC_AT)) !== frame.slice(CRC_AT, PARITY_AT))
    return { kind: 'error', error: 'badCrc' };
  const alert = readAlert(frame);
  return alert ? { ...alert, correctedBits: corrected.errors } : { kind: 'error', error: 'contradictory' };
}

function bitsOf(name: string, value: number, width: number): string {
  if (Number.isInteger(value) && value >= 0 && value < 2 ** width)
    return value.toString(2).padStart(width, '0');
  throw new UsageError(message('alertFieldOutOfRange', { field: name, bits: width }));
}

const flag = (isSet: boolean): string => (isSet ? '1' : '0');

function pageOf(alert: Extract<Alert, Warning>): string {
  if (alert.kind === 'areas') {
    const unknown = alert.areas.find((area) => !AREAS.includes(area));
    if (unknown !== undefined)
      throw new UsageError(message('warningAreaUnknown', { area: unknown, areas: AREAS.join(', ') }));
    return `0${AREAS.map((area) => flag(!alert.areas.includes(area))).join('')}`;
  }
  const quake = `1${bitsOf('count', alert.count - 1, 1)}${bitsOf('index', alert.index, 1)}${bitsOf('warningId', alert.warningId, 9)}`;
  if (alert.kind === 'cancellation') return quake;
  const degrees = (name: 'latitude' | 'longitude', width: number): string =>
    flag(alert[name] < 0) + bitsOf(name, Math.round(Math.abs(alert[name]) * 10), width);
  return `${quake}0${degrees('latitude', 10)}${degrees('longitude', 11)}${bitsOf('depthKm', alert.depthKm, 10)}${bitsOf('originTime', alert.originTime, 10)}`;
}

/** The bits of an alert from B17 on, up to where the rest are all ones. */
function contentOf(alert: Alert): string {
  if (alert.kind === 'none')
    return '1'.repeat(DETAIL_AT - CODE_AT + 32) + bitsOf('broadcaster', alert.broadcaster, 11);
  if (alert.kind === 'undefined') return '1111100';
  const flags = `00${bitsOf('update', alert.update, 2)}`;
  const time = bitsOf('time', alert.time, 31);
  if (alert.kind !== 'regionalSafety')
    return `${flags}0${flag(alert.isTest)}${flag(!alert.isInCoverage)}${time}${pageOf(alert)}`;
  if (!/^[01]{57}$/.test(alert.information)) throw new UsageError(message('alertInformationMalformed'));
  return flags + (alert.isTest ? '110' : '101') + time + alert.information;
}

/** Gives 204 binary digits, B0 first. On air, even and odd frames take turns. */
export function encodeAlertFrame(alert: Alert, isOddFrame = false): string {
  const content = contentOf(alert).padEnd(CRC_AT - CODE_AT, '1');
  const checked = content + crcOf(content.slice(SIGNAL_AT - CODE_AT));
  return HEADS[Number(isOddFrame)] + checked + parityOf(checked);
}
