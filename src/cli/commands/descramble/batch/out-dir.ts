/** Descrambles recordings into a folder. Only an earlier try of which nothing is lost is ever written over. */
import { message } from '../../../../messages/message.js';
import { createHash } from 'node:crypto';
import { linkSync, realpathSync, renameSync, type Stats } from 'node:fs';
import { mkdir, rm, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { UsageError, attempt } from '../../../../util/errors.js';
import { POSIX_ACL } from '../../../../io/extended-attributes.js';
import { accessOf, giveAccess, type Access } from '../../../../io/file-access.js';
import { createIfFree } from '../../../../io/file-bytes.js';
import { systemPath } from '../../../../io/file-names.js';
import { Input, cutButKept } from '../../../../io/input.js';
import { syncFolder } from '../../../../io/output.js';
import { hasOldMark } from '../../../../io/own-mark.js';
import { isSameFile, realPathOf, shownPath, statIfThere } from '../../../../io/paths.js';
import type { Recording } from '../../../../io/recordings.js';
import { Reasons } from '../../../../keys/reasons.js';
import { servicesOf } from '../../../../receiver/options.js';
import { isSuperseded, type Origin } from './earlier-output.js';
import { warn } from '../../../terminal.js';
import { copyTimes, createDraft, flush, removeStaleDrafts, withDraft, writeTo } from './draft.js';
import { isOpenForWriting, isUnchanged } from './growth.js';
import { OutputLog, isSameSource, type Source } from './output-log.js';
import { OutputNames, entryAt } from './output-names.js';
import { hasScrambledPacket, stoppedAt } from './scanning.js';
import { descrambleWith, type Outcome, type Work } from './work.js';

/** No card and no second try would open these packets. */
const FINAL_REASONS = [
  Reasons.notListed,
  Reasons.ecmMissing,
  Reasons.keyUncertain,
  Reasons.transportError,
].map(({ name }) => name);

export const identityOf = ({ dev, ino }: Stats): string => `${dev} ${ino}`;

/** An input that is not live, and where its output should go. */
interface FileJob {
  input: Input;
  /** Undefined for what is no regular file, such as a URL. */
  stats: Stats | undefined;
  source: Source;
  /** The output's path, unless another file has it. */
  preferredPath: string;
}

const makeFolderFor = (path: string): Promise<unknown> =>
  mkdir(systemPath(dirname(path)), { recursive: true });

/** Returns false if another run has just taken the name. A link, unlike a rename, never replaces a file. */
function moveIfFree(draft: string, path: string): boolean {
  try {
    linkSync(systemPath(draft), systemPath(path));
  } catch {
    if (entryAt(path)) return false;
    // Some file systems, such as FAT, have no links.
    renameSync(systemPath(draft), systemPath(path));
  }
  return true;
}

async function passOnAccess(draft: string, access: Access, output: string): Promise<void> {
  const warning = await giveAccess(draft, access, `"${shownPath(output)}"`);
  if (warning !== undefined) warn(warning);
}

export class OutDir {
  private readonly names: OutputNames;
  private readonly log: OutputLog;
  private readonly inputs: Set<string>;
  /** Whether a clear file has to be written too. */
  private readonly isChoosing: boolean;

  constructor(
    folder: string,
    recordings: readonly Recording[],
    private readonly work: Work,
  ) {
    const { service, event, tidy, stripNull } = work.options;
    this.isChoosing = service !== undefined || event !== undefined || tidy === true || stripNull === true;
    this.inputs = new Set(recordings.flatMap(({ path }) => statIfThere(path) ?? []).map(identityOf));
    this.names = new OutputNames(
      folder,
      recordings.map(({ name }) => name),
    );
    this.log = new OutputLog(this.names.folder, warn);
    for (const { path, name } of recordings)
      if (isSameFile([path, 0], [this.names.folder + name, 1]))
        throw new UsageError(message('inputIsOwnOutput', { path: shownPath(path) }));
  }

  async descramble({ path, name }: Recording): Promise<Outcome> {
    const { work } = this;
    const preferredPath = this.names.folder + name;
    const found = statIfThere(path);
    const stats = found?.isFile() ? found : undefined;
    await removeStaleDrafts(preferredPath);
    const input = await Input.open(path, work.options.signal);
    try {
      if (input.size === undefined) return await this.record(input, preferredPath);
      const job: FileJob = { input, stats, preferredPath, source: this.sourceOf(input, input.size, stats) };
      const done = await attempt(message('readFile', { path: preferredPath }), () =>
        this.finishedOutput(job),
      );
      if (done !== undefined) return { result: 'done', output: this.names.take(done) };
      if (stats) {
        const isClear = !this.isChoosing && stats.size > 0 && !(await hasScrambledPacket(path, work));
        if (isClear) return { result: isUnchanged(stats, statIfThere(path)) ? 'clear' : 'growing' };
        if (await work.growth.isGrowing(path, stats)) return { result: 'growing' };
      }
      return await withDraft(preferredPath, (draft) => this.convert(job, draft));
    } finally {
      await input.close();
    }
  }

  private sourceOf({ path, validator }: Input, size: number, stats: Stats | undefined): Source {
    const { options } = this.work;
    const services = servicesOf(options);
    return {
      path: stats ? realPathOf(path) : shownPath(path),
      size,
      modified: stats?.mtimeMs,
      validator,
      services: services.length > 0 ? services : undefined,
      event: options.event,
      tidy: options.tidy ? true : undefined,
      stripNull: options.stripNull ? true : undefined,
    };
  }

  private async finishedOutput({
    input,
    stats,
    source,
    preferredPath,
  }: FileJob): Promise<string | undefined> {
    // Nothing would show that the content has changed.
    if (!stats && source.validator === undefined) return undefined;
    const { names, log } = this;
    await log.refresh();
    const logged = log
      .finishedOutputsOf(source)
      .map((name) => names.absolute(name))
      .find((path) => dirname(path) === dirname(preferredPath) && !names.isTaken(path));
    if (logged !== undefined || !stats) return logged;
    const label = this.oldLabelOf(input.path, stats);
    return [...names.earlierPlaces(preferredPath)].find(
      (path) => !log.lineFor(names.relative(path)) && hasOldMark(path, label),
    );
  }

  /** What earlier releases marked the output of this file with. */
  private oldLabelOf(path: string, { mtimeMs, size }: Stats): string {
    const { service, event, tidy, stripNull } = this.work.options;
    const origin = [realpathSync.native(systemPath(path)), mtimeMs];
    return createHash('sha256')
      .update(JSON.stringify([origin, size, service, event, tidy, stripNull]))
      .digest('hex');
  }

  /** Live input comes only once, so it is written as it comes, and kept whatever it holds. */
  private async record(input: Input, preferredPath: string): Promise<Outcome> {
    const output = await attempt(message('writeFile', { path: preferredPath }), async () => {
      await makeFolderFor(preferredPath);
      for (const candidates = this.names.candidates(preferredPath); ;) {
        const path = candidates.next().value;
        if (await createIfFree(path, 0o666)) return this.names.take(path);
      }
    });
    const counts = await writeTo(output, output, (file) => descrambleWith(this.work, input, file)).catch(
      async (error: unknown) => {
        if (statIfThere(output)?.size === 0) await rm(systemPath(output), { force: true });
        throw error;
      },
    );
    const cut = input.takeCut();
    if (cut) throw cutButKept(cut, `"${output}"`);
    return { result: 'descrambled', output, counts };
  }

  private async convert(job: FileJob, draft: string): Promise<Outcome> {
    const { input, stats, source, preferredPath } = job;
    await makeFolderFor(preferredPath);
    const access = stats && (await accessOf(input.path));
    // With an access list, the input's mode alone would let its whole group in.
    const list = access?.attributes?.get(POSIX_ACL);
    const mayHaveList = access && (access.attributes?.has(POSIX_ACL) ?? true);
    await createDraft(draft, mayHaveList ? 0o600 : ((stats?.mode ?? 0o666) & 0o666) | 0o600);
    const counts = await writeTo(draft, preferredPath, (output) => descrambleWith(this.work, input, output));
    const cut = input.takeCut();
    if (stats && !isUnchanged(stats, statIfThere(input.path))) return { result: 'growing' };
    if (stats && counts.descrambled === 0 && counts.stillScrambled > 0) return { result: 'unopened', counts };
    if (stats) await copyTimes(stats, draft).catch(() => undefined);
    await flush(draft);
    const { uid, size, mtimeMs: modified } = await stat(systemPath(draft));
    if (access && mayHaveList) {
      const mode = (access.mode & 0o666) | 0o600;
      await passOnAccess(
        draft,
        { ...access, uid, mode, attributes: new Map([[POSIX_ACL, list]]) },
        preferredPath,
      );
    }
    const output = await this.publish(job, draft);
    await syncFolder(dirname(output));
    const finished = !cut && Object.keys(counts.reasons).every((name) => FINAL_REASONS.includes(name));
    await this.log.add({ output: this.names.relative(output), size, modified, finished, input: source });
    if (cut) throw cutButKept(cut, `"${output}"`);
    return { result: 'descrambled', output, counts };
  }

  /** Moves the draft to the first name that is free, or that holds nothing but an earlier try at the same recording. */
  private async publish(job: FileJob, draft: string): Promise<string> {
    const candidates = this.names.candidates(job.preferredPath);
    for (let path = candidates.next().value; ;) {
      if (this.work.options.signal.aborted) throw stoppedAt(job.input.path);
      const old = entryAt(path);
      if (old && !(await this.isEarlierTry(path, old, job, draft))) path = candidates.next().value;
      // Where another run has come in between, its file is judged next.
      else if (old ? await this.replace(path, old, draft) : moveIfFree(draft, path))
        return this.names.take(path);
    }
  }

  private async replace(path: string, old: Stats, draft: string): Promise<boolean> {
    await passOnAccess(draft, await accessOf(path), path);
    // Nothing is awaited between the last check and the rename, so that no writer can come in between.
    if (!isUnchanged(old, entryAt(path))) return false;
    renameSync(systemPath(draft), systemPath(path));
    return true;
  }

  private async isEarlierTry(path: string, old: Stats, job: FileJob, draft: string): Promise<boolean> {
    // An empty file may be another run's claim for live input.
    if (!old.isFile() || old.size === 0 || this.inputs.has(identityOf(old))) return false;
    await this.log.refresh();
    const line = this.log.lineFor(this.names.relative(path));
    // Another recording's output stays, even where this one begins with all of it. A moved input gives an equal file.
    const isOthers = line?.finished === true && line.input.path !== job.source.path;
    if (isOthers && old.size !== statIfThere(draft)?.size) return false;
    // A URL cannot be read again, so there the log has to vouch for the old scrambled packets.
    const isRecorded = line !== undefined && isSameSource(line.input, job.source);
    const origin: Origin = job.stats
      ? { kind: 'file', path: job.input.path }
      : { kind: isRecorded ? 'recorded' : 'unknown' };
    const isSame = await isSuperseded(path, draft, origin, this.work.options.signal).catch(() => false);
    return isSame && !isOpenForWriting(path);
  }
}
