import { message } from '../../src/messages/message.js';
import { Inbox } from '../../src/util/byte-pipe.js';
import type { Clock } from '../../src/util/clock.js';
import { CardError } from '../../src/readers/reader.js';
import type { Port } from '../../src/readers/serial/port.js';

/** A serial line inside the program. `carry` may change, or swallow, what is written to it. */
export function memoryLine(
  clock: Clock,
  carry: (bytes: Buffer, from: 'reader' | 'card') => Buffer = (bytes) => bytes,
): { reader: Port; card: Port } {
  const inboxes = { reader: new Inbox(clock), card: new Inbox(clock) };
  const noModemLines = (): Promise<never> => Promise.reject(new Error('The line has no modem lines'));
  const end = (from: 'reader' | 'card', to: 'reader' | 'card'): Port => ({
    inbox: inboxes[from],
    write(bytes) {
      inboxes[to].push(carry(bytes, from));
      return Promise.resolve();
    },
    setBaudRate: () => Promise.resolve(),
    setLines: noModemLines,
    getLines: noModemLines,
    close() {
      for (const inbox of Object.values(inboxes))
        inbox.fail(new CardError('lost', message('memoryLineClosed')));
      return Promise.resolve();
    },
  });
  return { reader: end('reader', 'card'), card: end('card', 'reader') };
}
