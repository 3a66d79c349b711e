/** The collection network's end of the line: figures 4-30 to 4-33, and then table 4-69. */
import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { message } from '../../src/messages/message.js';
import type { BytePipe } from '../../src/util/byte-pipe.js';
import { asBuffer } from '../../src/util/bytes.js';
import { systemClock, type Clock } from '../../src/util/clock.js';
import { attempt } from '../../src/util/errors.js';
import { parseLoopbackAddress } from '../../src/util/loopback.js';
import { CONNECTED, INVALID } from '../../src/centre/host-number.js';
import { T1_MS, lineError } from '../../src/centre/limits.js';
import { readUntil } from '../../src/centre/read-until.js';
import { socketPipe } from '../../src/centre/socket-pipe.js';
import { Transfer } from '../../src/centre/transfer.js';
import type { Host } from '../hosts/vpcd.js';
import { HOST_NUMBER } from '../crypto/call.js';
import type { TestCentre } from './test-centre.js';

/** Table 4-64: BS takes back a character. */
function withCorrections(typed: string): string {
  return Array.from(typed).reduce((text, next) => (next === '\b' ? text.slice(0, -1) : text + next), '');
}

async function awaitHostNumber(pipe: BytePipe, clock: Clock): Promise<void> {
  for (let isKnown = false; !isKnown;) {
    const typed = await readUntil(pipe.inbox, clock, clock.now() + T1_MS, (text) => text.endsWith('\r'));
    if (typed === undefined) throw lineError(message('hostNumberMissing'));
    isKnown = withCorrections(typed) === `${HOST_NUMBER}\r`;
    await pipe.write(Buffer.from(`${typed}\n\r\n${isKnown ? CONNECTED : INVALID}`, 'latin1'));
  }
}

/** Answers one call. It is the caller who hangs up, so this ends only by rejecting. */
export async function answerCall(centre: TestCentre, pipe: BytePipe, clock: Clock): Promise<never> {
  await awaitHostNumber(pipe, clock);
  const call = centre.answer();
  const transfer = new Transfer(pipe, clock);
  for (;;) await transfer.send(asBuffer(await call.exchange(await transfer.receive())));
}

/** Takes calls at `address`, HOST:PORT on loopback, until it is closed. */
export async function serveCentre(
  centre: TestCentre,
  address: string,
  onCallEnd: () => void = () => undefined,
): Promise<Host & { port: number }> {
  const sockets = new Set<Socket>();
  const server = createServer((socket) => {
    sockets.add(socket);
    answerCall(centre, socketPipe(socket), systemClock).catch(() => {
      sockets.delete(socket.destroy());
      onCallEnd();
    });
  }).listen(parseLoopbackAddress(address));
  await attempt(message('listenAtAddress', { address }), () => once(server, 'listening'));
  return {
    port: (server.address() as AddressInfo).port,
    async close() {
      for (const socket of sockets) socket.destroy();
      await once(server.close(), 'close');
    },
  };
}
