import { randomBytes } from 'node:crypto';
import { message } from '../../src/messages/message.js';
import { addSeconds } from '../../src/util/broadcast-time.js';
import { toHex } from '../../src/util/bytes.js';
import { DirdError } from '../../src/util/errors.js';
import type { CentreLine } from '../../src/card/centre-call.js';
import { decodeFields } from '../../src/card/fields.js';
import {
  CHALLENGE_TYPE,
  DIRD_DATA_TYPE,
  EMM_PIECE_SIZE,
  HELLO,
  HELLO_TYPE,
  NONCE_SIZE,
  nextKey,
  sealDirdData,
  sealMessage,
  startKeys,
  unsealDirdData,
  unsealMessage,
  type CallKeys,
} from '../crypto/call.js';
import { seal } from '../crypto/cipher.js';
import { masterKeyOf } from '../crypto/keys.js';

/** A purchase as the centre has billed it. */
export interface BilledPurchase {
  /** The ID of the card that bought it, in hex. */
  cardId: string;
  /** Counts the card's purchases, so that one that is sent twice is billed once. */
  serial: number;
  /** The broadcaster that sold it. */
  broadcaster: number;
  /** The number by which the card knows the programme. */
  programmeNumber: number;
  /** When it was bought. */
  time: Date | undefined;
  /** What it cost. */
  price: number;
  /** Whether the right to record was bought too. */
  recording: boolean;
  /** Whether it was paid from the card's balance. */
  prepaid: boolean;
}

/** How the test centre behaves. */
export interface TestCentreOptions {
  /** The centre's clock, from which it sets the next call 30 days on. */
  now?: () => Date;
  /** Answers DIRD data. By default the data comes back as it is. */
  onDirdData?: (data: Buffer, cardId: string) => Uint8Array;
}

interface AnsweredCall {
  cardId: string;
  keys: CallKeys;
  lastSerial: number;
  /** How much of the first waiting EMM the card has. */
  emmOffset: number;
}

function refuse(): never {
  throw new DirdError(message('cardAuthenticationFailed'));
}

/** The viewing-log centre for test cards. */
export class TestCentre {
  /** Every purchase that cards have reported, in the order of their calls. */
  readonly purchases: BilledPurchase[] = [];
  private readonly waitingEmms = new Map<string, Uint8Array[]>();

  /** Makes a centre. `serveCentre` puts it on a port, and `answer` picks up a call inside the program. */
  constructor(private readonly options: TestCentreOptions = {}) {}

  /** Keeps an EMM for a card, given in hex, until the card has acknowledged it in a call. */
  queueEmm(cardId: string, emm: Uint8Array): void {
    this.waitingEmms.set(cardId.toUpperCase(), [...(this.waitingEmms.get(cardId.toUpperCase()) ?? []), emm]);
  }

  /** Picks up a call. */
  answer(): CentreLine {
    let call: AnsweredCall | undefined;
    const reply = (upload: Buffer): Buffer => {
      if (call)
        return upload[0] === DIRD_DATA_TYPE
          ? this.answerDirdData(upload, call)
          : this.answerMessage(upload, call);
      const hello = decodeFields(HELLO, upload)?.values;
      if (hello?.type !== HELLO_TYPE) return refuse();
      const nonce = randomBytes(NONCE_SIZE);
      const cardId = toHex(hello.cardId);
      call = { cardId, keys: startKeys(masterKeyOf(cardId), upload, nonce), lastSerial: 0, emmOffset: 0 };
      return seal(nextKey(call.keys), Buffer.of(CHALLENGE_TYPE, ...nonce), Buffer.of());
    };
    return {
      exchange: (upload) => Promise.resolve(Buffer.from(upload)).then(reply),
      hangUp: () => Promise.resolve(),
    };
  }

  private answerDirdData(sealed: Buffer, { cardId, keys }: AnsweredCall): Buffer {
    const data = unsealDirdData(nextKey(keys), sealed) ?? refuse();
    return sealDirdData(nextKey(keys), sealed[1], this.options.onDirdData?.(data, cardId) ?? data);
  }

  private answerMessage(sealed: Buffer, call: AnsweredCall): Buffer {
    const { cardId, keys } = call;
    const message = unsealMessage(keys, sealed) ?? refuse();
    const emms = this.waitingEmms.get(cardId) ?? [];
    if (message.name === 'emmResult') emms.shift();
    call.emmOffset = message.name === 'nextPiece' ? call.emmOffset + EMM_PIECE_SIZE : 0;
    for (const entry of message.name === 'log' ? message.entries : []) {
      const isBilled = this.purchases.some(
        (billed) => billed.cardId === cardId && billed.serial === entry.serial,
      );
      if (!isBilled) this.purchases.push({ cardId, ...entry });
      call.lastSerial = Math.max(call.lastSerial, entry.serial);
    }
    if (emms.length > 0 && message.name !== 'dirdEnd') {
      const rest = emms[0].subarray(call.emmOffset);
      const piece = rest.subarray(0, EMM_PIECE_SIZE);
      return sealMessage(
        keys,
        piece.length < rest.length ? { name: 'emmPiece', piece } : { name: 'emm', emm: piece },
      );
    }
    const nextCall = addSeconds(this.options.now?.() ?? new Date(), 30 * 86_400);
    return sealMessage(keys, { name: 'goodbye', lastSerial: call.lastSerial, nextCall });
  }
}
