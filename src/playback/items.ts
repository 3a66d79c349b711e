/** What stored content offers, and which of it the user means to buy. */
import { UsageError } from '../util/errors.js';
import { describeReturnCode, grantsKeys } from '../card/codes.js';
import { PlaybackRefusal, isForSale, priceOf, reasonOf } from './licences.js';

/** One programme or one billing unit, as the card sees it now. Its terms are null where the card cannot read them. */
export interface StoredItem {
  /** What `items` takes: `content:BROADCASTER:NUMBER`, or under the simple scheme `programme:BROADCASTER:NUMBER`. */
  id: string | null;
  name: string;
  files: string[];
  /** A return code's name. */
  state: string;
  explanation: string;
  mayPlay: boolean;
  isForSale: boolean;
  /** `expires` is empty under the simple scheme, whose card does not tell it. */
  terms: { price: number; rentalHours: number; expires: string } | null;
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

export function shareOf({ share }: StoredItem): string {
  return share === null
    ? ''
    : `${share > 0 && share < 0.01 ? 'under 1' : Math.round(share * 100)}% of the recording`;
}

/** The IDs that `typed` names: each an ID, its last number where that is clear, or "all". */
export function namedIds(items: readonly StoredItem[], typed: readonly string[]): string[] {
  const ids = items.flatMap(({ id }) => id ?? []);
  return typed.flatMap((text) => {
    const name = text.normalize('NFKC').trim().toLowerCase();
    const named = ids.filter((id) => name === 'all' || id === name || id.endsWith(`:${name}`));
    if (name === 'all' || named.length === 1) return named;
    const choices = named.length > 1 ? named : ids;
    throw new UsageError(
      `"${text}" names ${named.length > 1 ? 'several items' : 'nothing here'}, and nothing was bought. ${choices.length > 0 ? `Use one of: ${choices.join(', ')}.` : 'Leave --item out.'}`,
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
    const list = onSale.map((item) => `${item.id ?? ''} at ${priceOf(item.terms ?? {})}, ${shareOf(item)}`);
    throw new PlaybackRefusal(`"${folder}"`, {
      name: 'severalForSale',
      explanation: `it holds several programmes for sale, and none was bought: ${list.join('; ')}. Say which with --item ID, or --item all`,
    });
  }
  return onSale.flatMap(({ id }) => (id !== null && (named?.includes(id) ?? true) ? id : []));
}
