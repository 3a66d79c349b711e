import type { Clock } from '../util/clock.js';
import type { DisplayId } from './card-id.js';
import type { Card, PowerOnWindow } from './card.js';
import { Instruction, ReturnCode } from './codes.js';
import type { CommandName } from './commands.js';

/**
 * An instruction that comes with an ECM is followed at most this often. A card that keeps a bit set would otherwise
 * double the work of every ECM.
 */
const REPEAT_INTERVAL_MS = 60_000;

/** What the card asks of the receiver or the viewer, beyond being read. */
export type CardRequest = 'deletePassword' | 'call' | 'retryOver' | 'replaceCard';

/** What has been read from the card because it said so, or at power-on. */
export interface CardFacts {
  /** The card's own ID, then those of its groups. */
  ids?: DisplayId[];
  /** When and where the receiver should tune for EMMs. */
  powerOnWindows?: PowerOnWindow[];
  /** When the card next wants to call the centre. */
  nextCall?: Date;
}

/** Does what the instruction bits of one card say (reference 2, 3.5.6). */
export class InstructionFollower {
  readonly facts: CardFacts = {};
  /** Set once the card has said that it is out of service. */
  isOutOfService = false;
  private due = 0;
  /** The bits of the requests that have been passed on and are still set, so that each is told once. */
  private reported = 0;
  private readonly lastFollowed = new Map<number, number>();

  constructor(
    private readonly card: Card,
    private readonly clock: Clock,
    private readonly onRequest: (request: CardRequest) => void,
  ) {
    card.onReply = (name, { instructions, returnCode }) => {
      this.isOutOfService ||= returnCode === ReturnCode.cardUnusable;
      this.feedInstructions(name, instructions);
    };
    this.feedInstructions('INT', card.firstInstructions);
  }

  askFor(bits = Instruction.getPowerOnControl | Instruction.getCallTime | Instruction.getCardIds): void {
    this.due |= bits;
  }

  async followInstructions(): Promise<void> {
    const { card, facts } = this;
    if (this.take(Instruction.getInitialSettings)) await card.reloadSettings();
    if (this.take(Instruction.getPowerOnControl)) facts.powerOnWindows = await card.readPowerOnWindows();
    if (this.take(Instruction.getCallTime)) facts.nextCall = await card.readNextCall();
    if (this.take(Instruction.getCardIds)) facts.ids = await card.readIds();
  }

  private take(bit: number): boolean {
    if (!(this.due & bit)) return false;
    this.due &= ~bit;
    this.lastFollowed.set(bit, this.clock.now());
    return true;
  }

  private feedInstructions(name: CommandName, bits: number): void {
    const isNew = (bit: number): boolean =>
      name !== 'ECM' || this.clock.now() - (this.lastFollowed.get(bit) ?? -Infinity) >= REPEAT_INTERVAL_MS;
    for (const bit of Object.values(Instruction)) if (bits & bit && isNew(bit)) this.due |= bit;
    // Only CRQ shows both of these whenever they are up, and TLS takes the call down (tables 4-55, 4-56).
    if (name === 'CRQ') this.reported &= bits | Instruction.replaceCard;
    if (name === 'TLS') this.reported &= ~Instruction.call;
    for (const request of ['deletePassword', 'call', 'retryOver', 'replaceCard'] as const) {
      if (bits & Instruction[request] & ~this.reported) this.onRequest(request);
    }
    this.reported |= bits & ~Instruction.deletePassword;
  }
}
