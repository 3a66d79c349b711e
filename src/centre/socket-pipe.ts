import type { Socket } from 'node:net';
import { message } from '../messages/message.js';
import { Inbox, type BytePipe } from '../util/byte-pipe.js';
import { systemClock } from '../util/clock.js';
import { lineError } from './limits.js';

/** A TCP connection as a call that is already connected. */
export function socketPipe(socket: Socket): BytePipe {
  const inbox = new Inbox(systemClock);
  socket
    .setNoDelay()
    .on('data', (chunk: Buffer) => inbox.push(chunk))
    .on('error', () => undefined)
    .on('close', () => inbox.fail(lineError(message('otherEndHungUp'))));
  return { inbox, write: (bytes) => Promise.resolve(void socket.write(bytes)) };
}
