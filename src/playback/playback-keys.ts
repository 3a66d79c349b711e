import type { Card } from '../card/card.js';
import type { Reply } from '../card/codec.js';
import { ReturnCode, describeReturnCode, grantsKeys, meaningOfReturnCode } from '../card/codes.js';
import type { ResponseOf } from '../card/commands.js';
import type { CardReader } from '../readers/reader.js';
import { CardKeys } from '../keys/card-keys.js';
import type { KeySourceOptions, EcmMessage } from '../keys/key-source.js';
import type { Reason } from '../keys/reasons.js';
import { EcmKind } from '../tables/psi/ca-descriptors.js';
import { message } from '../messages/message.js';
import {
  buy,
  contentOf,
  isForSale,
  isPreview,
  checkLicence,
  mayPlay,
  nowOf,
  priceOf,
  programmeIdOf,
  programmeNameOf,
  reasonOf,
  wrapKeys,
  contentIdOf,
  type ContentName,
  type PlaybackOptions,
  type LicenceStatus,
} from './licences.js';
import type { StoredStream } from './manifest.js';
import type { LicencePurchase } from './licence-purchase.js';

/** What an APDU has room for beside the time and the licence's length. */
const KCP_ROOM = 248;

/** The stored licence, or else one that the card has come by since: an EMM may renew one that has expired. */
export async function licenceStatusOf(
  card: Card,
  stored: StoredStream,
  content: ContentName,
  options: PlaybackOptions,
): Promise<LicenceStatus> {
  const licence = stored.contents.find((entry) => contentIdOf(entry) === contentIdOf(content))?.licence;
  let first = licence ? await checkLicence(card, Buffer.from(licence, 'hex'), options) : undefined;
  if (first && mayPlay(first, true)) return first;
  const replies = await wrapKeys(card, [content], stored.keyEcms, options);
  for (const { returnCode, fields } of replies) {
    if (returnCode !== ReturnCode.ok || !fields || contentIdOf(fields) !== contentIdOf(content)) continue;
    const status = await checkLicence(card, fields.licence, options);
    if (mayPlay(status, true)) return status;
    first ??= status;
  }
  return (
    first ?? {
      returnCode:
        replies.findLast(({ returnCode }) => returnCode !== ReturnCode.ok)?.returnCode ??
        ReturnCode.noContentKey,
      fields: undefined,
    }
  );
}

export function isContentEcm({ extension }: EcmMessage, { contents }: StoredStream): boolean {
  return extension === EcmKind.underContentKey && contents.length > 0;
}

/** Gets the keys of a stored stream: from its ECM-Kc and licence, or under the simple scheme from its ECM-Kw. */
export class PlaybackKeys extends CardKeys {
  readonly isPlayback = true;
  /** Kept for the whole job, so that a rental that ends during it is not bought a second time. */
  private readonly statuses = new Map<string, LicenceStatus>();
  private readonly pricesRefused = new Set<string>();

  constructor(
    reader: CardReader,
    options: KeySourceOptions,
    private readonly stored: StoredStream,
    private readonly playback: PlaybackOptions,
    private readonly purchase: LicencePurchase,
    /** The price at which each item was listed. */
    private readonly prices: ReadonlyMap<string, number | undefined>,
  ) {
    super(reader, options);
  }

  protected override send(card: Card, ecm: EcmMessage): Promise<Reply<ResponseOf<'ECM'>> | Reason> {
    return isContentEcm(ecm, this.stored)
      ? this.sendContentEcm(card, ecm.body)
      : this.sendEcm(card, ecm.body);
  }

  private async sendContentEcm(card: Card, contentEcm: Buffer): Promise<Reply<ResponseOf<'ECM'>> | Reason> {
    const { playback } = this;
    const content = contentOf(contentEcm);
    if (!content) return reasonOf(ReturnCode.ecmTampered);
    let status = this.statuses.get(contentIdOf(content));
    if (!status) {
      status = await licenceStatusOf(card, this.stored, content, playback);
      status = await buy(card, status, this.purchase, playback);
      this.statuses.set(contentIdOf(content), status);
    }
    const { licence, fields } = status;
    if (!licence) return reasonOf(status.returnCode);
    if (licence.length + contentEcm.length > KCP_ROOM) return reasonOf(ReturnCode.ecmTampered);
    const reply = await card.call('KCP', { now: nowOf(playback), licence, contentEcm });
    return grantsKeys(reply.returnCode) ? reply : this.refusal(reply.returnCode, fields);
  }

  /** Part 2, 2.4: the purchase is that of Part 1, made later. */
  private async sendEcm(card: Card, ecm: Buffer): Promise<Reply<ResponseOf<'ECM'>> | Reason> {
    const { purchase } = this;
    const reply = await card.call('ECM', { ecm });
    const { returnCode } = reply;
    const isUnbought = isForSale(returnCode) || (isPreview(returnCode) && this.prices.size > 0);
    const offer = isUnbought || purchase.isUnsure ? (await card.call('PVS', { ecm })).fields : undefined;
    if (!offer) return reply;
    const id = programmeIdOf(offer);
    purchase.feedReturnCode(id, returnCode);
    if (isUnbought && purchase.mayBuy(id) && offer.price === this.prices.get(id))
      return purchase.pay(
        id,
        message('itemAtPrice', { item: programmeNameOf(offer), price: priceOf(offer) }),
        () => card.call('PPV', { ...offer, recordingRequest: 0, ecm }),
      );
    return isForSale(returnCode) ? this.refusal(returnCode, offer) : reply;
  }

  /** A report has one explanation for each reason, so it names a price only while there is just one. */
  private refusal(returnCode: number, offer: Parameters<typeof priceOf>[0]): Reason {
    if (!isForSale(returnCode) || this.pricesRefused.add(String(priceOf(offer))).size === 1)
      return reasonOf(returnCode, offer);
    const explanation = message('buyableAtSeveralPrices', { meaning: meaningOfReturnCode(returnCode) });
    return { name: describeReturnCode(returnCode).name, explanation };
  }
}
