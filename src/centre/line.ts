/** Dials the centre that the card names, over a modem or TCP. */
import { once } from 'node:events';
import { connect } from 'node:net';
import { message } from '../messages/message.js';
import type { BytePipe } from '../util/byte-pipe.js';
import { asBuffer } from '../util/bytes.js';
import { systemClock, type Clock } from '../util/clock.js';
import { DirdError, UsageError } from '../util/errors.js';
import { parseLoopbackAddress } from '../util/loopback.js';
import type { CentreLine } from '../card/centre-call.js';
import { openPort } from '../readers/serial/port.js';
import { sendHostNumber } from './host-number.js';
import { Modem, type DialSettings } from './modem.js';
import { socketPipe } from './socket-pipe.js';
import { Transfer } from './transfer.js';

/** The speed between computer and modem. It is well above the line's 2,400 bit/s, and every modem knows it. */
const MODEM_BAUD_RATE = 19_200;

/** Connects to the centre at the numbers that UTN gives. */
export type Dialler = (
  number: { hostNumber: string; phoneNumber: string },
  signal?: AbortSignal,
) => Promise<CentreLine>;

/** Runs 4.5.1.4 (3) over a call that is connected, and hangs up if that fails. */
export async function centreLineOver(
  pipe: BytePipe,
  clock: Clock,
  hostNumber: string,
  hangUp: () => Promise<void>,
): Promise<CentreLine> {
  try {
    await sendHostNumber(pipe, clock, hostNumber);
  } catch (error) {
    await hangUp();
    throw error;
  }
  const transfer = new Transfer(pipe, clock);
  return { exchange: (upload) => transfer.send(asBuffer(upload)).then(() => transfer.receive()), hangUp };
}

function tcpDialler(address: string): Dialler {
  const { host, port } = parseLoopbackAddress(address);
  return async ({ hostNumber }, signal) => {
    const socket = connect({ host, port, signal });
    const pipe = socketPipe(socket);
    await once(socket, 'connect').catch((cause: unknown) => {
      throw new DirdError(message('centreNotListening', { address }), { cause });
    });
    return centreLineOver(pipe, systemClock, hostNumber, () =>
      Promise.resolve().then(() => socket.destroySoon()),
    );
  };
}

function modemDialler(target: string): Dialler {
  const [path, query = ''] = target.split('?');
  const settings: DialSettings = {};
  for (const [name, value] of new URLSearchParams(query.toLowerCase())) {
    if (name === 'dial' && (value === 'tone' || value === 'pulse')) settings.pulse = value === 'pulse';
    else if (name === 'prefix' && /^[\d,*#]{1,20}$/.test(value)) settings.prefix = value;
    else throw new UsageError(message('modemSettingUnknown', { name, value }));
  }
  return async ({ hostNumber, phoneNumber }, signal) => {
    // Anything but digits would be a command to the modem.
    if (!/^\d+$/.test(phoneNumber)) throw new DirdError(message('phoneNumberMissing'));
    // Table 4-64.
    const port = await openPort(path, MODEM_BAUD_RATE, { parity: 'none', stopBits: 1, rtscts: true });
    signal?.addEventListener('abort', () => void port.close());
    const modem = new Modem(port, systemClock);
    const hangUp = (): Promise<void> => modem.hangUp().finally(() => port.close());
    await modem.dial(phoneNumber, settings).catch(async (error: unknown) => {
      await port.close();
      throw error;
    });
    return centreLineOver(port, systemClock, hostNumber, hangUp);
  };
}

/**
 * Makes the dialler for `callCentre`. `line` is modem:PATH?dial=tone|pulse&prefix=DIGITS, or tcp:HOST:PORT on
 * loopback.
 */
export function dialler(line: string): Dialler {
  const match = /^(modem|tcp):([^?].*)$/is.exec(line.trim());
  if (!match) throw new UsageError(message('notALine', { line }));
  return match[1].toLowerCase() === 'tcp' ? tcpDialler(match[2]) : modemDialler(match[2]);
}
