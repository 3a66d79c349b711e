/** What stored content offers, and which of it the user means to buy. */
import { UsageError } from '../util/errors.js';
import { describeReturnCode, grantsKeys } from '../card/codes.js';
import { message, type Message } from '../messages/message.js';
import { PlaybackRefusal, isForSale, priceOf, reasonOf } from './licences.js';

/** One programme or one billing unit, as the card sees it now. Its terms are null where the card cannot read them. */
export interface StoredItem {
  /** What `items` takes: `content:BROADCASTER:NUMBER`, or under the simple scheme `programme:BROADCASTER:NUMBER`. */
  id: string | null;
  /** What to call it, in English, or the fee name that file content gives itself. */
  name: string;
  /** The names of the files that it covers. Empty for a stream. */
  files: string[];
  /** The name of the card's return code for it. */
  state: string;
  /** What `state` means, in English. */
  explanation: string;
  /** Whether it plays without a purchase. */
  mayPlay: boolean;
  /** Whether `buy` would buy it. */
  isForSale: boolean;
  /** The terms of its licence. */
  terms: {
    /** In yen. */
    price: number;
    /** How long a purchase lasts, or 0 for no limit. */
    rentalHours: number;
    /** The last day of the licence. It is empty under the simple scheme, whose card does not tell it. */
    expires: string;
  } | null;
  /** Its part of a stream's scrambled packets, from 0 to 1, which tells a programme from a margin. Null for files. */
  share: number | null;
}

export function itemOf(
  identity: Pick<StoredItem, 'id' | 'name' | 'share'>,
  returnCode: number,
  offer: NonNullable<StoredItem['terms']> | undefined,
): StoredItem {
  return {
    ...identity,
    files: [],
    state: describeReturnCode(returnCode).name,
    explanation: String(reasonOf(returnCode, offer).explanation),
    mayPlay: grantsKeys(returnCode),
    isForSale: isForSale(returnCode),
    terms: offer ? { price: offer.price, rentalHours: offer.rentalHours, expires: offer.expires } : null,
  };
}

export function shareOf({ share }: StoredItem): Message | '' {
  if (share === null) return '';
  return share > 0 && share < 0.01
    ? message('tinyShareOfRecording')
    : message('shareOfRecording', { percent: Math.round(share * 100) });
}

/** The IDs that `typed` names: each an ID, its last number where that is clear, or "all". */
export function namedIds(items: readonly StoredItem[], typed: readonly string[]): string[] {
  const ids = items.flatMap(({ id }) => id ?? []);
  return typed.flatMap((text) => {
    const name = text.normalize('NFKC').trim().toLowerCase();
    const named = ids.filter((id) => name === 'all' || id === name || id.endsWith(`:${name}`));
    if (name === 'all' || named.length === 1) return named;
    if (named.length > 1) throw new UsageError(message('itemAmbiguous', { item: text, ids: named }));
    throw new UsageError(
      ids.length > 0 ? message('itemUnknown', { item: text, ids }) : message('noItemsToName', { item: text }),
    );
  });
}

/**
 * A recording's margins reach into the programmes before and after it, so a stream with several prices needs `typed`.
 * What has no packet in the stream is never bought.
 */
export function idsToBuy(
  folder: string,
  items: readonly StoredItem[],
  typed: readonly string[] | undefined,
): string[] {
  const onSale = items.filter((item) => item.isForSale && item.share !== 0);
  const named = typed && namedIds(items, typed);
  if (!named && onSale.length > 1) {
    const list = onSale.map((item) =>
      message('itemForSale', { id: item.id ?? '', price: priceOf(item.terms ?? {}), share: shareOf(item) }),
    );
    throw new PlaybackRefusal(`"${folder}"`, {
      name: 'severalForSale',
      explanation: message('severalForSale', { items: list }),
    });
  }
  return onSale.flatMap(({ id }) => (id !== null && (named?.includes(id) ?? true) ? id : []));
}
