/** Plays what "dird store" and "dird pack" have stored. Nothing here writes to the stored folder. */
import { mkdir, realpath } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { DirdError, UsageError, attempt } from '../util/errors.js';
import { STANDARD_STREAM } from '../io/paths.js';
import { suggestion } from '../util/suggest.js';
import { Card } from '../card/card.js';
import { pcscReader } from '../readers/pcsc/pcsc-reader.js';
import { descrambleFile, type DescrambleFileOptions } from '../receiver/descramble-file.js';
import type { DescrambleReport } from '../receiver/report.js';
import { message } from '../messages/message.js';
import { catalogueOf, type Resource } from './file-catalogue.js';
import { digestOf } from './file-cipher.js';
import { FilePlayer } from './file-player.js';
import { idsToBuy, itemOf, namedIds, type StoredItem } from './items.js';
import {
  PlaybackRefusal,
  contentIdOf,
  mayPlay,
  reasonOf,
  type PlaybackOptions,
  type LicenceStatus,
} from './licences.js';
import { STREAM_NAME, readManifest, type StoredStream } from './manifest.js';
import { PlaybackKeys, licenceStatusOf } from './playback-keys.js';
import { surveyStream, type Connect } from './survey.js';
import { LicencePurchase } from './licence-purchase.js';
import { explanationIn, withExplanation } from '../messages/explanation.js';

/** How to play stored content. */
export interface PlayOptions
  extends PlaybackOptions, Pick<DescrambleFileOptions, 'threads' | 'onProgress' | 'overwrite'> {
  /** Play only the service with this ID. */
  service?: number;
  /** Buy what is for sale. Under the simple scheme, on a real card, this spends money. */
  buy?: boolean;
  /** With `buy`, the IDs of the items to buy, or `['all']`. A stream with several for sale needs it. */
  items?: readonly string[];
  /** Of file content, play only this file. The output is then a file and not a folder. */
  file?: string;
  /** The path of a download's licence. */
  licence?: string;
}

/** What has been played. */
export type PlayReport =
  | ({ kind: 'stream' } & DescrambleReport)
  | { kind: 'files'; played: string[]; refused: { file: string; reason: string; explanation: string }[] };

export function refuseItemsWithoutBuy({ items, buy }: Pick<PlayOptions, 'items' | 'buy'>): void {
  if (items && !buy) throw new UsageError(message('itemNeedsBuy'));
}

/** The card is connected only if `work` asks for it. */
async function withCard<Result>(
  options: PlaybackOptions,
  work: (connect: Connect) => Promise<Result>,
): Promise<Result> {
  const opened: { card?: Card } = {};
  try {
    return await work(
      async (caSystemIds) =>
        (opened.card ??= await Card.connect(options.card ?? pcscReader(), { ...options, caSystemIds })),
    );
  } finally {
    await opened.card?.close();
  }
}

/** Reference 1, 1.3.4: only what was stored without error is charged for. */
async function priceList(
  folder: string,
  stored: StoredStream,
  connect: Connect,
  options: PlayOptions,
): Promise<Map<string, number | undefined>> {
  const path = join(folder, STREAM_NAME);
  const { items, isTooShort } = await surveyStream(folder, stored, connect, options);
  if (items.some((item) => item.isForSale)) {
    if (stored.sha256 !== undefined && (await digestOf(path, options.signal)) !== stored.sha256.toLowerCase())
      throw new DirdError(message('storedStreamChanged', { path }));
    if (isTooShort) throw new DirdError(message('storedStreamTooShort', { path }));
  }
  const ids = idsToBuy(folder, items, options.items);
  return new Map(ids.map((id) => [id, items.find((item) => item.id === id)?.terms?.price]));
}

/** Refuses a stream of which nothing at all would show. */
async function refuseUnplayable(
  folder: string,
  stored: StoredStream,
  connect: Connect,
  purchase: LicencePurchase,
  options: PlayOptions,
): Promise<void> {
  let first: LicenceStatus | undefined;
  for (const content of stored.hasSimpleScheme ? [] : stored.contents) {
    const status = await licenceStatusOf(await connect(), stored, content, options);
    if (mayPlay(status, purchase.mayBuy(contentIdOf(content)) || status.fields?.hasPreview === true)) return;
    first ??= status;
  }
  if (first) throw new PlaybackRefusal(`"${folder}"`, reasonOf(first.returnCode, first.fields));
}

async function refuseOutputInto(folder: string, outputFolder: string): Promise<void> {
  const [stored, output] = await Promise.all(
    [folder, outputFolder].map((path) => realpath(path).catch(() => resolve(path))),
  );
  if (stored === output) throw new UsageError(message('outputInStoredFolder'));
}

/** A link is followed, as the output would follow it. */
async function folderOf(path: string): Promise<string> {
  return dirname(await realpath(path).catch(() => path));
}

async function playStream(
  folder: string,
  stored: StoredStream,
  output: string,
  options: PlayOptions,
): Promise<PlayReport> {
  if (options.file !== undefined) throw new UsageError(message('storedStreamHasNoFiles'));
  let prices = new Map<string, number | undefined>();
  const purchase = new LicencePurchase((id) => prices.has(id), options);
  await withCard(options, async (connect) => {
    if (options.buy) prices = await priceList(folder, stored, connect, options);
    await refuseUnplayable(folder, stored, connect, purchase, options);
  });
  const report = await descrambleFile(join(folder, STREAM_NAME), output, {
    ...options,
    keys: {
      part: 2,
      keySource: (context) =>
        new PlaybackKeys(options.card ?? pcscReader(), context, stored, options, purchase, prices),
    },
  });
  return { kind: 'stream', ...report };
}

async function playFiles(
  player: FilePlayer,
  folder: string,
  all: Resource[],
  output: string,
  { file }: PlayOptions,
): Promise<PlayReport> {
  const chosen = all.filter(({ name }) => name === (file ?? name));
  if (file !== undefined && chosen.length === 0) {
    const names = all.map(({ name }) => name);
    throw new UsageError(message('storedFileAbsent', { folder, file, suggestion: suggestion(file, names) }));
  }
  if (file === undefined && output === STANDARD_STREAM)
    throw new UsageError(message('fileContentNeedsFolder'));
  for (const resource of chosen) await player.verify(resource);
  const report: PlayReport = { kind: 'files', played: [], refused: [] };
  for (const resource of chosen) {
    const refusal = await player.play(resource, async () => {
      if (file !== undefined) return output;
      await attempt(message('makeFolder', { path: output }), () => mkdir(output, { recursive: true }));
      return join(output, resource.name);
    });
    if (refusal)
      report.refused.push(
        withExplanation({ file: resource.name, reason: refusal.name }, refusal.explanation),
      );
    else report.played.push(resource.name);
  }
  const refused = report.played.length === 0 ? report.refused.at(0) : undefined;
  if (refused)
    throw new PlaybackRefusal(`"${folder}"`, { name: refused.reason, explanation: explanationIn(refused) });
  return report;
}

/**
 * Plays a stored stream into a file, or `-` for standard output, and file content into a folder. Rejects with a
 * PlaybackRefusal where the card refuses all of it, and else reports what it has refused.
 */
export async function playStored(
  folder: string,
  output: string,
  options: PlayOptions = {},
): Promise<PlayReport> {
  refuseItemsWithoutBuy(options);
  const stored = await readManifest(folder);
  const isIntoFolder = stored.kind === 'files' && options.file === undefined;
  if (output !== STANDARD_STREAM)
    await refuseOutputInto(folder, isIntoFolder ? output : await folderOf(output));
  if (stored.kind === 'stream') return playStream(folder, stored, output, options);
  if (options.service !== undefined) throw new UsageError(message('fileContentHasNoServices'));
  const resources = await catalogueOf(folder, stored);
  return withCard(options, async (connect) => {
    const named =
      options.items && namedIds(await unitsOf(folder, resources, connect, options), options.items);
    const purchase = new LicencePurchase(
      (id) => options.buy === true && (named?.includes(id) ?? true),
      options,
    );
    return playFiles(new FilePlayer(folder, connect, options, purchase), folder, resources, output, options);
  });
}

async function unitsOf(
  folder: string,
  resources: Resource[],
  connect: Connect,
  options: PlayOptions,
): Promise<StoredItem[]> {
  const player = new FilePlayer(folder, connect, options, new LicencePurchase(() => false));
  const items = new Map<string, StoredItem>();
  for (const { name, protection } of resources) {
    if (!protection) continue;
    const unit = JSON.stringify(protection.unit);
    if (!items.has(unit)) {
      const { returnCode, fields } = await player.licenceStatusOf(protection);
      const id = fields ? contentIdOf(fields) : null;
      items.set(unit, itemOf({ id, name: protection.feeName, share: null }, returnCode, fields));
    }
    items.get(unit)?.files.push(name);
  }
  return [...items.values()];
}

/** What has a licence or a price in a stored folder. It buys nothing. */
export async function listStored(folder: string, options: PlayOptions = {}): Promise<StoredItem[]> {
  const stored = await readManifest(folder);
  return withCard(options, async (connect) =>
    stored.kind === 'stream'
      ? (await surveyStream(folder, stored, connect, options)).items
      : unitsOf(folder, await catalogueOf(folder, stored), connect, options),
  );
}
