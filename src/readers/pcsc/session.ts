import { message } from '../../messages/message.js';
import { systemClock, withDeadline } from '../../util/clock.js';
import { SerialQueue } from '../../util/serial-queue.js';
import { printable } from '../../util/text.js';
import { CardError, connectionClosed } from '../reader.js';
import type { PcscContext } from './context.js';
import { explainPcscError, serviceSilent } from './errors.js';
import { KoffiContext } from './koffi/context.js';
import { PcscliteContext } from './pcsclite/context.js';
import { onAbort } from '../../util/abort.js';

/**
 * How long one PC/SC call may take. It leaves room for the calls of other programs that share the card, which pcscd
 * runs first.
 */
const CALL_DEADLINE_MS = 10_000;

/** The bindings, in the order in which they are tried. Each loads its package only when it is tried. */
const BINDINGS = {
  koffi: () => new KoffiContext(),
  pcsclite: () => new PcscliteContext(),
} satisfies Record<string, () => PcscContext>;

export type BindingName = keyof typeof BINDINGS;

function bindingsToTry(): BindingName[] {
  const typed = process.env.DIRD_PCSC?.trim() ?? '';
  const names = (Object.keys(BINDINGS) as BindingName[]).filter((name) =>
    [name, ''].includes(typed.toLowerCase()),
  );
  if (names.length > 0) return names;
  throw new CardError('no-binding', message('pcscBindingUnknown', { value: printable(typed) }));
}

/** A PC/SC context whose calls go one at a time, each with a deadline, and fail with a CardError. */
export class PcscSession {
  /** The name that error messages give the reader. */
  readerName: string | undefined;
  /** Told when the session is closed. */
  onClose: (() => void) | undefined;
  private readonly queue = new SerialQueue();
  private isClosed = false;
  private endCall: (() => void) | undefined;

  constructor(
    readonly binding: BindingName,
    private readonly context: PcscContext,
  ) {}

  /** Opens a session with the first binding that loads. `onBinding` is told of it even if the service then fails. */
  static async open(signal?: AbortSignal, onBinding?: (binding: BindingName) => void): Promise<PcscSession> {
    const failures: CardError[] = [];
    for (const binding of bindingsToTry()) {
      const session = new PcscSession(binding, BINDINGS[binding]());
      try {
        await session.until(signal, () => session.call((context) => context.establish()));
        onBinding?.(binding);
        return session;
      } catch (error) {
        session.close();
        const failure = explainPcscError(error);
        if (failure.kind !== 'no-binding') {
          onBinding?.(binding);
          throw failure;
        }
        failures.push(failure);
      }
    }
    throw failures[0];
  }

  /**
   * Runs one call. If it misses its deadline, the session is closed and the call rejects with the error from `late`.
   */
  call<Value>(
    work: (context: PcscContext) => Promise<Value>,
    late: () => CardError = serviceSilent,
  ): Promise<Value> {
    return this.queue.run(async () => {
      if (this.isClosed) throw connectionClosed();
      const answer = new Promise<Value>((resolve, reject) => {
        this.endCall = () => reject(connectionClosed());
        work(this.context).then(resolve, (error: unknown) => reject(explainPcscError(error, this)));
      });
      return withDeadline(systemClock, CALL_DEADLINE_MS, answer, () => {
        this.close();
        return late();
      });
    });
  }

  /** Closes the session if `signal` aborts during `work`, which then fails at once. */
  async until<Value>(signal: AbortSignal | undefined, work: () => Promise<Value>): Promise<Value> {
    const stopListening = onAbort(signal, () => this.close());
    return work().finally(stopListening);
  }

  close(): void {
    this.isClosed = true;
    this.context.close();
    this.endCall?.();
    this.onClose?.();
  }
}
