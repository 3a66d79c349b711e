/**
 * The only code that touches `pcsclite`. It runs as a child process, because the binding can crash when a
 * reader is unplugged, hang at exit, and block in a call that nothing can cancel. It is CommonJS, which starts faster.
 */
import { once } from 'node:events';
import type { EventEmitter } from 'node:events';
import { createRequire } from 'node:module';
import { promisify } from 'node:util';
import type { Reply, Request, SlotMessage } from './messages.js' with { 'resolution-mode': 'import' };

type Callback<T> = (error: Error | null | undefined, value: T) => void;

// Declared here, since the package is optional and its types may be absent at build time.
interface NativeReader extends EventEmitter {
  name: string;
  connect(options: { share_mode: number; protocol?: number }, callback: Callback<number>): void;
  transmit(apdu: Buffer, responseLimit: number, protocol: number, callback: Callback<Buffer>): void;
  disconnect(disposition: number, callback: Callback<void>): void;
  SCARD_SHARE_SHARED: number;
  SCARD_SHARE_DIRECT: number;
  SCARD_LEAVE_CARD: number;
  SCARD_RESET_CARD: number;
}

interface NativeContext extends EventEmitter {
  readers: Record<string, NativeReader>;
  start: (callback: Callback<Buffer>) => void;
}

const RESPONSE_LIMIT = 4096;
const LEAVE_GRACE_MS = 500;

let hasLoaded = false;
let context: Promise<NativeContext> | undefined;
let connection: { reader: NativeReader; protocol: number } | undefined;
const statuses = new Map<string, Promise<SlotMessage>>();

function messageOf(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)).split('\n')[0];
}

function loadBinding(): () => NativeContext {
  const binding = createRequire(__filename)('pcsclite') as () => NativeContext;
  hasLoaded = true;
  return binding;
}

function empty(name: string): SlotMessage {
  return { name, state: 0, atr: '' };
}

function watch(reader: NativeReader): void {
  const { name } = reader;
  const record = (status: SlotMessage): unknown => statuses.set(name, Promise.resolve(status));
  reader.on('status', ({ state, atr }: { state: number; atr?: Buffer }) => {
    record({ name, state, atr: atr?.toString('hex') ?? '' });
  });
  reader.on('error', () => record(empty(name)));
  const latest = (): SlotMessage | Promise<SlotMessage> => statuses.get(name) ?? empty(name);
  statuses.set(name, once(reader, 'status').then(latest, latest));
}

function openContext(): Promise<NativeContext> {
  const native = loadBinding()();
  return new Promise((resolve, reject) => {
    native.on('reader', watch);
    native.on('error', (error: Error) => {
      reject(error);
      // The context is dead for good. dird starts a new process.
      setImmediate(leave);
    });
    // The binding has no event for "the list is complete", and an empty list gives no event at all.
    const start = native.start.bind(native);
    native.start = (callback) =>
      start((error, names) => {
        callback(error, names);
        resolve(native);
      });
  });
}

async function disconnect(reset: boolean): Promise<void> {
  const reader = connection?.reader;
  connection = undefined;
  if (reader)
    await promisify(reader.disconnect.bind(reader))(
      reset ? reader.SCARD_RESET_CARD : reader.SCARD_LEAVE_CARD,
    );
}

async function handle(request: Request): Promise<unknown> {
  const { readers } = await (context ??= openContext());
  switch (request.type) {
    case 'establish':
      return null;
    case 'list':
      return Promise.all(
        Object.keys(readers).map((name) => statuses.get(name) ?? Promise.resolve(empty(name))),
      );
    case 'connect': {
      if (!(request.name in readers)) throw new Error('Unknown reader (0x80100009)');
      const reader = readers[request.name];
      const protocol = await promisify(reader.connect.bind(reader))(
        request.direct
          ? { share_mode: reader.SCARD_SHARE_DIRECT, protocol: 0 }
          : { share_mode: reader.SCARD_SHARE_SHARED },
      );
      connection = { reader, protocol };
      return null;
    }
    case 'transmit': {
      if (!connection) throw new Error('Card was removed (0x80100069)');
      const { reader, protocol } = connection;
      const transmit = promisify(reader.transmit.bind(reader));
      return (await transmit(Buffer.from(request.apdu, 'hex'), RESPONSE_LIMIT, protocol)).toString('hex');
    }
    case 'disconnect':
      await disconnect(request.reset);
      return null;
  }
}

/** pcscd may reset the card of a client that just dies, which would disturb the others who share it. */
function leave(): void {
  const die = (): boolean => process.kill(process.pid, 'SIGKILL');
  setTimeout(die, LEAVE_GRACE_MS);
  disconnect(false).then(die, die);
}

function reply(message: Reply): void {
  process.send?.(message, undefined, undefined, () => undefined);
}

process.on('message', (request: Request) => {
  handle(request).then(
    (value) => reply({ value }),
    (error: unknown) => reply({ error: messageOf(error), isMissing: !hasLoaded }),
  );
});
process.on('disconnect', leave);
// dird may have gone while this process was starting.
if (!process.connected) leave();
// Ctrl-C reaches the whole process group, and dird still needs the card to flush what it holds.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.on(signal, () => undefined);
