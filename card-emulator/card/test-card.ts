import { uint16Bytes } from '../../src/util/bytes.js';
import { SerialQueue } from '../../src/util/serial-queue.js';
import { StatusWord } from '../../src/card/codes.js';
import { dispatch } from './dispatch.js';
import { newSession } from './handler.js';
import { newCardState, type NewCardOptions } from './new-card.js';
import { parseReissue } from './reissue.js';
import { MemoryError, memoryStore, type CardStore } from './store.js';

/** As 4.3.2.3 (4-4) lays it out: specific mode, T=1 at twice the basic rate, IFSC 124, BWI 4, CWI 5, class A and B. */
const ATR = '3BF01200FF9181B17C451F0399';

/** The emulated card. It opens the head-end's test streams, and no real broadcast. */
export class TestCard {
  /** The card's answer to reset. */
  readonly atr: Uint8Array = Buffer.from(ATR, 'hex');
  /** Told why the card answered with a memory error. */
  onMemoryError: ((error: Error) => void) | undefined;
  private session = newSession();
  private readonly queue = new SerialQueue();

  /** @internal */
  constructor(
    private store: CardStore,
    /** A card that has a file is never issued afresh, since that would lose what it holds. */
    private readonly mayReissue = false,
  ) {}

  /** A new card that lives in memory. */
  static create(options: NewCardOptions = {}): TestCard {
    return new TestCard(memoryStore(newCardState(options)), true);
  }

  /** Makes a card file, and never replaces one. */
  static async createFile(path: string, options: NewCardOptions = {}): Promise<TestCard> {
    await (await import('./card-file.js')).createCardFile(path, newCardState(options));
    return TestCard.open(path);
  }

  /** The card in a card file. Each change is on the disk before the card answers. */
  static async open(path: string): Promise<TestCard> {
    return new TestCard(await (await import('./card-file.js')).fileStore(path));
  }

  /** @internal As of the last ECM. */
  get previewSecondsLeft(): number | undefined {
    return this.session.previewSecondsLeft;
  }

  /** Answers any bytes with a response APDU. */
  execute(apdu: Uint8Array): Promise<Buffer> {
    const command = Buffer.from(apdu);
    return this.queue.run(async () => {
      const issue = this.mayReissue ? parseReissue(command) : undefined;
      if (issue) {
        this.store = memoryStore(newCardState(issue));
        this.session = newSession();
        return uint16Bytes(StatusWord.ok);
      }
      try {
        const { response, session } = await this.store.transact((state) => {
          const context = { state, session: structuredClone(this.session) };
          return { response: dispatch(command, context), session: context.session };
        });
        this.session = session;
        return response;
      } catch (error) {
        if (!(error instanceof MemoryError)) throw error;
        this.onMemoryError?.(error);
        return uint16Bytes(
          error.operation === 'read' ? StatusWord.memoryCorrupt : StatusWord.memoryWriteFailed,
        );
      }
    });
  }

  /** Resets the card, as a loss of power does. A call under way is forgotten. */
  reset(): void {
    void this.queue.run(() => Promise.resolve((this.session = newSession())));
  }
}
