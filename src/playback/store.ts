/** Stores a broadcast still scrambled, with its content keys wrapped again under Km' (STD-B25 Part 2, 2.3.2.1). */
import { createHash } from 'node:crypto';
import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { DirdError } from '../util/errors.js';
import { Input, cutButKept } from '../io/input.js';
import { Output } from '../io/output.js';
import { pcscReader } from '../readers/pcsc/pcsc-reader.js';
import { CardKeys } from '../keys/card-keys.js';
import { NotAStreamError } from '../io/not-a-stream.js';
import { KeyCollector } from './key-collector.js';
import type { PlaybackOptions } from './licences.js';
import { STREAM_NAME, claimFolder, writeManifest } from './manifest.js';
import { StoreFilter } from './store-filter.js';

/** What has been stored. */
export interface StoreReport {
  bytes: number;
  /** `explanation` says why the card had no key for it. It is stored all the same, and plays once the card has. */
  contents: { broadcaster: number; contentKeyId: number; hasLicence: boolean; explanation?: string }[];
  /** Whether some of it is stored with its ECM-Kw, to be judged by that (2.4), or is clear. */
  hasSimpleScheme: boolean;
}

async function pour(
  input: Input,
  folder: string,
  keys: CardKeys,
  options: PlaybackOptions,
): Promise<StoreReport> {
  const save = (sha256?: string): Promise<void> =>
    writeManifest(folder, {
      kind: 'stream',
      ...collector.facts,
      hasSimpleScheme: filter.hasSimpleScheme,
      sha256,
    });
  const collector: KeyCollector = new KeyCollector(keys, options, () =>
    input.isLive ? save() : Promise.resolve(),
  );
  const filter: StoreFilter = new StoreFilter(collector);
  const output = await Output.open(join(folder, STREAM_NAME), { inPlace: input.isLive });
  const hash = createHash('sha256');
  let bytes = 0;
  const write = (piece: Buffer): Promise<void> => {
    bytes += piece.length;
    hash.update(piece);
    return output.write([piece]);
  };
  const failWithCard = (): void => {
    if (collector.failure && !input.isLive) throw collector.failure;
  };
  try {
    // A live recording that is killed has to be playable as it stands.
    if (input.isLive) await save();
    for await (const chunk of input.chunks()) {
      await write(filter.push(chunk));
      failWithCard();
    }
    if (input.isStopped && !input.isLive) throw new DirdError('Stopped before the end; nothing was stored.');
    await write(filter.end());
    await collector.settle();
    failWithCard();
    await output.finish();
    await save(hash.digest('hex'));
  } finally {
    await output.close();
  }
  const contents = collector.facts.contents.map(({ licence, ...content }) =>
    licence === null
      ? { ...content, hasLicence: false, explanation: collector.whyNoLicence }
      : { ...content, hasLicence: true },
  );
  return { bytes, contents, hasSimpleScheme: filter.hasSimpleScheme };
}

/**
 * Stores a stream, or standard input for `-`, in a new or empty folder. A file is stored whole or not at all; of live
 * input, what has come is kept. Rejects with a DirdError.
 */
export async function storeStream(
  inputPath: string,
  folder: string,
  options: PlaybackOptions = {},
): Promise<StoreReport> {
  const { card = pcscReader(), onNotice = () => undefined, signal } = options;
  const input = await Input.open(inputPath, signal);
  const stop = (): void => input.stop();
  const keys = new CardKeys(card, {
    ...options,
    live: input.isLive,
    emm: true,
    stages: undefined,
    onNotice,
    isStale: () => false,
  });
  if (signal?.aborted) stop();
  signal?.addEventListener('abort', stop);
  try {
    const undo = await claimFolder(folder);
    const report = await pour(input, folder, keys, options).catch(async (error: unknown) => {
      const stream = input.isLive ? await stat(join(folder, STREAM_NAME)).catch(() => undefined) : undefined;
      if (!stream?.size) await undo([STREAM_NAME]);
      const cut = input.takeCut();
      throw cut && error instanceof NotAStreamError ? cut : error;
    });
    const cut = input.takeCut();
    if (cut) throw cutButKept(cut, `"${folder}"`);
    return report;
  } finally {
    signal?.removeEventListener('abort', stop);
    await Promise.all([input.close(), keys.close()]);
  }
}
