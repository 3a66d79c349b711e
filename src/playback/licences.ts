/** What a card says of stored content, and buying it. */
import { DirdError } from '../util/errors.js';
import type { Card } from '../card/card.js';
import type { CardOptions } from '../card/channel.js';
import type { Reply } from '../card/codec.js';
import { ReturnCode, describeReturnCode, grantsKeys, meaningOfReturnCode } from '../card/codes.js';
import type { ProgrammeName, ResponseOf } from '../card/commands.js';
import type { CardReader } from '../readers/reader.js';
import type { Reason } from '../keys/reasons.js';
import { message, type Message } from '../messages/message.js';
import type { NoticeOptions } from '../messages/notice.js';
import type { LicencePurchase } from './licence-purchase.js';

/** How to use the card for stored content. */
export interface PlaybackOptions extends CardOptions, NoticeOptions {
  /** Where the card is. The default is the first PC/SC reader with a card that answers. */
  card?: CardReader;
  /** The clock that licences go by. The default is this computer's. */
  now?: () => Date;
  /** Told of purchases, and of trouble that does not end the job. */
  onNotice?: (message: string) => void;
  /** Stops the job. */
  signal?: AbortSignal;
}

/** Nothing of the stored content can be played. `reason` is a return code's name, such as `licenceExpired`. */
export class PlaybackRefusal extends DirdError {
  /** The name of the error's class. */
  override readonly name = 'PlaybackRefusal';
  /** Why, as the name of a return code, or `severalForSale`. */
  readonly reason: string;

  /** @internal */
  constructor(subject: string, { name, explanation }: Reason) {
    super(message('cannotPlay', { subject, explanation, reason: name }));
    this.reason = name;
  }
}

/** A licence with the card's answer about it. Without a licence, the return code says why there is none. */
export interface LicenceStatus extends Pick<Reply<ResponseOf<'KCS'>>, 'returnCode' | 'fields'> {
  licence?: Uint8Array;
}

export interface ContentName {
  broadcaster: number;
  contentKeyId: number;
}

/** The clear head of an ECM-Kc (STD-B25 Part 2, table 2-2). */
export function contentOf(contentEcm: Buffer): ContentName | undefined {
  return contentEcm.length >= 7
    ? { broadcaster: contentEcm.readUInt16BE(1), contentKeyId: contentEcm.readUInt32BE(3) }
    : undefined;
}

export function contentNameOf({ broadcaster, contentKeyId }: ContentName): Message {
  return message('contentOfBroadcaster', { contentKeyId, broadcaster });
}

export function contentIdOf({ broadcaster, contentKeyId }: ContentName): string {
  return `content:${broadcaster}:${contentKeyId}`;
}

export function programmeIdOf({ broadcaster, programmeNumber }: ProgrammeName): string {
  return `programme:${broadcaster}:${programmeNumber}`;
}

export function programmeNameOf({ broadcaster, programmeNumber }: ProgrammeName): Message {
  return message('programmeOfBroadcaster', { programmeNumber, broadcaster });
}

export function isPreview(returnCode: number): boolean {
  return returnCode === ReturnCode.prepaidPreview || returnCode === ReturnCode.postpaidPreview;
}

export function nowOf({ now }: PlaybackOptions): Date {
  return now?.() ?? new Date();
}

export function isForSale(returnCode: number): boolean {
  return [ReturnCode.prepaidNotBought, ReturnCode.postpaidNotBought, ReturnCode.rentalEnded].includes(
    returnCode,
  );
}

export function mayPlay({ returnCode }: LicenceStatus, buys: boolean): boolean {
  return grantsKeys(returnCode) || (buys && isForSale(returnCode));
}

export function priceOf({
  price = 0,
  rentalHours = 0,
}: { price?: number; rentalHours?: number } = {}): Message {
  return rentalHours > 0
    ? message('rentalPrice', { price, hours: rentalHours })
    : message('purchasePrice', { price });
}

export function reasonOf(returnCode: number, offer?: Parameters<typeof priceOf>[0]): Reason {
  const meaning = meaningOfReturnCode(returnCode);
  return {
    name: describeReturnCode(returnCode).name,
    explanation: isForSale(returnCode)
      ? message('buyableAtPrice', { meaning, price: priceOf(offer) })
      : meaning,
  };
}

/** Asks for licences: for each content by the key that an EMM brought, then from each key ECM, given in hex. */
export async function wrapKeys(
  card: Card,
  contents: Iterable<ContentName>,
  keyEcms: Iterable<string>,
  options: PlaybackOptions,
  onKeyEcm?: (keyEcm: string, returnCode: number) => void,
): Promise<Reply<ResponseOf<'KCE' | 'KCW'>>[]> {
  const now = nowOf(options);
  const replies = [];
  for (const content of contents) replies.push(await card.call('KCE', { now, ...content }));
  for (const keyEcm of keyEcms) {
    const reply = await card.call('KCW', { now, keyEcm: Buffer.from(keyEcm, 'hex') });
    onKeyEcm?.(keyEcm, reply.returnCode);
    replies.push(reply);
  }
  return replies;
}

export async function checkLicence(
  card: Card,
  licence: Uint8Array,
  options: PlaybackOptions,
): Promise<LicenceStatus> {
  const { returnCode, fields } = await card.call('KCS', { now: nowOf(options), licence });
  return { returnCode, fields: fields?.contentKeyId === 0 ? undefined : fields, licence };
}

/** Buys only what is for sale, and what the user has agreed to. */
export async function buy(
  card: Card,
  status: LicenceStatus,
  purchase: LicencePurchase,
  options: PlaybackOptions,
): Promise<LicenceStatus> {
  const { licence, fields } = status;
  if (!licence || !fields) return status;
  const id = contentIdOf(fields);
  purchase.feedReturnCode(id, status.returnCode);
  if (!isForSale(status.returnCode) || !purchase.mayBuy(id)) return status;
  const item = message('itemAtPrice', { item: contentNameOf(fields), price: priceOf(fields) });
  const { returnCode } = await purchase.pay(id, item, () =>
    card.call('KCB', { now: nowOf(options), licence }),
  );
  return { ...status, returnCode };
}
