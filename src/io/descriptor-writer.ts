import { fstatSync, writev, writevSync, type Stats } from 'node:fs';
import type { Socket } from 'node:net';
import { promisify } from 'node:util';
import { BlockingCalls } from './blocking.js';
import { sleep, systemClock } from '../util/clock.js';
import { systemErrorCode } from '../util/errors.js';
import { isPipe, socketOn, widenPipe } from './pipes.js';

export const FULL_PIPE_RETRY_MS = 2;

/** How a stream is written where the program has nothing else to do. Without one, libuv's threads write. */
export interface WritingStyle {
  /** Whether a pipe is written from the event loop, which makes it non-blocking. */
  usesSocket: boolean;
  /** Whether far more than a broadcast's rate is to come. */
  isBulk: boolean;
  /** Whether a file may be written on the calling thread. */
  mayBlock: boolean;
}

function withoutFirstBytes(pieces: Buffer[], count: number): Buffer[] {
  let index = 0;
  let left = count;
  for (; index < pieces.length && left >= pieces[index].length; index++) left -= pieces[index].length;
  return index === pieces.length ? [] : [pieces[index].subarray(left), ...pieces.slice(index + 1)];
}

/** Writes to an open file, pipe or device, one call at a time. Failures are the system's own errors. */
export class DescriptorWriter {
  private readonly stats: Stats;
  private readonly blocking = new BlockingCalls();
  private socket: Socket | undefined;
  private isWide = false;

  constructor(private readonly fd: number) {
    this.stats = fstatSync(fd);
  }

  async write(pieces: Buffer[], style?: WritingStyle): Promise<void> {
    if (style?.isBulk && !this.isWide && this.stats.isFIFO()) widenPipe(this.fd);
    this.isWide ||= style?.isBulk ?? false;
    if (style?.usesSocket && isPipe(this.stats)) return this.writeToSocket(pieces);
    for (let rest = pieces; rest.length > 0;) {
      const blocks = style?.mayBlock && this.stats.isFile() && this.blocking.areQuick;
      rest = withoutFirstBytes(
        rest,
        blocks ? this.blocking.run(() => writevSync(this.fd, rest)) : await this.writeSome(rest),
      );
    }
  }

  /** Resolves to whether the descriptor has been closed with it. */
  async close(): Promise<boolean> {
    const { socket } = this;
    if (socket && !socket.closed) await new Promise((resolve) => socket.destroy().once('close', resolve));
    return socket !== undefined;
  }

  private writeToSocket(pieces: Buffer[]): Promise<void> {
    // A failure also reaches the callback of the write.
    const socket = (this.socket ??= socketOn({ fd: this.fd, readable: false }).on('error', () => undefined));
    return new Promise((resolve, reject) => {
      socket.cork();
      for (const piece of pieces.slice(0, -1)) socket.write(piece);
      socket.write(pieces[pieces.length - 1], (error) => (error ? reject(error) : resolve()));
      socket.uncork();
    });
  }

  private async writeSome(pieces: Buffer[]): Promise<number> {
    try {
      return (await promisify(writev)(this.fd, pieces)).bytesWritten;
    } catch (error) {
      // Whoever shares the pipe with us may have made it non-blocking.
      if (systemErrorCode(error) !== 'EAGAIN') throw error;
      await sleep(systemClock, FULL_PIPE_RETRY_MS);
      return 0;
    }
  }
}
