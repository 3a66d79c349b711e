/** Stores a broadcast still scrambled, with its content keys wrapped again under Km' (STD-B25 Part 2, 2.3.2.1). */
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import type { Input } from '../io/input.js';
import { runJob, type Job, type JobOptions, type JobOutput } from '../io/job.js';
import { Output } from '../io/output.js';
import { statIfThere } from '../io/paths.js';
import { message } from '../messages/message.js';
import { pcscReader } from '../readers/pcsc/pcsc-reader.js';
import { CardKeys } from '../keys/card-keys.js';
import { KeyCollector } from './key-collector.js';
import type { PlaybackOptions } from './licences.js';
import { STREAM_NAME, claimFolder, writeManifest } from './manifest.js';
import { StoreFilter } from './store-filter.js';
import { withExplanation } from '../messages/explanation.js';

/** What has been stored. */
export interface StoreReport {
  /** The size of the stored stream. */
  bytes: number;
  /** The parts of the stream that have a content key of their own. */
  contents: {
    /** The number of the broadcaster that sent it. */
    broadcaster: number;
    /** Which of that broadcaster's content keys it is under. */
    contentKeyId: number;
    /** Whether the card has wrapped its key. If not, it is stored all the same, and plays once the card has the key. */
    hasLicence: boolean;
    /** Why the card had no key for it. */
    explanation?: string;
  }[];
  /** Whether some of it is stored with its ECM-Kw, to be judged by that (2.4), or is clear. */
  hasSimpleScheme: boolean;
}

/** How to store a stream. */
export interface StoreOptions extends PlaybackOptions, JobOptions {}

/** One stream on its way into a folder. It is the job and its output in one, since the manifest needs both. */
class StreamStore implements Job<StoreReport>, JobOutput {
  readonly name: string;
  readonly stopMessage = message('stoppedStoring');
  private readonly keys: CardKeys;
  private readonly collector: KeyCollector;
  private readonly filter: StoreFilter;
  private readonly hash = createHash('sha256');
  private readonly counts = { read: 0, written: 0 };
  private output: Output | undefined;
  private isFinished = false;

  constructor(
    private readonly input: Input,
    private readonly folder: string,
    private readonly removeFolder: (names: string[]) => Promise<void>,
    options: StoreOptions,
  ) {
    this.name = `"${folder}"`;
    this.keys = new CardKeys(options.card ?? pcscReader(), {
      ...options,
      live: input.isLive,
      emm: true,
      stages: undefined,
      isStale: () => false,
    });
    this.collector = new KeyCollector(this.keys, options, () => this.saveIfLive());
    this.filter = new StoreFilter(this.collector);
  }

  bytesRead(): number {
    return this.counts.read;
  }

  async readAll(input: Input): Promise<void> {
    this.output = await Output.open(join(this.folder, STREAM_NAME), { inPlace: input.isLive });
    await this.saveIfLive();
    for await (const chunk of input.chunks()) {
      this.counts.read += chunk.length;
      await this.write(this.filter.push(chunk));
      this.throwCardFailure();
    }
    if (input.isStopped && !input.isLive) return;
    await this.write(this.filter.end());
    await this.collector.settle();
    this.throwCardFailure();
  }

  end(): StoreReport {
    const { facts, whyNoLicence } = this.collector;
    const contents = facts.contents.map(({ licence, ...content }) =>
      licence === null
        ? withExplanation({ ...content, hasLicence: false }, whyNoLicence)
        : { ...content, hasLicence: true },
    );
    return { bytes: this.counts.written, contents, hasSimpleScheme: this.filter.hasSimpleScheme };
  }

  async finish(): Promise<void> {
    await this.output?.finish();
    await this.save(this.hash.digest('hex'));
    this.isFinished = true;
  }

  async close(): Promise<void> {
    await Promise.all([this.output?.close(), this.keys.close()]);
    const isKept =
      this.isFinished || (this.input.isLive && statIfThere(join(this.folder, STREAM_NAME))?.size);
    if (!isKept) await this.removeFolder([STREAM_NAME]);
  }

  private async write(piece: Buffer): Promise<void> {
    this.counts.written += piece.length;
    this.hash.update(piece);
    await this.output?.write([piece]);
  }

  private save(sha256?: string): Promise<void> {
    const { hasSimpleScheme } = this.filter;
    return writeManifest(this.folder, { kind: 'stream', ...this.collector.facts, hasSimpleScheme, sha256 });
  }

  /** A live recording that is killed has to be playable as it stands. */
  private async saveIfLive(): Promise<void> {
    if (this.input.isLive) await this.save();
  }

  private throwCardFailure(): void {
    if (this.collector.failure && !this.input.isLive) throw this.collector.failure;
  }
}

/**
 * Stores a stream from a file, a URL, or standard input for `-`, in a new or empty folder. A file is stored whole or not
 * at all; of live input, what has come is kept. Rejects with a DirdError.
 */
export function storeStream(
  inputPath: string,
  folder: string,
  options: StoreOptions = {},
): Promise<StoreReport> {
  return runJob(
    inputPath,
    async (input) => new StreamStore(input, folder, await claimFolder(folder), options),
    (_input, store) => store,
    options,
  );
}
