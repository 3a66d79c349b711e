/** The test card of one script: it notes what it is sent, and misbehaves where the script says so. */
import { setTimeout as sleep } from 'node:timers/promises';
import { toHex, uint16Bytes } from '../../../src/util/bytes.js';
import { Instruction, StatusWord, isRefusal } from '../../../src/card/codes.js';
import { COMMANDS } from '../../../src/card/commands.js';
import { newCardState } from '../../card/new-card.js';
import { memoryStore, type CardStore } from '../../card/store.js';
import { TestCard } from '../../card/test-card.js';
import { masterKeyOf } from '../../crypto/keys.js';
import type { ReceiverScript } from './script.js';

export const COMMAND_LIMIT = 2000;

/** The unit's number and length, the instruction bits and the return code (4.3.3.2). */
const UNIT_HEAD_SIZE = 6;
const UNKNOWN_UNIT = Buffer.from('7E04A5A5A5A5', 'hex');

export interface Exchange {
  command: Buffer;
  /** Undefined where the card gave none. */
  response?: Buffer;
}

export interface CardCallbacks {
  pull(forMs: number): void;
  onFlood(): void;
}

export class ScriptedCard {
  readonly exchanges: Exchange[] = [];
  /** When the first command came, by `performance.now()`. */
  firstCommandAt = Infinity;
  ecms = 0;
  private readonly store: CardStore;
  private readonly card: TestCard;

  constructor(
    private readonly settings: ReceiverScript['card'],
    private readonly callbacks: CardCallbacks,
  ) {
    const groups = settings.groups.map((id) => ({ id, masterKey: toHex(masterKeyOf(id)) }));
    this.store = memoryStore({ ...newCardState(settings), groups });
    this.card = new TestCard(this.store);
  }

  reset(): void {
    this.card.reset();
  }

  /** Undefined for no answer. */
  async execute(command: Buffer): Promise<Buffer | undefined> {
    const exchange: Exchange = { command };
    this.firstCommandAt = Math.min(this.firstCommandAt, performance.now());
    if (this.exchanges.length < COMMAND_LIMIT) this.exchanges.push(exchange);
    else this.callbacks.onFlood();
    const ecm = command[1] === COMMANDS.ECM.ins ? ++this.ecms : 0;
    if (this.settings.slow > 0) await sleep(this.settings.slow, undefined, { ref: false });
    let fault: string | undefined;
    for (const event of this.settings.events.filter(({ atEcm }) => atEcm === ecm)) {
      const { raise, pull } = event;
      if (raise) await this.store.transact((state) => (state.instructions |= Instruction[raise]));
      if (pull !== undefined) {
        this.callbacks.pull(pull * 1000);
        return Buffer.alloc(0);
      }
      fault ??= event.fault;
    }
    if (fault === 'mute') return undefined;
    if (fault === 'memory') return (exchange.response = uint16Bytes(StatusWord.memoryCorrupt));
    return (exchange.response = this.reshape(await this.card.execute(command), fault === 'short'));
  }

  private reshape(response: Buffer, isCut: boolean): Buffer {
    const data = response.subarray(0, -2);
    const status = response.subarray(-2);
    if (data.length < UNIT_HEAD_SIZE) return response;
    if (isCut) return Buffer.concat([data.subarray(0, UNIT_HEAD_SIZE + 3), status]);
    if (this.settings.shortRefusals && isRefusal(data.readUInt16BE(4)))
      return Buffer.concat([Buffer.of(0, UNIT_HEAD_SIZE - 2), data.subarray(2, UNIT_HEAD_SIZE), status]);
    return this.settings.extraUnit ? Buffer.concat([data, UNKNOWN_UNIT, status]) : response;
  }
}
