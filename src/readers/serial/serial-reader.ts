import { message } from '../../messages/message.js';
import { asBuffer } from '../../util/bytes.js';
import { systemClock, type Clock } from '../../util/clock.js';
import { BlockLine } from '../../iso7816/block-line.js';
import { decodeBlock } from '../../iso7816/block.js';
import {
  ChainRefused,
  EndlessWtx,
  T1Error,
  T1Host,
  WTX_LIMIT_MS,
  longestCommandMs,
  type T1Setup,
} from '../../iso7816/t1-host.js';
import { AtrError } from '../atr-error.js';
import { CardError, type CardLink, type CardReader } from '../reader.js';
import { activate, initialBaudRate, type Activation } from './activation.js';
import { EchoCanceller } from './echo.js';
import { openPort, type Port } from './port.js';
import type { SerialSettings } from './settings.js';
import { onAbort } from '../../util/abort.js';

/**
 * This is added to each waiting time. A USB serial adapter may hold bytes for 16 ms, and a busy computer for longer,
 * while CWT itself is about 2 ms.
 */
const SERIAL_SLACK_MS = 80;

function explain(error: unknown): never {
  if (error instanceof EndlessWtx)
    throw new CardError('timeout', message('cardWaitsTooLong', { seconds: WTX_LIMIT_MS / 1000 }));
  if (error instanceof ChainRefused)
    throw new CardError('refused', message('cardRefusedChain', { size: error.apduSize, ifsc: error.ifsc }));
  if (!(error instanceof T1Error)) throw error;
  throw error.outcome === 'dead'
    ? new CardError('lost', message('serialCardDead'))
    : new CardError('unanswered', message('cardAnswerLost'));
}

/** Starts T=1 on a port that is open at the initial speed. The link closes the port. */
export async function linkOverPort(
  port: Port,
  readerName: string,
  settings: SerialSettings,
  clock: Clock = systemClock,
): Promise<CardLink> {
  const first = await activate(port, clock, settings, false);
  const echo = new EchoCanceller(settings.echo);
  port.inbox.filter = echo;
  const pipe = {
    inbox: port.inbox,
    write(bytes: Buffer): Promise<void> {
      echo.feedSent(bytes);
      return port.write(bytes);
    },
  };
  const setupOf = ({ atr, timing }: Activation): T1Setup => ({
    line: new BlockLine(pipe, clock, timing, SERIAL_SLACK_MS),
    ifsc: atr.ifsc,
  });
  let latest = first;
  let atrError: AtrError | undefined;
  const host = new T1Host(setupOf(first), async () => {
    atrError = undefined;
    try {
      return setupOf((latest = await activate(port, clock, settings, true)));
    } catch (error) {
      if (error instanceof AtrError) atrError = error;
      return undefined;
    }
  });
  return {
    readerName,
    get atr() {
      return latest.bytes;
    },
    deadlineMs: Math.ceil(longestCommandMs(first.timing, SERIAL_SLACK_MS) / 1000) * 1000,
    transmit: (apdu, repeatable = false) => host.transmit(asBuffer(apdu), repeatable).catch(explain),
    async exchangeBlock(bytes) {
      const answer = await host.exchangeRaw(asBuffer(bytes));
      // A block that grants WTX gives the card more than the one BWT that has now passed.
      const block = decodeBlock(asBuffer(bytes));
      const extra =
        block.kind === 'S' && block.type === 'WTX' && block.isResponse ? (block.value ?? 1) - 1 : 0;
      return answer.length > 0 || extra < 1
        ? answer
        : setupOf(latest).line.receive(extra * latest.timing.bwtMs);
    },
    reset: () => host.reset().catch((error: unknown) => explain(atrError ?? error)),
    close: () => port.close(),
  };
}

/** The user's card in a Phoenix or Smartmouse reader. dird itself speaks T=1 to it. */
export function serialReader(path: string, settings: SerialSettings = {}): CardReader {
  return {
    async connect(skip, signal) {
      if (skip?.has(path)) throw new CardError('no-card', message('noOtherSerialCard', { path }));
      const port = await openPort(path, initialBaudRate(settings));
      const stopListening = onAbort(signal, () => void port.close());
      try {
        signal?.throwIfAborted();
        return await linkOverPort(port, path, settings);
      } catch (error) {
        await port.close();
        throw error;
      } finally {
        stopListening();
      }
    },
  };
}
