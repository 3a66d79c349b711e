/** The card's end of T=1 (STD-B25 4.3.2.3 (7)), as a state machine without a clock: a block in, a block out. */
import { splitBytes } from '../../src/util/bytes.js';
import {
  BlockError,
  type BadBlock,
  type Block,
  type IBlock,
  type RBlock,
  type SBlock,
} from '../../src/iso7816/block.js';

/** ISO/IEC 7816-3 11.4.2: until the reader announces more. */
const INITIAL_IFSD = 32;
/** Far beyond the longest command of STD-B25. */
const COMMAND_LIMIT = 4096;

/** What the card does next: send a block, carry out a command, or go on with the one for which it asked for time. */
export type CardStep = Block | { kind: 'execute'; apdu: Buffer } | { kind: 'resume' };

export class T1Card {
  private ifsd = INITIAL_IFSD;
  private sendSequence = 0;
  private receiveSequence = 0;
  private command: Buffer = Buffer.alloc(0);
  /** The I-block that the reader may ask for again, and the rest of its chain. */
  private lastSent: IBlock | undefined;
  private unsent: Buffer[] = [];
  private timeRequest: SBlock | undefined;

  constructor(private readonly ifsc: number) {}

  receive(block: Block | BadBlock): CardStep {
    if (block.kind === 'S' && block.type === 'RESYNCH' && !block.isResponse) {
      Object.assign(this, new T1Card(this.ifsc));
      return { ...block, isResponse: true };
    }
    if (this.timeRequest) return this.receiveWhileWorking(block, this.timeRequest);
    switch (block.kind) {
      case 'bad':
        return this.expectNext(block.error);
      case 'I':
        return this.receiveInformation(block);
      case 'R':
        return this.receiveReady(block);
      case 'S':
        // (7-5): ABORT is not used.
        if (block.type !== 'IFS' || block.isResponse) return this.expectNext(BlockError.other);
        this.ifsd = block.value ?? this.ifsd;
        return { ...block, isResponse: true };
    }
  }

  askForTime(multiplier: number): SBlock {
    return (this.timeRequest = { kind: 'S', type: 'WTX', isResponse: false, value: multiplier });
  }

  respond(response: Buffer): IBlock {
    this.unsent = splitBytes(response, this.ifsd);
    return this.sendNext();
  }

  /** (7-6) a: a request that is not answered is sent again. */
  private receiveWhileWorking(block: Block | BadBlock, request: SBlock): CardStep {
    if (block.kind !== 'S' || block.type !== 'WTX' || !block.isResponse || block.value !== request.value)
      return request;
    this.timeRequest = undefined;
    return { kind: 'resume' };
  }

  /** A repeated block has the old sequence number, and so is never carried out twice. */
  private receiveInformation({ sequence, more, data }: IBlock): CardStep {
    const fits = data.length <= this.ifsc && this.command.length + data.length <= COMMAND_LIMIT;
    if (sequence !== this.receiveSequence || !fits || this.unsent.length > 0)
      return this.expectNext(BlockError.other);
    this.receiveSequence ^= 1;
    this.lastSent = undefined;
    const apdu = Buffer.concat([this.command, data]);
    this.command = more ? apdu : Buffer.alloc(0);
    return more ? this.expectNext(BlockError.none) : { kind: 'execute', apdu };
  }

  private receiveReady({ sequence }: RBlock): Block {
    if (this.lastSent?.sequence === sequence) return this.lastSent;
    if (this.unsent.length > 0) return this.sendNext();
    return this.expectNext(this.command.length > 0 ? BlockError.none : BlockError.other);
  }

  private sendNext(): IBlock {
    const data = this.unsent.shift() ?? Buffer.alloc(0);
    this.lastSent = { kind: 'I', sequence: this.sendSequence, more: this.unsent.length > 0, data };
    this.sendSequence ^= 1;
    return this.lastSent;
  }

  private expectNext(error: number): RBlock {
    return { kind: 'R', sequence: this.receiveSequence, error };
  }
}
