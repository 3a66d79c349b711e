/** From reset to the first block: the ATR, and the change of speed that it asks for (STD-B25 4.3.2.3 (4), (5)). */
import { message, type Message } from '../../messages/message.js';
import { toHex } from '../../util/bytes.js';
import { sleep, type Clock } from '../../util/clock.js';
import {
  ATR_SIZE_LIMIT,
  DIRECT_CONVENTION,
  INITIAL_CLOCK_DIVISOR,
  isWholeAtr,
  parseAtr,
  timingOf,
  type Atr,
  type Timing,
} from '../../iso7816/atr.js';
import { AtrError } from '../atr-error.js';
import { CardError } from '../reader.js';
import type { Port } from './port.js';
import { DEFAULT_CLOCK_HZ, RESET_SIGNAL, type SerialSettings } from './settings.js';

const RESET_PULSE_MS = 50;
/**
 * How long to wait for the first byte of an ATR. A card starts within 40,000 clock cycles; the rest is for buffers on
 * the way.
 */
const ATR_START_MS = 300;
/** The longest pause between two bytes of an ATR, which is 9,600 etu at the usual clock (4.3.2.3 (4-3)). */
const ATR_CHARACTER_MS = 1000;
const RESET_SIGNAL_INTERVAL_MS = 1500;
const HAND_INSERTION_MS = 15_000;
/** How many bytes are read in search of an ATR, since noise on a floating line may never end. */
const NOISE_LIMIT = 1024;
/** Fewer bytes than this may be a glitch, or the echo of `RESET_SIGNAL`. */
const SHORTEST_GARBLED_ATR = 8;
const BAD_ATR_LIMIT = 3;

export interface Activation {
  bytes: Buffer;
  atr: Atr;
  timing: Timing;
}

export function initialBaudRate({ clockHz = DEFAULT_CLOCK_HZ }: SerialSettings): number {
  return Math.round(clockHz / INITIAL_CLOCK_DIVISOR);
}

/** Passes over what comes before TS, such as the glitch of a contact. If no TS comes, it gives what could be a garbled ATR. */
async function readAtr(port: Port, startMs: number): Promise<Buffer> {
  let bytes: Buffer = Buffer.alloc(0);
  const noise: number[] = [];
  for (let count = 0; count < NOISE_LIMIT && !isWholeAtr(bytes) && bytes.length < ATR_SIZE_LIMIT; count++) {
    const byte = await port.inbox.read(
      1,
      bytes.length > 0 ? ATR_CHARACTER_MS : count > 0 ? ATR_START_MS : startMs,
    );
    if (byte.length === 0) break;
    if (bytes.length > 0 || byte[0] === DIRECT_CONVENTION) bytes = Buffer.concat([bytes, byte]);
    else noise.push(byte[0]);
  }
  const isGarbled = noise.length >= SHORTEST_GARBLED_ATR && noise.length <= ATR_SIZE_LIMIT;
  return bytes.length === 0 && isGarbled ? Buffer.from(noise) : bytes;
}

/**
 * The error for a bad ATR. It points to the clock setting only if the ATR is incomplete, since at a wrong speed none
 * would come whole.
 */
function badAtr(bytes: Buffer, problem: Message): AtrError {
  const hex = toHex(bytes, ' ');
  const detail =
    bytes[0] === DIRECT_CONVENTION && isWholeAtr(bytes)
      ? message('atrBad', { atr: hex, problem })
      : message('atrGarbled', { atr: hex, problem });
  return new AtrError('bad-response', detail, bytes);
}

async function pulse(port: Port, clock: Clock, line: 'rts' | 'dtr', level: boolean): Promise<void> {
  // The other line stays high, since some readers take their power from it.
  const set = (value: boolean): Promise<void> =>
    port.setLines({ rts: true, dtr: true, [line]: value }).catch((cause: unknown) => {
      throw new CardError('no-reader', message('serialResetLineMissing', { line: line.toUpperCase() }), {
        cause,
      });
    });
  await set(level);
  await sleep(clock, RESET_PULSE_MS);
  port.inbox.clear();
  await set(!level);
}

/**
 * Resets the card in each way in turn, and yields what it answers. The only remedy for a bad ATR is another reset
 * (4.3.2.3 (4-3)).
 */
async function* answersToReset(
  port: Port,
  clock: Clock,
  reset: SerialSettings['reset'],
  wasRunning: boolean,
): AsyncGenerator<Buffer> {
  if (reset !== 'none') {
    for (const level of [true, false, true, false]) {
      await pulse(port, clock, reset ?? 'rts', level);
      yield readAtr(port, ATR_START_MS);
    }
    return;
  }
  if (!wasRunning) yield readAtr(port, RESET_SIGNAL_INTERVAL_MS);
  const end = clock.now() + (wasRunning ? RESET_SIGNAL_INTERVAL_MS : HAND_INSERTION_MS);
  while (clock.now() < end) {
    await port.write(RESET_SIGNAL);
    yield readAtr(port, RESET_SIGNAL_INTERVAL_MS);
  }
}

/** Resets the card, or waits for it, and sets the port to its speed. Rejects with a CardError. */
export async function activate(
  port: Port,
  clock: Clock,
  settings: SerialSettings,
  wasRunning: boolean,
): Promise<Activation> {
  const { reset, clockHz = DEFAULT_CLOCK_HZ } = settings;
  let failure = new CardError(
    'no-card',
    message(reset === 'none' ? 'serialCardNotInserted' : 'serialCardSilent'),
  );
  if (wasRunning) {
    await port.setBaudRate(initialBaudRate(settings));
    port.inbox.clear();
  }
  let badTries = 0;
  for await (const bytes of answersToReset(port, clock, reset, wasRunning)) {
    const atr = bytes[0] === DIRECT_CONVENTION ? parseAtr(bytes) : { problem: message('atrNotDirect') };
    if ('problem' in atr) {
      if (bytes.length > 0) failure = badAtr(bytes, atr.problem);
      // A card that has shown itself is not waited for as one that is still to be inserted.
      const hasShown = badTries > 0 || bytes.length >= SHORTEST_GARBLED_ATR;
      if (reset === 'none' && hasShown && ++badTries === BAD_ATR_LIMIT) break;
      continue;
    }
    if (atr.protocols[0] !== 1 || atr.errorCheck !== 'lrc') {
      throw new AtrError('wrong-card', message('cardNotT1'), bytes);
    }
    const timing = timingOf(atr, clockHz);
    await port.setBaudRate(timing.baudRate);
    return { bytes, atr, timing };
  }
  throw failure;
}
