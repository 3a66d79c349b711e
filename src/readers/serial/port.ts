/** A serial port, through the optional package serialport. */
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { message } from '../../messages/message.js';
import { Inbox, type BytePipe } from '../../util/byte-pipe.js';
import { systemClock } from '../../util/clock.js';
import { messageOf } from '../../util/errors.js';
import { CardError } from '../reader.js';

export interface Framing {
  parity: 'even' | 'none';
  stopBits: 1 | 2;
  rtscts?: boolean;
}

const ISO_7816: Framing = { parity: 'even', stopBits: 2 };

const STANDARD_RATES = [
  4800, 9600, 14_400, 19_200, 28_800, 38_400, 57_600, 76_800, 115_200, 153_600, 230_400,
];
/**
 * ISO/IEC 7816-3 lets an edge be 0.2 etu off, and the last comes after 10 etu, which makes 2%. Half of that is left
 * to the adapter's divider and the card's crystal.
 */
const RATE_TOLERANCE = 0.01;
const STTY_LIMIT_MS = 2000;

/** Some adapters have a fixed list of speeds: a CP2102 runs at 14,400 baud when it is asked for 9,622. */
function usableRate(wanted: number): number {
  return STANDARD_RATES.find((rate) => Math.abs(rate - wanted) <= wanted * RATE_TOLERANCE) ?? wanted;
}

/**
 * `serialport` sets IGNPAR without INPCK, so parity is sent but not checked. With both, the system drops a bad byte,
 * and T=1 asks again for the block that is then short (4.3.2.3 (7-6)). Without stty, the LRC is the only check.
 */
async function checkParity(path: string): Promise<void> {
  if (process.platform === 'win32') return;
  const args = [process.platform === 'linux' ? '-F' : '-f', path, 'inpck', 'ignpar'];
  await promisify(execFile)('stty', args, { timeout: STTY_LIMIT_MS }).catch(() => undefined);
}

/** A serial line with 8 data bits. */
export interface Port extends BytePipe {
  /** Takes a standard rate where one is close enough. A change may drop the bytes that are on their way. */
  setBaudRate(baudRate: number): Promise<void>;
  /** Sets RTS and DTR together, since a driver rewrites every line. Rejects on a port without modem lines. */
  setLines(lines: { rts: boolean; dtr: boolean }): Promise<void>;
  getLines(): Promise<{ cts: boolean; dsr: boolean }>;
  close(): Promise<void>;
}

type Callback<Value = void> = (error: Error | null, value: Value) => void;

// Declared here, since the package is optional and its types may be absent at build time.
interface NativePort extends NodeJS.EventEmitter {
  open(callback: Callback): void;
  close(callback: Callback): void;
  write(bytes: Buffer, callback: Callback): void;
  update(options: { baudRate: number }, callback: Callback): void;
  set(lines: object, callback: Callback): void;
  get(callback: Callback<{ cts: boolean; dsr: boolean }>): void;
}

async function loadBinding(): Promise<new (options: object) => NativePort> {
  const name = 'serialport';
  try {
    return ((await import(name)) as { SerialPort: new (options: object) => NativePort }).SerialPort;
  } catch (cause) {
    throw new CardError('no-binding', message('serialportNotInstalled'), { cause });
  }
}

function explainOpenError(path: string, cause: unknown): CardError {
  const text = messageOf(cause);
  if (/no such file|not found/i.test(text)) {
    return new CardError('no-reader', message('serialPortMissing', { path }), { cause });
  }
  if (/denied/i.test(text)) {
    return new CardError('access-denied', message('serialPortDenied', { path }), { cause });
  }
  if (/lock|busy/i.test(text)) return new CardError('busy', message('serialPortBusy', { path }), { cause });
  return new CardError('no-reader', message('serialPortUnusable', { path, cause: text }), {
    cause,
  });
}

/** Opens a port through `serialport`. Not for worker threads. */
export async function openPort(path: string, baudRate: number, framing: Framing = ISO_7816): Promise<Port> {
  const SerialPort = await loadBinding();
  let currentRate = usableRate(baudRate);
  const native = new SerialPort({
    path,
    baudRate: currentRate,
    dataBits: 8,
    ...framing,
    autoOpen: false,
  });
  await promisify(native.open.bind(native))().catch((cause: unknown) =>
    Promise.reject(explainOpenError(path, cause)),
  );

  const inbox = new Inbox(systemClock);
  const gone = new CardError('lost', message('serialPortGone', { path }));
  native.on('data', (chunk: Buffer) => inbox.push(chunk));
  for (const event of ['error', 'close']) native.on(event, () => inbox.fail(gone));
  if (framing.parity !== 'none') await checkParity(path);
  return {
    inbox,
    write(bytes) {
      // A write to a closed port waits for it to open again, so a failure is left to the next read.
      native.write(bytes, () => undefined);
      return Promise.resolve();
    },
    async setBaudRate(wanted) {
      const rate = usableRate(wanted);
      if (rate !== currentRate) await promisify(native.update.bind(native))({ baudRate: rate });
      currentRate = rate;
    },
    setLines: promisify(native.set.bind(native)),
    getLines: promisify(native.get.bind(native)),
    async close() {
      inbox.fail(gone);
      await promisify(native.close.bind(native))().catch(() => undefined);
    },
  };
}
