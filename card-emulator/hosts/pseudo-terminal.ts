/** A new pseudo-terminal, which another program opens as a serial port through a link. */
import { closeSync, constants, existsSync, openSync, readlinkSync, rmSync } from 'node:fs';
import { symlink } from 'node:fs/promises';
import { ReadStream } from 'node:tty';
import { message } from '../../src/messages/message.js';
import { Inbox, type BytePipe } from '../../src/util/byte-pipe.js';
import { systemClock } from '../../src/util/clock.js';
import { DirdError, attempt, orUndefined } from '../../src/util/errors.js';
import { libc } from '../../src/io/koffi.js';

const OPEN_FLAGS = constants.O_RDWR | constants.O_NOCTTY;
const TCSANOW = 0;
/** More than any system's struct termios, or name of a terminal. */
const BUFFER_SIZE = 256;

export interface PseudoTerminal extends BytePipe {
  device: string;
  /** Also removes the link. */
  close(): Promise<void>;
}

function targetOf(path: string): string | undefined {
  return orUndefined(() => readlinkSync(path));
}

/** Whether nothing is at `path`, or only a link to a pseudo-terminal that has gone. */
export function isVacant(path: string): boolean {
  // A missing port, such as /dev/ttyUSB0, is a mistake and not a place for a link.
  if (existsSync(path) || /^\/dev\/(tty|pts\/|serial\/)/.test(path)) return false;
  return targetOf(path)?.startsWith('/dev/pts/') ?? true;
}

function callLibc(name: string, parameters: string[], ...args: unknown[]): number {
  const result = Number(libc(name, 'int', parameters)(...args));
  if (result < 0) throw new Error(`${name} failed`);
  return result;
}

function openPair(): { master: number; slave: number; device: string } {
  const master = callLibc('posix_openpt', ['int'], OPEN_FLAGS);
  callLibc('grantpt', ['int'], master);
  callLibc('unlockpt', ['int'], master);
  const name = Buffer.alloc(BUFFER_SIZE);
  callLibc('ptsname_r', ['int', 'void *', 'size_t'], master, name, name.length);
  const device = name.toString('utf8', 0, name.indexOf(0));
  // While this end stays open here too, the other program may close it and come back.
  const slave = openSync(device, OPEN_FLAGS);
  const settings = Buffer.alloc(BUFFER_SIZE);
  callLibc('tcgetattr', ['int', 'void *'], slave, settings);
  libc('cfmakeraw', 'void', ['void *'])(settings);
  callLibc('tcsetattr', ['int', 'int', 'void *'], slave, TCSANOW, settings);
  return { master, slave, device };
}

/** `path` must be vacant. */
export async function createPseudoTerminal(path: string): Promise<PseudoTerminal> {
  let pair: ReturnType<typeof openPair>;
  try {
    pair = openPair();
  } catch (cause) {
    throw new DirdError(message('pseudoTerminalUnavailable', { path }), { cause });
  }
  const { master, slave, device } = pair;
  const stream = new ReadStream(master);
  const inbox = new Inbox(systemClock);
  const gone = new DirdError(message('pseudoTerminalClosed', { path }));
  stream.on('data', (chunk: Buffer) => inbox.push(chunk));
  for (const event of ['error', 'close']) stream.on(event, () => inbox.fail(gone));
  stream.once('close', () => closeSync(slave));
  try {
    await attempt(message('createLink', { path }), async () => {
      if (targetOf(path) !== undefined) rmSync(path);
      await symlink(device, path);
    });
  } catch (error) {
    stream.destroy();
    throw error;
  }
  // The system gives the same name to the next terminal, so a link that stayed would lead to a stranger's.
  const removeLink = (): void => {
    if (targetOf(path) === device) rmSync(path, { force: true });
  };
  process.once('exit', removeLink);
  return {
    device,
    inbox,
    write(bytes) {
      stream.write(bytes, () => undefined);
      return Promise.resolve();
    },
    close() {
      process.off('exit', removeLink);
      if (!stream.destroyed) removeLink();
      stream.destroy();
      return Promise.resolve();
    },
  };
}
