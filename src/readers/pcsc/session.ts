import { fork, type ChildProcess } from 'node:child_process';
import { systemClock, withDeadline } from '../../base/clock.js';
import { packageFile } from '../../base/package-files.js';
import { SerialQueue } from '../../base/serial-queue.js';
import { CardError } from '../reader.js';
import { explainPcscError } from './errors.js';
import type { Reply, Requests } from './messages.js';

/** Leaves room for the calls of other programs that share the card, which pcscd runs first. */
const CALL_DEADLINE_MS = 10_000;

/** One PC/SC process (process.cts). It keeps dird alive only while a call is under way. */
export class PcscSession {
  alive = true;
  private readonly child: ChildProcess;
  private readonly queue = new SerialQueue();
  private onReply: ((reply: Reply) => void) | undefined;

  constructor() {
    // The process must not hold our stdout open, or the next program in a pipe would wait for it.
    this.child = fork(packageFile('#pcsc-process'), {
      execArgv: [],
      // It needs no certificates, and loading them would triple its start-up time.
      env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NODE_OPTIONS: undefined },
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    this.child.on('message', (reply: Reply) => this.onReply?.(reply));
    this.child.on('error', () => this.close());
    this.child.on('disconnect', () => this.close());
    this.child.unref();
    this.child.channel?.unref();
  }

  call<Type extends keyof Requests>(
    type: Type,
    request: Requests[Type]['request'],
  ): Promise<Requests[Type]['reply']> {
    return this.queue.run(async () => {
      const reply = await withDeadline(
        systemClock,
        CALL_DEADLINE_MS,
        this.exchange({ type, ...request }),
        () => {
          this.close();
          return new CardError('timeout', 'pcscd does not answer. Restart it: sudo systemctl restart pcscd');
        },
      );
      if ('error' in reply) throw explainPcscError(reply.error);
      return reply.value as Requests[Type]['reply'];
    });
  }

  /** The process lets go of the card and ends by itself. */
  close(): void {
    this.alive = false;
    if (this.child.connected) this.child.disconnect();
    this.onReply?.({ error: 'the connection to pcscd ended' });
  }

  private exchange(request: object): Promise<Reply> {
    return new Promise((resolve) => {
      this.onReply = resolve;
      if (this.alive) this.child.send(request);
      else this.close();
    });
  }
}
