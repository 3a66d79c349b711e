/** PC/SC through the `pcsclite` package, in a child process (process.cts). */
import type { ChildProcess } from 'node:child_process';
import { message } from '../../../messages/message.js';
import { load, packageFile } from '../../../io/package-files.js';
import {
  NO_BLOCKING_VARIABLE,
  NoBinding,
  PcscFailure,
  type PcscContext,
  type SlotStatus,
} from '../context.js';
import type { Reply, Requests } from './messages.js';

/** The package's error text ends in the result code. */
function failureOf(text: string): PcscFailure {
  const code = /0x([0-9a-f]{8})/i.exec(text)?.[1];
  return new PcscFailure(
    message('outsideText', { text }),
    code === undefined ? undefined : parseInt(code, 16),
  );
}

export class PcscliteContext implements PcscContext {
  private readonly child: ChildProcess;
  private readerName = '';
  private onEnd: (() => void) | undefined;
  private onReply: ((reply: Reply) => void) | undefined;

  constructor() {
    const { fork } = load('node:child_process') as typeof import('node:child_process');
    // The process must not hold our stdout open, or the next program in a pipe would wait for it.
    this.child = fork(packageFile('#pcsc-process'), {
      execArgv: [],
      // It needs no certificates, and loading them would triple its start-up time.
      env: {
        ...process.env,
        NODE_EXTRA_CA_CERTS: undefined,
        NODE_OPTIONS: undefined,
        [NO_BLOCKING_VARIABLE]: '1',
      },
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    this.child.on('message', (reply: Reply) => this.onReply?.(reply));
    this.child.on('error', () => this.close());
    this.child.on('disconnect', () => this.close());
    this.child.unref();
    this.child.channel?.unref();
  }

  async establish(): Promise<void> {
    await this.call('establish', {});
  }

  async list(): Promise<SlotStatus[]> {
    return (await this.call('list', {})).map((slot) => ({ ...slot, atr: Buffer.from(slot.atr, 'hex') }));
  }

  async connect(name: string, direct = false): Promise<void> {
    this.readerName = name;
    await this.call('connect', { name, direct });
  }

  async disconnect(): Promise<void> {
    await this.call('disconnect', { reset: false });
  }

  async reconnect(reset: boolean): Promise<void> {
    await this.call('disconnect', { reset });
    await this.connect(this.readerName);
  }

  async transmit(apdu: Buffer): Promise<Buffer> {
    return Buffer.from(await this.call('transmit', { apdu: apdu.toString('hex') }), 'hex');
  }

  /** The process lets go of the card and ends by itself. */
  close(): void {
    if (this.child.connected) this.child.disconnect();
    this.onEnd?.();
  }

  private async call<Type extends keyof Requests>(
    type: Type,
    request: Requests[Type]['request'],
  ): Promise<Requests[Type]['reply']> {
    const reply = await new Promise<Reply>((resolve, reject) => {
      this.onEnd = () => reject(new PcscFailure(message('pcscliteProcessEnded')));
      this.onReply = resolve;
      if (this.child.connected) this.child.send({ type, ...request });
      else this.close();
    });
    if ('value' in reply) return reply.value as Requests[Type]['reply'];
    throw reply.isMissing ? new NoBinding('package', { cause: reply.error }) : failureOf(reply.error);
  }
}
