/** Relays a call between card and centre, splitting and joining PDUs (reference 1, scenarios 8.9 and 8.11). */
import { message } from '../messages/message.js';
import { asBuffer, splitBytes } from '../util/bytes.js';
import { DirdError } from '../util/errors.js';
import { CardError } from '../readers/reader.js';
import { fieldsOf, type Card } from './card.js';
import type { Reply } from './codec.js';
import { Instruction, ReturnCode } from './codes.js';
import { LineState, type RequestOf, type ResponseOf } from './commands.js';
import { dialWhileCardAgrees, type CallOptions } from './dialling.js';

/** A card and a centre that go on for longer than this are in a loop. */
const EXCHANGE_LIMIT = 1024;
/** The longest answer that CRD can carry. Lc counts to 255, and the PDU number takes one byte. */
const CENTRE_ANSWER_LIMIT = 254;
/** The most data in one CRY. Its other fields take six bytes, and a piece is a multiple of 8. */
const LARGEST_PIECE = 248;
const PDU_LIMIT = 256;

/** A call that is connected. The receiver does not look inside what it carries. */
export interface CentreLine {
  /** Sends one upload and gives the centre's answer. Rejects if the line fails. */
  exchange(upload: Uint8Array): Promise<Uint8Array>;
  /** Ends the call. */
  hangUp(): Promise<void>;
}

type Upload = Reply<ResponseOf<'CRD'>>;

/** Sends a command that the card answers with an upload, and fetches the upload's other PDUs into its `data`. */
function wholeUpload(card: Card, send: () => Promise<Upload>): Promise<Upload> {
  return card.together(async () => {
    const reply = await send();
    const { fields: first, returnCode, instructions } = reply;
    if (!first || returnCode !== ReturnCode.ok || instructions & Instruction.hangUp) return reply;
    const pdus = [first.data];
    for (let pduNumber = 1; pduNumber <= first.lastPduNumber; pduNumber++) {
      const next = fieldsOf('RQD', await card.call('RQD', { pduNumber }));
      if (next.pduNumber !== pduNumber)
        throw new CardError(
          'bad-response',
          message('pduNumberMismatch', { given: next.pduNumber, asked: pduNumber }),
        );
      pdus.push(next.data);
    }
    return { ...reply, fields: { ...first, data: Buffer.concat(pdus) } };
  });
}

/** One call, from dialling to hanging up. */
class Relay {
  /** Whether the card knows that the call is over. */
  private hasEnded = false;

  private constructor(
    private readonly card: Card,
    readonly line: CentreLine,
  ) {}

  /**
   * Dials, runs `work` and hangs up. Whatever goes wrong, the card is told, so that it keeps its log and tries again.
   */
  static async run<Result>(
    card: Card,
    dial: () => Promise<CentreLine>,
    work: (relay: Relay, first: Upload) => Promise<Result>,
  ): Promise<Result> {
    const report = (lineState: number): Promise<Upload> => card.call('TLS', { pduNumber: 0, lineState });
    let relay: Relay | undefined;
    try {
      relay = new Relay(card, await dial());
      return await work(relay, await wholeUpload(card, () => report(LineState.connected)));
    } catch (error) {
      if (!relay?.hasEnded) await report(relay ? LineState.cut : LineState.failed).catch(() => undefined);
      throw error;
    } finally {
      await relay?.line.hangUp();
    }
  }

  /** Passes data to and fro until the card hangs up or is ready for DIRD data. */
  async pass(first: Upload, name: 'TLS' | 'IRR'): Promise<'hungUp' | 'readyForDirdData'> {
    let reply = first;
    for (let count = 0; count < EXCHANGE_LIMIT; count++) {
      this.hasEnded = (reply.instructions & Instruction.hangUp) !== 0;
      if (reply.returnCode === ReturnCode.readyForDirdData) return 'readyForDirdData';
      const fields = fieldsOf(count === 0 ? name : 'CRD', reply);
      if (this.hasEnded) return 'hungUp';
      const data = await this.line.exchange(fields.data);
      if (data.length > CENTRE_ANSWER_LIMIT)
        throw new DirdError(
          message('centreAnswerTooLong', { size: data.length, limit: CENTRE_ANSWER_LIMIT }),
        );
      reply = await wholeUpload(this.card, () => this.card.call('CRD', { pduNumber: 0, data }));
    }
    throw new DirdError(message('callEndless', { limit: EXCHANGE_LIMIT }));
  }
}

/** Makes the call that the card has asked for with `Instruction.call`. No command is ever repeated. */
export async function callCentre(
  card: Card,
  dial: (number: ResponseOf<'UTN'>, signal: AbortSignal) => Promise<CentreLine>,
  options: CallOptions = {},
): Promise<void> {
  const number = fieldsOf('UTN', await card.call('UTN', {}));
  await Relay.run(
    card,
    () => dialWhileCardAgrees(card, (signal) => dial(number, signal), options),
    async (relay, first) => {
      if ((await relay.pass(first, 'TLS')) !== 'hungUp')
        throw new CardError('bad-response', message('dirdDataUnexpected'));
    },
  );
}

async function throughCard(
  card: Card,
  data: Buffer,
  size: number,
  send: (pdu: Omit<RequestOf<'UNC'>, keyof RequestOf<'IRS'>>) => Promise<ResponseOf<'UNC'>>,
): Promise<Buffer> {
  const pieces = data.length > 0 ? splitBytes(data, size) : [data];
  if (pieces.length > PDU_LIMIT) throw new DirdError(message('dirdDataTooLong', { limit: PDU_LIMIT * size }));
  const results: Uint8Array[] = [];
  await card.together(async () => {
    for (const [pduNumber, piece] of pieces.entries())
      results.push((await send({ pduNumber, lastPduNumber: pieces.length - 1, data: piece })).data);
  });
  return Buffer.concat(results);
}

/** Sends the receiver's own messages to a centre, ciphered by the card, and gives the answer to each. */
export async function sendDirdData(
  card: Card,
  centre: RequestOf<'IRS'>,
  messages: readonly Uint8Array[],
  dial: (signal: AbortSignal) => Promise<CentreLine>,
  options: CallOptions = {},
): Promise<Buffer[]> {
  const { splitLength } = fieldsOf('IRS', await card.call('IRS', centre));
  const connect = (): Promise<CentreLine> => dialWhileCardAgrees(card, dial, options);
  return Relay.run(card, connect, async (relay, first) => {
    if (splitLength === 0 || splitLength > LARGEST_PIECE)
      throw new CardError('bad-response', message('splitLengthUnusable', { size: splitLength }));
    if ((await relay.pass(first, 'TLS')) !== 'readyForDirdData')
      throw new DirdError(message('cardHungUpEarly'));
    const answers: Buffer[] = [];
    for (const data of messages) {
      const totalLength = data.length;
      const upload = await throughCard(card, asBuffer(data), splitLength, async (pdu) =>
        fieldsOf('CRY', await card.call('CRY', { ...centre, totalLength, ...pdu })),
      );
      const download = asBuffer(await relay.line.exchange(upload));
      answers.push(
        await throughCard(card, download, splitLength, async (pdu) =>
          fieldsOf('UNC', await card.call('UNC', { ...centre, ...pdu })),
        ),
      );
    }
    await relay.pass(await wholeUpload(card, () => card.call('IRR', centre)), 'IRR');
    return answers;
  });
}
