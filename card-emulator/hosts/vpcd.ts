/**
 * Plugs a test card into pcscd through vsmartcard's vpcd. Each message is a 16-bit length and a payload: one byte
 * is a control, and anything else an APDU. Closing the socket pulls the card.
 */
import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { message } from '../../src/messages/message.js';
import { uint16Bytes } from '../../src/util/bytes.js';
import { attempt } from '../../src/util/errors.js';
import { parseLoopbackAddress } from '../../src/util/loopback.js';
import { TestCard } from '../card/test-card.js';
import type { HostOptions } from './in-process.js';
import { Slot, type PluggableCard } from './slot.js';

/** Also the presence poll, so it must not reset the card. 00, 01 and 02 are power off, power on and reset. */
const GET_ATR = 0x04;
const POWER_ON = 0x01;
const REDIAL_MS = 100;

/** A test card that is plugged in. */
export interface Host {
  /** Pulls the card out for good. */
  close(): Promise<void>;
}

/** A test card that is plugged into vpcd. */
export interface VpcdHost extends Host {
  /** The port that it dials or listens on. */
  port: number;
  /** Pulls the card out, and puts it back after this many milliseconds. */
  pull(forMs: number): void;
}

/** How to plug a test card into vpcd. */
export interface VpcdOptions extends HostOptions {
  /** Wait for vpcd to dial in, rather than dial it. */
  listen?: boolean;
  /** Told when vpcd takes the card and when it lets go. */
  onChange?: (connected: boolean) => void;
  /** @internal Told each time that vpcd reads the ATR, and whether it has powered the card since it took it. */
  onAtr?: (isPowered: boolean) => void;
}

/** The sockets on which the first byte of an answer's length has gone ahead. */
const begun = new WeakSet<Socket>();

/** vpcd 3.3 crashes pcscd if the line drops between the two bytes of a length, so a length that was begun is ended. */
function hangUp(socket: Socket): void {
  if (begun.delete(socket)) socket.write(Buffer.of(2));
  socket.destroy();
}

async function answer(socket: Socket, slot: Slot, onAtr: VpcdOptions['onAtr']): Promise<void> {
  let isPowered = false;
  let input: Buffer = Buffer.alloc(0);
  const send = (payload: Uint8Array): void => {
    socket.write(
      Buffer.concat([uint16Bytes(payload.length), payload]).subarray(begun.delete(socket) ? 1 : 0),
    );
  };
  for await (const chunk of socket) {
    input = Buffer.concat([input, chunk as Buffer]);
    while (input.length >= 2 && input.length >= 2 + input.readUInt16BE()) {
      const payload = input.subarray(2, 2 + input.readUInt16BE());
      input = input.subarray(2 + payload.length);
      if (payload.length !== 1) {
        const response = await slot.transmit(payload);
        if (response === 'pulled') {
          hangUp(socket);
          return;
        }
        if (response !== 'mute') send(response);
      } else if (payload[0] === GET_ATR) {
        send(slot.card.atr);
        onAtr?.(isPowered);
      } else {
        isPowered ||= payload[0] === POWER_ON;
        slot.card.reset();
      }
    }
    // vpcd writes the length first, and holds the APDU back until TCP acknowledges it, 40 ms later. The test card's
    // answers are under 256 bytes, so the first byte of one is known, and carries the acknowledgement at once.
    const awaitsApdu = input.length === 2 && input.readUInt16BE() > 1;
    if (
      awaitsApdu &&
      !begun.has(socket) &&
      (slot.card instanceof TestCard || 'answersBriefly' in slot.card)
    ) {
      socket.write(Buffer.of(0));
      begun.add(socket);
    }
  }
}

/** Serves `card` at `address`, HOST:PORT on loopback, until it is closed. It dials again whenever the line drops. */
export async function serveVpcd(
  card: PluggableCard,
  address: string,
  options: VpcdOptions = {},
): Promise<VpcdHost> {
  const { host, port } = parseLoopbackAddress(address);
  const slot = new Slot(card, options.faults, options.clock);
  const sockets = new Set<Socket>();
  const track = (socket: Socket): Socket => {
    sockets.add(socket);
    return socket.on('error', () => undefined).on('close', () => sockets.delete(socket));
  };
  const serve = async (socket: Socket): Promise<void> => {
    if (slot.hasCard) {
      options.onChange?.(true);
      await answer(socket, slot, options.onAtr).catch(() => undefined);
      card.reset();
      options.onChange?.(false);
    }
    socket.destroy();
  };

  let isOpen = true;
  let redial: NodeJS.Timeout | undefined;
  const dial = (): void => {
    const socket = track(connect({ host, port, noDelay: true }, () => void serve(socket)));
    socket.on('close', () => (redial = isOpen ? setTimeout(dial, REDIAL_MS) : undefined));
  };
  const server = options.listen
    ? createServer({ noDelay: true }, (socket) => void serve(track(socket)))
    : undefined;
  if (server)
    await attempt(message('listenOnAddress', { address }), () =>
      once(server.listen(port, host), 'listening'),
    );
  else dial();

  return {
    port: server ? (server.address() as AddressInfo).port : port,
    pull(forMs) {
      slot.pull();
      slot.insert(forMs);
      for (const socket of sockets) hangUp(socket);
    },
    async close() {
      isOpen = false;
      clearTimeout(redial);
      for (const socket of sockets) hangUp(socket);
      if (server?.listening) await once(server.close(), 'close');
    },
  };
}
