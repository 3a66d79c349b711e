/** Finds the cases of a profile in a script that `--record` made. */
import { message } from '../messages/message.js';
import { parseHex } from '../util/bytes.js';
import { DirdError } from '../util/errors.js';
import { decodeReply } from '../card/codec.js';
import { ReturnCode } from '../card/codes.js';
import { CLA, commandWithIns, specOf } from '../card/commands.js';
import { decodeFields } from '../card/fields.js';
import { decodeCommand } from '../iso7816/apdu.js';
import { CardError } from '../readers/reader.js';
import type { Profile, ProfileCase } from './profile-schema.js';
import type { Step } from './schema.js';

/** A command and its answer, with the fields of both. */
interface RecordedExchange extends ProfileCase {
  name: string;
  code: number;
  /** Its place in the recording. */
  at: number;
}

const { tierViewing, noWorkKey, ok } = ReturnCode;
const NOT_CONTRACTED = [
  ReturnCode.tierNotContracted,
  ReturnCode.prepaidNotContracted,
  ReturnCode.postpaidNotContracted,
];
const EXPIRED = [ReturnCode.tierExpired, ReturnCode.prepaidExpired, ReturnCode.postpaidExpired];
const RESTRICTED = [ReturnCode.tierRestricted, ReturnCode.prepaidRestricted, ReturnCode.postpaidRestricted];
const CLOSED = [...NOT_CONTRACTED, ...EXPIRED, ...RESTRICTED];
const PREVIEW = [ReturnCode.prepaidPreview, ReturnCode.postpaidPreview];
const FOR_SALE = [ReturnCode.prepaidNotBought, ReturnCode.postpaidNotBought];
const BOUGHT = [ReturnCode.prepaidViewing, ReturnCode.postpaidViewing];
const USED_COMMANDS = ['ECM', 'EMM', 'CHK', 'PVS', 'PPV'];

function exchangeOf({ send, expect }: Step, at: number): RecordedExchange[] {
  const apdu = send && 'hex' in send ? parseHex(send.hex) : undefined;
  const command = apdu && decodeCommand(apdu);
  const name = command?.cla === CLA ? commandWithIns(command.ins) : undefined;
  const typed = expect?.bytes?.length === 1 ? expect.bytes[0] : '';
  const answer = parseHex(typed.replaceAll('?', '0'));
  if (!command || !name || !USED_COMMANDS.includes(name) || !answer) return [];
  const request = decodeFields(specOf(name).request, Buffer.from(command.data))?.values;
  try {
    const { returnCode, fields } = decodeReply(name, answer);
    const masked = typed.includes('?') && { oddKey: undefined, evenKey: undefined };
    return request ? [{ ...(fields as ProfileCase), ...request, ...masked, name, code: returnCode, at }] : [];
  } catch (error) {
    if (error instanceof CardError) return [];
    throw error;
  }
}

function firstOfEach(
  exchanges: RecordedExchange[],
  keyOf: (one: RecordedExchange) => string | undefined,
): RecordedExchange[] {
  const seen = new Set<string | undefined>();
  return exchanges.filter((one) => !seen.has(keyOf(one)) && seen.add(keyOf(one)));
}

function isProgramme(one: ProfileCase, other?: ProfileCase): boolean {
  return one.broadcaster === other?.broadcaster && one.programmeNumber === other?.programmeNumber;
}

const opened = ({ ecm, oddKey, evenKey }: RecordedExchange): ProfileCase => ({ ecm, oddKey, evenKey });
const contract = (check?: RecordedExchange): ProfileCase => ({
  contractInfo: check?.contractInfo,
  date: check?.date,
});

class Recording {
  private readonly emms: RecordedExchange[];
  private readonly purchases: RecordedExchange[];
  /** Every answer to each ECM, in order. */
  private readonly answers = new Map<string | undefined, RecordedExchange[]>();

  constructor(private readonly exchanges: RecordedExchange[]) {
    // Broadcasts repeat EMMs, and receivers repeat PPV. Only the first can have changed the card.
    this.emms = firstOfEach(this.all('EMM', [ok]), ({ emm }) => emm?.toString('hex'));
    this.purchases = firstOfEach(
      this.all('PPV', BOUGHT),
      (one) => `${one.broadcaster} ${one.programmeNumber}`,
    );
    for (const one of exchanges.filter(({ name }) => name === 'ECM'))
      this.answers.set(one.ecm?.toString('hex'), [...this.answersTo(one), one]);
  }

  profile(): Profile {
    const entitled = this.settled([tierViewing]);
    const preview = this.settled(PREVIEW, this.purchases);
    const subscription = this.turned([...CLOSED, noWorkKey], [tierViewing]);
    const cancellation = this.turned([tierViewing], CLOSED);
    return {
      entitled: entitled && { ...opened(entitled), ...contract(this.checks([tierViewing]).at(0)) },
      notEntitled: this.refused(NOT_CONTRACTED),
      expired: this.refused(EXPIRED),
      noWorkKey: this.refused([noWorkKey]),
      preview: preview && opened(preview),
      payPerView: this.payPerView(),
      purchase: this.purchase(),
      subscription: subscription && { ...opened(subscription), emm: subscription.emm },
      cancellation: cancellation && { ecm: cancellation.ecm, emm: cancellation.emm },
    };
  }

  /** The exchanges of a command with one of these return codes that came after the last of `changes`. */
  private all(name: string, codes: number[], changes: RecordedExchange[] = []): RecordedExchange[] {
    const since = changes.reduce((last, { at }) => Math.max(last, at), -1);
    return this.exchanges.filter((one) => one.name === name && codes.includes(one.code) && one.at > since);
  }

  private answersTo({ ecm }: RecordedExchange): RecordedExchange[] {
    return this.answers.get(ecm?.toString('hex')) ?? [];
  }

  private checks(codes: number[]): RecordedExchange[] {
    return this.all('CHK', codes, this.emms);
  }

  /** An ECM that always got such an answer, also once the card had become what the recording left it. */
  private settled(codes: number[], changes: RecordedExchange[] = []): RecordedExchange | undefined {
    return this.all('ECM', codes, [...this.emms, ...changes]).find((one) =>
      this.answersTo(one).every(({ code }) => codes.includes(code)),
    );
  }

  private refused(codes: number[]): ProfileCase | undefined {
    const refusal = this.settled(codes);
    return refusal && { ecm: refusal.ecm, ...contract(this.checks(codes).at(0)) };
  }

  /** An ECM whose answer changed for good, with the one new EMM that came between. */
  private turned(from: number[], to: number[]): RecordedExchange | undefined {
    for (const answers of this.answers.values()) {
      const turn = answers.findLastIndex(({ code }) => !to.includes(code));
      if (turn < 0 || turn === answers.length - 1 || !from.includes(answers[turn].code)) continue;
      const between = this.emms.filter(({ at }) => at > answers[turn].at && at < answers[turn + 1].at);
      if (between.length === 1) return { ...answers[turn + 1], emm: between[0].emm };
    }
    return undefined;
  }

  private payPerView(): ProfileCase | undefined {
    const offer = this.settled(FOR_SALE, this.purchases);
    if (!offer) return undefined;
    const status = this.all('PVS', [ok]).find(({ ecm }) => offer.ecm && ecm?.equals(offer.ecm));
    const { broadcaster, programmeNumber, price } = status ?? {};
    const check = this.checks(FOR_SALE).find((one) => isProgramme(one, status));
    return { ecm: offer.ecm, broadcaster, programmeNumber, price, ...contract(check) };
  }

  private purchase(): ProfileCase | undefined {
    const order = this.purchases.at(0);
    if (!order) return undefined;
    const { broadcaster, programmeNumber } = order;
    const check = this.all('CHK', [...FOR_SALE, ...BOUGHT]).find((one) => isProgramme(one, order));
    return { ...opened(order), broadcaster, programmeNumber, ...contract(check) };
  }
}

export function profileOfRecording(steps: readonly Step[], file: string): Profile {
  const profile = new Recording(steps.flatMap(exchangeOf)).profile();
  if (Object.values<ProfileCase | undefined>(profile).every((found) => found === undefined))
    throw new DirdError(message('recordingWithoutEcm', { file }));
  return profile;
}
