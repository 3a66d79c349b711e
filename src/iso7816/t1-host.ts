/** The reader's end of T=1 (STD-B25 4.3.2.3 (7), with the chaining of ISO/IEC 7816-3). */
import { splitBytes } from '../util/bytes.js';
import { parseAtr, type Timing } from './atr.js';
import type { BlockLine } from './block-line.js';
import {
  BlockError,
  MAX_INFORMATION_SIZE,
  decodeBlock,
  encodeBlock,
  type BadBlock,
  type Block,
  type IBlock,
  type RBlock,
  type SBlock,
} from './block.js';

/** Figure 4-23: two retries, then the next remedy. */
const RETRIES = 2;
/** How many times a card may ask for another IFSC, within one exchange. */
const IFS_REQUEST_LIMIT = 8;
/**
 * This long into a command, no more time is granted. The standard sets no limit to WTX. What has been granted still
 * runs out.
 */
export const WTX_LIMIT_MS = 60_000;
const LARGEST_WTX = 255;
/** Three attempts, each with its retries and its RESYNCH, take this many block waiting times. */
const WAITS_TO_GIVE_UP = 30;
/** The longest response that an extended Le can ask for, and its status word. */
const RESPONSE_LIMIT = 65_538;

/** Not a block of STD-B25 (7-5), but how ISO/IEC 7816-3 lets a card refuse a chain. */
const ABORT_REQUEST = Buffer.of(0x00, 0xc2, 0x00, 0xc2);

/**
 * A command got no answer. After 'unanswered' the line works again, but the card may or may not have carried out the
 * command. After 'dead' the line does not work.
 */
export class T1Error extends Error {
  constructor(readonly outcome: 'unanswered' | 'dead') {
    super(outcome === 'dead' ? 'The card does not answer' : "The card's answer was lost");
  }
}

/** The card asked for time beyond `WTX_LIMIT_MS`. */
export class EndlessWtx extends Error {}

/** The card takes no chain, as (7-2) lets it, so it never got the whole command. */
export class ChainRefused extends Error {
  constructor(
    readonly apduSize: number,
    readonly ifsc: number,
  ) {
    super();
  }
}

class OutOfRetries extends Error {}

/** How long `transmit` can go on. A deadline above T=1 that is shorter would cut off time that was granted. */
export function longestCommandMs({ bwtMs }: Timing, slackMs: number): number {
  return WTX_LIMIT_MS + LARGEST_WTX * bwtMs + WAITS_TO_GIVE_UP * (bwtMs + slackMs);
}

export interface T1Setup {
  line: BlockLine;
  ifsc: number;
}

/** Sends APDUs as T=1 blocks. Make one call at a time. */
export class T1Host {
  private ifsc: number;
  private sendSequence = 0;
  private receiveSequence = 0;
  private hasAnnouncedIfsd = false;
  /** Whether the last block of the command under way has been sent, so that the card may have carried it out. */
  private isCommitted = false;
  /** Whether the two ends may disagree on the sequence numbers, so that an old answer could pass for a new one. */
  private isOutOfStep = false;
  /** Whether every failure of the command under way was at the start of a chain, with no damage or loss on the line. */
  private isChainToBlame = false;
  private grantsTimeUntil = 0;

  /** `resetCard` is the last remedy, and gives undefined if no ATR comes. */
  constructor(
    private setup: T1Setup,
    private readonly resetCard: () => Promise<T1Setup | undefined>,
  ) {
    this.ifsc = setup.ifsc;
  }

  /**
   * Retries, then RESYNCH, then a reset (7-6). After the last two the card cannot tell a repeat from a new command,
   * so one that it may have carried out is sent again only if it is `repeatable`.
   */
  async transmit(apdu: Buffer, repeatable: boolean): Promise<Buffer> {
    this.grantsTimeUntil = this.setup.line.clock.now() + WTX_LIMIT_MS;
    if (this.isOutOfStep) await this.recover();
    this.isChainToBlame = true;
    for (let attempt = 0; ; attempt++) {
      this.isCommitted = false;
      try {
        return await this.exchange(apdu);
      } catch (error) {
        if (!(error instanceof OutOfRetries)) throw error;
      }
      const mayRepeat = attempt < RETRIES && this.mayRepeat(repeatable);
      const failure = this.failureOf(apdu);
      await this.recover();
      if (!mayRepeat) throw failure;
    }
  }

  async reset(): Promise<void> {
    this.isOutOfStep = true;
    const setup = await this.resetCard();
    if (!setup) throw new T1Error('dead');
    this.restart(setup);
  }

  /**
   * Sends any bytes and gives what comes back, without tracking sequence numbers. So the next command starts with
   * RESYNCH.
   */
  exchangeRaw(bytes: Buffer): Promise<Buffer> {
    this.isOutOfStep = true;
    return this.sendAndReceive(bytes, 1);
  }

  private async recover(): Promise<void> {
    if (await this.request({ kind: 'S', type: 'RESYNCH', isResponse: false })) this.restart(this.setup);
    else await this.reset();
  }

  private async sendAndReceive(bytes: Buffer, waitingTimes: number): Promise<Buffer> {
    const { line } = this.setup;
    await line.send(bytes);
    // The bytes may still be in a buffer when the write returns.
    return line.receive(line.timing.bwtMs * waitingTimes + bytes.length * line.timing.characterMs);
  }

  private failureOf(apdu: Buffer): Error {
    this.isChainToBlame &&= this.hasAnnouncedIfsd && !this.isCommitted;
    return this.isChainToBlame ? new ChainRefused(apdu.length, this.ifsc) : new T1Error('unanswered');
  }

  private mayRepeat(repeatable: boolean): boolean {
    return repeatable || !this.isCommitted;
  }

  private restart(setup: T1Setup): void {
    this.setup = setup;
    this.ifsc = setup.ifsc;
    this.sendSequence = this.receiveSequence = 0;
    this.hasAnnouncedIfsd = this.isOutOfStep = false;
  }

  private async exchange(apdu: Buffer): Promise<Buffer> {
    // (7-3): before the first I-block, and again after each resynchronisation.
    this.hasAnnouncedIfsd ||= await this.request({
      kind: 'S',
      type: 'IFS',
      isResponse: false,
      value: MAX_INFORMATION_SIZE,
    });
    if (!this.hasAnnouncedIfsd) throw new OutOfRetries();

    let answer: Block | undefined;
    for (let rest = apdu; answer?.kind !== 'I';) {
      const [data = rest] = splitBytes(rest, this.ifsc);
      rest = rest.subarray(data.length);
      this.isCommitted = rest.length === 0;
      answer = await this.sendUntilAccepted({
        kind: 'I',
        sequence: this.sendSequence,
        more: rest.length > 0,
        data,
      });
      this.sendSequence ^= 1;
      this.isChainToBlame = false;
    }
    const pieces: Buffer[] = [];
    for (let size = 0; answer.kind === 'I' && size <= RESPONSE_LIMIT;) {
      pieces.push(answer.data);
      size += answer.data.length + 1;
      this.receiveSequence ^= 1;
      if (!answer.more) return Buffer.concat(pieces);
      answer = await this.sendUntilAccepted({
        kind: 'R',
        sequence: this.receiveSequence,
        error: BlockError.none,
      });
    }
    throw new OutOfRetries();
  }

  /** Sends a block until the card moves on: with its next I-block, or with the R-block that a chained one wants. */
  private async sendUntilAccepted(first: IBlock | RBlock): Promise<IBlock | RBlock> {
    const isChained = first.kind === 'I' && first.more;
    let next: Block = first;
    for (let errors = 0, requests = 0; errors <= RETRIES && requests <= IFS_REQUEST_LIMIT;) {
      const answer = await this.roundTrip(next);
      if (answer.kind === 'I' && !isChained && answer.sequence === this.receiveSequence) return answer;
      if (answer.kind === 'R' && isChained && answer.sequence !== first.sequence) return answer;
      if (answer.kind === 'S' && !answer.isResponse && answer.value !== undefined) {
        if (answer.type === 'IFS') {
          this.ifsc = answer.value;
          requests++;
        } else if (this.setup.line.clock.now() > this.grantsTimeUntil) {
          this.isOutOfStep = true;
          throw new EndlessWtx();
        }
        next = { ...answer, isResponse: true };
        continue;
      }
      errors++;
      const wantsItAgain = answer.kind === 'R' && first.kind === 'I' && answer.sequence === first.sequence;
      const error = answer.kind === 'bad' ? answer.error : BlockError.other;
      // Rule 7.2 of ISO/IEC 7816-3: an R-block that fails is sent again as it was.
      next = wantsItAgain
        ? first
        : next.kind === 'R'
          ? next
          : { kind: 'R', sequence: this.receiveSequence, error };
    }
    throw new OutOfRetries();
  }

  private async request(block: SBlock): Promise<boolean> {
    for (let attempt = 0; attempt <= RETRIES; attempt++) {
      const answer = await this.roundTrip(block);
      if (
        answer.kind === 'S' &&
        answer.isResponse &&
        answer.type === block.type &&
        answer.value === block.value
      )
        return true;
    }
    return false;
  }

  private async roundTrip(block: Block): Promise<Block | BadBlock> {
    const extension = block.kind === 'S' && block.type === 'WTX' ? Math.max(1, block.value ?? 1) : 1;
    const isRequest = block.kind === 'S' && !block.isResponse;
    const answer = await this.sendAndReceive(encodeBlock(block), extension);
    // A card that has lost power has forgotten the command, and would ask for it again.
    if (this.isCommitted && !isRequest && !('problem' in parseAtr(answer))) throw new OutOfRetries();
    const decoded = decodeBlock(answer);
    const isDamage =
      decoded.kind === 'bad'
        ? !answer.equals(ABORT_REQUEST)
        : decoded.kind === 'R' && decoded.error === BlockError.checksum;
    if (isDamage) this.isChainToBlame = false;
    return decoded;
  }
}
