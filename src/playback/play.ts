/** Plays what "dird store" and "dird pack" have stored. Nothing here writes to the stored folder. */
import { mkdir, realpath } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { UsageError, attempt } from '../base/errors.js';
import { STANDARD_STREAM } from '../base/input.js';
import { suggestion } from '../base/suggest.js';
import { Card } from '../card/card.js';
import { describeReturnCode, grantsKeys } from '../card/codes.js';
import { pcscReader } from '../readers/pcsc/pcsc-reader.js';
import { descrambleFile, type DescrambleFileOptions } from '../receiver/descramble-file.js';
import type { DescrambleReport } from '../receiver/report.js';
import { catalogueOf, type Resource } from './file-catalogue.js';
import { FilePlayer } from './file-player.js';
import {
  PlaybackRefusal,
  isForSale,
  keyOf,
  mayPlay,
  reasonOf,
  type PlaybackOptions,
  type Standing,
} from './licences.js';
import { STREAM_NAME, readManifest, type StoredStream } from './manifest.js';
import { PlaybackKeys, standingOf } from './playback-keys.js';

/** How to play stored content. */
export interface PlayOptions
  extends PlaybackOptions, Pick<DescrambleFileOptions, 'service' | 'threads' | 'onProgress'> {
  /** Buy what is for sale. Under the simple scheme, on a real card, this spends money. */
  buy?: boolean;
  /** Of file content, play only this file. The output is then a file and not a folder. */
  file?: string;
  /** The path of a download's licence. */
  licence?: string;
}

/** What has been played. */
export type PlayReport =
  | ({ kind: 'stream' } & DescrambleReport)
  | { kind: 'files'; played: string[]; refused: { file: string; reason: string; explanation: string }[] };

/** One programme or one billing unit, as the card sees it now. Its terms are null where the card cannot read them. */
export interface StoredItem {
  name: string;
  files: string[];
  /** A return code's name. */
  state: string;
  explanation: string;
  mayPlay: boolean;
  isForSale: boolean;
  terms: { price: number; rentalHours: number; expires: string } | null;
}

/** The card is connected only if `work` asks for it. */
async function withCard<Result>(
  options: PlaybackOptions,
  work: (connect: () => Promise<Card>) => Promise<Result>,
): Promise<Result> {
  const opened: { card?: Card } = {};
  try {
    return await work(
      async () => (opened.card ??= await Card.connect(options.card ?? pcscReader(), options)),
    );
  } finally {
    await opened.card?.close();
  }
}

function standingsOf(stored: StoredStream, options: PlaybackOptions): Promise<Standing[]> {
  return withCard(options, async (connect) => {
    const standings: Standing[] = [];
    for (const content of stored.contents)
      standings.push(await standingOf(await connect(), stored, content, options));
    return standings;
  });
}

async function refuseOutputInto(folder: string, outputFolder: string): Promise<void> {
  const [stored, output] = await Promise.all(
    [folder, outputFolder].map((path) => realpath(path).catch(() => resolve(path))),
  );
  if (stored === output)
    throw new UsageError('The output would go into the stored folder. Name another place.');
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
  if (options.file !== undefined)
    throw new UsageError('This is a stored stream, which has no files. Leave --file out.');
  const standings = stored.hasSimpleScheme ? [] : await standingsOf(stored, options);
  const showsSomething = (standing: Standing): boolean =>
    mayPlay(standing, options.buy === true || standing.fields?.hasPreview === true);
  if (standings.length > 0 && !standings.some(showsSomething))
    throw new PlaybackRefusal(`"${folder}"`, reasonOf(standings[0].returnCode, standings[0].fields));
  const report = await descrambleFile(join(folder, STREAM_NAME), output, {
    ...options,
    keys: {
      part: 2,
      keySource: (context) => new PlaybackKeys(options.card ?? pcscReader(), context, stored, options),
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
  if (file !== undefined && chosen.length === 0)
    throw new UsageError(
      `"${folder}" holds no file "${file}". ${suggestion(
        file,
        all.map(({ name }) => name),
      )}`,
    );
  if (file === undefined && output === STANDARD_STREAM)
    throw new UsageError('File content goes into a folder. Name one, or pick one file with --file.');
  for (const resource of chosen) await player.verify(resource);
  const report: PlayReport = { kind: 'files', played: [], refused: [] };
  for (const resource of chosen) {
    let refusal = await player.refusalOf(resource);
    if (!refusal && file === undefined)
      await attempt(`make the folder "${output}"`, () => mkdir(output, { recursive: true }));
    refusal ??= await player.play(resource, file === undefined ? join(output, resource.name) : output);
    if (refusal)
      report.refused.push({ file: resource.name, reason: refusal.name, explanation: refusal.explanation });
    else report.played.push(resource.name);
  }
  const refused = report.played.length === 0 ? report.refused.at(0) : undefined;
  if (refused)
    throw new PlaybackRefusal(`"${folder}"`, { name: refused.reason, explanation: refused.explanation });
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
  const stored = await readManifest(folder);
  const isIntoFolder = stored.kind === 'files' && options.file === undefined;
  if (output !== STANDARD_STREAM)
    await refuseOutputInto(folder, isIntoFolder ? output : await folderOf(output));
  if (stored.kind === 'stream') return playStream(folder, stored, output, options);
  if (options.service !== undefined)
    throw new UsageError('This is file content, which has no services. Leave --service out.');
  const resources = await catalogueOf(folder, stored);
  return withCard(options, (connect) =>
    playFiles(new FilePlayer(folder, connect, options), folder, resources, output, options),
  );
}

function itemOf(name: string, files: string[], { returnCode, fields }: Standing): StoredItem {
  const { explanation } = reasonOf(returnCode, fields);
  const terms = fields
    ? { price: fields.price, rentalHours: fields.rentalHours, expires: fields.expires }
    : null;
  const state = describeReturnCode(returnCode).name;
  return {
    name,
    files,
    state,
    explanation,
    mayPlay: grantsKeys(returnCode),
    isForSale: isForSale(returnCode),
    terms,
  };
}

/** What needs a licence in a stored folder. It buys nothing. What the simple scheme protects is judged only as it plays. */
export async function listStored(folder: string, options: PlayOptions = {}): Promise<StoredItem[]> {
  const stored = await readManifest(folder);
  if (stored.kind === 'stream')
    return (await standingsOf(stored, options)).map((standing, index) =>
      itemOf(keyOf(stored.contents[index]), [], standing),
    );
  const resources = await catalogueOf(folder, stored);
  return withCard(options, async (connect) => {
    const [player, items] = [new FilePlayer(folder, connect, options), new Map<string, StoredItem>()];
    for (const { name, protection } of resources) {
      if (!protection) continue;
      const unit = JSON.stringify(protection.unit);
      const item = items.get(unit) ?? itemOf(protection.feeName, [], await player.standingOf(protection));
      items.set(unit, { ...item, files: [...item.files, name] });
    }
    return [...items.values()];
  });
}
