import { toHex } from '../util/bytes.js';
import { asError, detailOf } from '../util/errors.js';
import { SerialQueue } from '../util/serial-queue.js';
import type { Card } from '../card/card.js';
import { ReturnCode } from '../card/codes.js';
import type { CardKeys } from '../keys/card-keys.js';
import {
  contentOf,
  reasonOf,
  wrapKeys,
  contentIdOf,
  type ContentName,
  type PlaybackOptions,
} from './licences.js';
import { ENTRY_LIMIT, LICENCE_LIMIT, type StreamFacts } from './manifest.js';
import type { StoreListener } from './store-filter.js';
import { message, type Message } from '../messages/message.js';

/** Has the card wrap each content key, without holding up the stream. */
export class KeyCollector implements StoreListener {
  private readonly contents = new Map<string, ContentName>();
  private readonly licences = new Map<string, string>();
  /** Each with the return code that it last got. */
  private readonly keyEcms = new Map<string, number | undefined>();
  private readonly queue = new SerialQueue();
  private isDue = false;
  private emmsSeen = 0;
  private caSystemIds: readonly number[] = [];
  failure: Error | undefined;

  constructor(
    private readonly keys: CardKeys,
    private readonly options: PlaybackOptions,
    private readonly onChange: () => Promise<void>,
  ) {}

  onSystems(caSystemIds: readonly number[]): void {
    this.caSystemIds = caSystemIds;
  }

  onEmms(body: Buffer): void {
    this.keys.offerEmms(body);
    // An EMM may bring a work key, a content key or a household, so all is wrapped again after it.
    if (this.keys.sent.emms !== this.emmsSeen || this.failure) this.schedule();
  }

  onKeyEcm(body: Buffer): void {
    if (this.keyEcms.has(toHex(body)) || this.keyEcms.size >= ENTRY_LIMIT || body.length > LICENCE_LIMIT)
      return;
    this.keyEcms.set(toHex(body), undefined);
    this.schedule();
  }

  onContentEcm(body: Buffer): void {
    const content = contentOf(body);
    if (!content || this.contents.has(contentIdOf(content)) || this.contents.size >= ENTRY_LIMIT) return;
    this.contents.set(contentIdOf(content), content);
    this.schedule();
  }

  /** Has the card wrap the keys of all that has come so far. It never rejects, and leaves an error in `failure`. */
  settle(): Promise<void> {
    return this.queue.run(async () => {
      this.isDue = false;
      if (this.contents.size === 0) return;
      await this.keys.keeper.prefer(this.caSystemIds);
      if (this.keys.keeper.card) await this.keys.drain();
      this.emmsSeen = this.keys.sent.emms;
      this.failure = await this.keys.keeper
        .use((card) => this.wrapAll(card), 'safe-to-repeat')
        .then(() => undefined, asError);
      // The last write, at the end, tells of a failure.
      await this.onChange().catch(() => undefined);
    });
  }

  get facts(): Pick<StreamFacts, 'contents' | 'keyEcms'> {
    return {
      contents: [...this.contents].map(([key, content]) => ({
        ...content,
        licence: this.licences.get(key) ?? null,
      })),
      keyEcms: [...this.keyEcms]
        .filter(([, returnCode]) => returnCode !== ReturnCode.ok)
        .map(([body]) => body),
    };
  }

  get whyNoLicence(): string | Message {
    if (this.failure) return message('quotedSentence', { sentence: detailOf(this.failure) });
    const refusal = [...this.keyEcms.values()].find((returnCode) => returnCode !== ReturnCode.ok);
    return reasonOf(refusal ?? ReturnCode.noContentKey).explanation;
  }

  private schedule(): void {
    if (!this.isDue) void this.settle();
    this.isDue = true;
  }

  private async wrapAll(card: Card): Promise<void> {
    const { contents, keyEcms, options } = this;
    const replies = await wrapKeys(card, contents.values(), keyEcms.keys(), options, (body, returnCode) =>
      keyEcms.set(body, returnCode),
    );
    for (const { returnCode, fields } of replies)
      if (fields && returnCode === ReturnCode.ok)
        this.licences.set(contentIdOf(fields), toHex(fields.licence));
  }
}
