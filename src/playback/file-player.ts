import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { hexNumber } from '../util/bytes.js';
import { DirdError, UsageError, attempt } from '../util/errors.js';
import { Output, type OverwriteOption } from '../io/output.js';
import type { Card } from '../card/card.js';
import { ReturnCode, grantsKeys } from '../card/codes.js';
import type { Reason } from '../keys/reasons.js';
import { message } from '../messages/message.js';
import { type Protection, type Resource } from './file-catalogue.js';
import {
  COUNTER_SIZE,
  FILE_TAG_SIZE,
  cipherNameOf,
  digestOf,
  eachChunk,
  fileCipher,
  fileTag,
  readPart,
} from './file-cipher.js';
import {
  buy,
  contentIdOf,
  checkLicence,
  mayPlay,
  nowOf,
  reasonOf,
  type PlaybackOptions,
  type LicenceStatus,
} from './licences.js';
import { LICENCE_LIMIT } from './manifest.js';
import type { LicencePurchase } from './licence-purchase.js';

export interface FileOptions extends PlaybackOptions, OverwriteOption {
  licence?: string;
}

/** Plays file content (STD-B25 Part 2, chapter 3) and downloads (Part 4, chapter 3), one file at a time. */
export class FilePlayer {
  constructor(
    private readonly folder: string,
    private readonly connect: () => Promise<Card>,
    private readonly options: FileOptions,
    private readonly purchase: LicencePurchase,
  ) {}

  async licenceStatusOf({ unit }: Protection): Promise<LicenceStatus> {
    const path = 'crid' in unit ? this.options.licence : join(this.folder, unit.aciName);
    if (path === undefined) throw new UsageError(message('downloadWithoutLicence'));
    const licence = await readPart(path, 0, LICENCE_LIMIT + 1);
    const unusable = { returnCode: ReturnCode.licenceTampered, fields: undefined };
    if (licence.length === 0 || licence.length > LICENCE_LIMIT) return unusable;
    const status = await checkLicence(await this.connect(), licence, this.options);
    const { fields } = status;
    if (!fields) return status.returnCode === ReturnCode.unknownProtocol ? unusable : status;
    const fits =
      'crid' in unit
        ? Buffer.from(fields.crid).toString() === unit.crid
        : fields.contentKeyId === unit.contentKeyId;
    return fits ? status : unusable;
  }

  /** Reference 1, 1.3.4: only what was stored without error is charged for. */
  async verify({ name, sha256, protection }: Resource): Promise<void> {
    const path = join(this.folder, name);
    if ((await digestOf(path, this.options.signal)) !== sha256.toLowerCase())
      throw new DirdError(message('storedFileDamaged', { path }));
    if (protection && cipherNameOf(protection.encryptId) === undefined)
      throw new DirdError(
        message('unknownEncryptId', { path, encryptId: `0x${hexNumber(protection.encryptId, 2)}` }),
      );
  }

  /**
   * Gives the reason where it has not played, and then leaves no output. `prepareOutput` gives the path to write,
   * and is not called for a file whose licence is refused outright.
   */
  async play(
    { name, protection }: Resource,
    prepareOutput: () => Promise<string>,
  ): Promise<Reason | undefined> {
    const checked = protection && { protection, status: await this.licenceStatusOf(protection) };
    const refusal = checked && this.refusalOf(checked.status);
    if (refusal) return refusal;
    const path = join(this.folder, name);
    const { onNotice, onMessage, overwrite, signal } = this.options;
    const output = await Output.openForStream(await prepareOutput(), path, {
      onNotice,
      onMessage,
      overwrite,
      signal,
    });
    try {
      if (checked) {
        const key = await this.keyFor(checked.status);
        if ('explanation' in key) return key;
        await this.decipher(path, checked.protection, key, output);
      } else await eachChunk(path, (chunk) => output.write([chunk]), this.options);
      await output.finish();
      return undefined;
    } finally {
      await output.close();
    }
  }

  /** Why it cannot be played, as far as that shows without a purchase. */
  private refusalOf(status: LicenceStatus): Reason | undefined {
    const { returnCode, fields } = status;
    return mayPlay(status, !!fields && this.purchase.mayBuy(contentIdOf(fields)))
      ? undefined
      : reasonOf(returnCode, fields);
  }

  private async keyFor(status: LicenceStatus): Promise<Uint8Array | Reason> {
    const card = await this.connect();
    const { licence, fields: offer, returnCode } = await buy(card, status, this.purchase, this.options);
    if (!licence || !grantsKeys(returnCode)) return reasonOf(returnCode, offer);
    const reply = await card.call('KCF', { now: nowOf(this.options), licence });
    return reply.fields && grantsKeys(reply.returnCode)
      ? reply.fields.contentKey
      : reasonOf(reply.returnCode, offer);
  }

  /** The tag is checked first, since what has gone into a pipe cannot be taken back. */
  private async decipher(
    path: string,
    { headerSize, encryptId }: Protection,
    key: Uint8Array,
    output: Output,
  ): Promise<void> {
    const { signal } = this.options;
    const { size } = await attempt(message('readFile', { path }), () => stat(path));
    const start = headerSize + COUNTER_SIZE;
    const end = size - FILE_TAG_SIZE;
    const tag = fileTag(key);
    await eachChunk(path, (chunk) => tag.update(chunk), { end, signal });
    if (end < start || !tag.digest().equals(await readPart(path, end, size)))
      throw new DirdError(message('storedFileAltered', { path }));
    const cipher = fileCipher(cipherNameOf(encryptId) ?? '', key, await readPart(path, headerSize, start));
    await eachChunk(path, (chunk) => output.write([cipher.update(chunk)]), { start, end, signal });
  }
}
