/** PC/SC inside this process, through koffi. */
import { message } from '../../../messages/message.js';
import { hexNumber } from '../../../util/bytes.js';
import { SerialQueue } from '../../../util/serial-queue.js';
import {
  NO_BLOCKING_VARIABLE,
  PcscFailure,
  RESPONSE_LIMIT,
  Result,
  type PcscContext,
  type SlotStatus,
} from '../context.js';
import { abiOf, type Abi } from './abi.js';
import { PcscdSocket } from './pcscd-socket.js';
import { callOnPool, interrupt, type Caller } from './pool-calls.js';
import { parseReaderNames } from './reader-names.js';
import {
  LEAVE_CARD,
  PROTOCOL_NONE,
  PROTOCOL_T0_OR_T1,
  RESET_CARD,
  SCOPE_SYSTEM,
  SHARE_DIRECT,
  SHARE_SHARED,
  loadWinscard,
  type FunctionName,
  type ReaderState,
} from './winscard.js';

type Handle = number | bigint;

/** The room, in characters, for the names of all readers. pcsc-lite allows 128 for each. */
const NAMES_LIMIT = 16_384;
/** How long a closed context lets a command go on, since pcscd resets a card whose transaction is cut off. */
const CLOSE_GRACE_MS = 500;

const establishing = new SerialQueue();
let hasEstablished = false;

/** pcsc-lite reads the variable once. It is taken away again, so that no child process inherits it. */
async function withoutBlocking(establish: () => Promise<void>): Promise<void> {
  if (hasEstablished || NO_BLOCKING_VARIABLE in process.env) return establish();
  process.env[NO_BLOCKING_VARIABLE] = '1';
  await establish().finally(() => Reflect.deleteProperty(process.env, NO_BLOCKING_VARIABLE));
  hasEstablished = true;
}

export class KoffiContext implements PcscContext, Caller {
  holdsCard = false;
  /**
   * The output parameters of the calls. A call that returns after `close` still writes its handle here, so that it can
   * be released.
   */
  private readonly context: [Handle] = [0];
  private readonly card: [Handle] = [0];
  private readonly protocol: [number] = [0];
  private readonly calls = new SerialQueue();
  private rawNames = new Map<string, Buffer>();
  private socket: PcscdSocket | undefined;
  private isClosed = false;

  constructor(private readonly abi: Abi = abiOf(process.platform)) {}

  async establish(): Promise<void> {
    loadWinscard(this.abi);
    await establishing.run(async () => {
      if (process.platform === 'linux') this.socket = new PcscdSocket();
      await withoutBlocking(() =>
        this.call('SCardEstablishContext', SCOPE_SYSTEM, null, null, this.context),
      ).finally(() => this.socket?.find());
    });
  }

  async list(): Promise<SlotStatus[]> {
    const names = await this.readNames();
    if (names.length === 0) return [];
    // With SCARD_STATE_UNAWARE, which is 0, and no time to wait, it tells the present state at once.
    const states = names.map((name): ReaderState => ({
      szReader: this.rawNames.get(name),
      pvUserData: null,
      dwCurrentState: 0,
      dwEventState: 0,
      cbAtr: 0,
      rgbAtr: new Uint8Array(this.abi.atrSize),
    }));
    await unless(
      Result.timeout,
      this.call('SCardGetStatusChange', this.context[0], 0, states, states.length),
    );
    return states.map(({ dwEventState, cbAtr, rgbAtr }, index) => ({
      name: names[index],
      state: dwEventState,
      atr: Buffer.from(rgbAtr).subarray(0, cbAtr),
    }));
  }

  async connect(name: string, direct = false): Promise<void> {
    const { context, card, protocol } = this;
    const reader = this.rawNames.get(name);
    if (!reader) throw new PcscFailure(message('pcscReaderNotListed'), Result.unknownReader);
    const mode = direct ? [SHARE_DIRECT, PROTOCOL_NONE] : [SHARE_SHARED, PROTOCOL_T0_OR_T1];
    await this.call('SCardConnect', context[0], reader, ...mode, card, protocol);
  }

  async disconnect(): Promise<void> {
    if (this.card[0]) await this.call('SCardDisconnect', this.card[0], LEAVE_CARD);
    this.card[0] = 0;
    this.holdsCard = false;
  }

  reconnect(reset: boolean): Promise<void> {
    const { card, protocol } = this;
    const initialisation = reset ? RESET_CARD : LEAVE_CARD;
    return this.call('SCardReconnect', card[0], SHARE_SHARED, PROTOCOL_T0_OR_T1, initialisation, protocol);
  }

  async transmit(apdu: Buffer): Promise<Buffer> {
    const pci = { dwProtocol: this.protocol[0], cbPciLength: loadWinscard(this.abi).ioRequestSize };
    const response = Buffer.alloc(RESPONSE_LIMIT);
    const length = [RESPONSE_LIMIT];
    await this.call('SCardTransmit', this.card[0], pci, apdu, apdu.length, null, response, length);
    return Buffer.from(response.subarray(0, length[0]));
  }

  async beginTransaction(): Promise<void> {
    await this.call('SCardBeginTransaction', this.card[0]);
    this.holdsCard = true;
  }

  async endTransaction(): Promise<void> {
    await this.call('SCardEndTransaction', this.card[0], LEAVE_CARD);
    this.holdsCard = false;
  }

  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    const overdue = setInterval(() => interrupt(this), CLOSE_GRACE_MS).unref();
    void this.calls.run(() => this.release()).finally(() => clearInterval(overdue));
  }

  interrupt(): boolean {
    if (process.platform !== 'win32') return this.socket?.shutDown() ?? false;
    if (this.context[0]) loadWinscard(this.abi).SCardCancel(this.context[0]);
    // Even if that does not end the call, Windows waits for no thread at exit.
    return true;
  }

  /**
   * Releases the card and the context. A failure is ignored, since it means that the service, the reader or the card
   * has gone.
   */
  private async release(): Promise<void> {
    const [context] = this.context;
    const [card] = this.card;
    const last = (name: FunctionName, ...args: unknown[]): Promise<unknown> =>
      callOnPool(this, () => true, loadWinscard(this.abi)[name], args).catch(() => undefined);
    if (card && this.holdsCard) await last('SCardEndTransaction', card, LEAVE_CARD);
    if (card) await last('SCardDisconnect', card, LEAVE_CARD);
    if (context) await last('SCardReleaseContext', context);
  }

  private async readNames(): Promise<string[]> {
    const { text } = this.abi;
    const list = Buffer.alloc(NAMES_LIMIT * text.unitSize);
    const length = [NAMES_LIMIT];
    await unless(Result.noReaders, this.call('SCardListReaders', this.context[0], null, list, length));
    this.rawNames = parseReaderNames(list.subarray(0, length[0] * text.unitSize), text);
    return [...this.rawNames.keys()];
  }

  private call(name: FunctionName, ...args: unknown[]): Promise<void> {
    return this.calls.run(async () => {
      const result = await callOnPool(this, () => !this.isClosed, loadWinscard(this.abi)[name], args);
      if (result === undefined) throw new PcscFailure(message('pcscContextClosed', { call: name }));
      if (result !== 0)
        throw new PcscFailure(
          message('pcscCallFailed', { call: name, result: hexNumber(result, 8) }),
          result,
        );
    });
  }
}

function unless(harmless: number, call: Promise<void>): Promise<void> {
  return call.catch((error: unknown) => {
    if (!(error instanceof PcscFailure) || error.result !== harmless) throw error;
  });
}
