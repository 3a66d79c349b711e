import { access, close, constants, fsync, link, open, rename, unlink, type Stats } from 'node:fs';
import { dirname } from 'node:path';
import { promisify } from 'node:util';
import { message, type Message } from '../messages/message.js';
import { notify, type NoticeOptions } from '../messages/notice.js';
import { sleep, systemClock } from '../util/clock.js';
import {
  DirdError,
  StoppedError,
  UsageError,
  attempt,
  detailOf,
  explainSystemError,
  systemErrorCode,
} from '../util/errors.js';
import { DescriptorWriter, type WritingStyle } from './descriptor-writer.js';
import type { Access } from './file-access.js';
import { systemPath } from './file-names.js';
import { isTerminal } from './input.js';
import {
  beside,
  descriptorOf,
  followLinks,
  isSameFile,
  isUrl,
  shortNameOf,
  shownPath,
  statIfThere,
  STANDARD_STREAM,
} from './paths.js';
import type { Backup } from './replacing.js';

const NO_READER_RETRY_MS = 20;
/** A job in place that lasts this long may yet be killed, so it tells of its backup without waiting for its end. */
const BACKUP_NOTICE_MS = 5000;
const BACKUP_NOTICES = {
  numbered: 'backupKept',
  first: 'backupKeptForNow',
  again: 'backupReplaced',
} as const;

/** What every job that writes a file takes. */
export interface OverwriteOption {
  /** Keep no backup of a file in the output's place. The default is false, unless DIRD_OVERWRITE is 1. */
  overwrite?: boolean;
}

export interface OutputOptions extends OverwriteOption, NoticeOptions {
  /** Write in place, from the first byte on, so that a killed recording keeps what it has. */
  inPlace?: boolean;
  /** The input cannot be had again, so no backup is ever replaced. The default is `inPlace`. */
  isLive?: boolean;
  /** The job's input, which no backup may replace. */
  inputPath?: string;
  /** Be on the disk, and not only in its cache, when `finish` resolves. The draft is renamed even if it cannot get the old owner. */
  durable?: boolean;
  /** What messages call it, where that is not its path. */
  name?: string | Message;
  /** Fail rather than replace a file. */
  exclusive?: boolean;
  /** Whether the file in the way is a report of ours, which needs no backup. */
  isOwn?: (oldPath: string) => Promise<boolean>;
  /** Ends the wait for a FIFO's reader. */
  signal?: AbortSignal;
  /** How the draft's name begins, and a last check, which may reject, between writing the draft and renaming it. */
  guard?: { draftPrefix: string; check: (draft: string) => Promise<void> };
}

// Most jobs replace nothing, and need not load these.
const replacing = (): Promise<typeof import('./replacing.js')> => import('./replacing.js');
const fileBytes = (): Promise<typeof import('./file-bytes.js')> => import('./file-bytes.js');
const fileAccess = (): Promise<typeof import('./file-access.js')> => import('./file-access.js');

let defaultListener = (notice: Message): void => process.emitWarning(String(notice));
let isOverwriting = false;

/** For `--overwrite`, which holds for every file that the command writes. */
export function overwriteByDefault(): void {
  isOverwriting = true;
}

/** Sets who is told of a backup where a job's options name no listener. The default is a process warning. */
export function tellOfBackups(listener: (notice: Message) => void): void {
  defaultListener = listener;
}

/** A file, pipe or device to write to. A file appears under its name only when it is finished. */
export class Output {
  private fd: number | undefined;
  private writer: DescriptorWriter | undefined;
  private isBorrowed = false;
  private draft: string | undefined;
  /** The owner and mode of the file that was there when the draft began. */
  private access: Access | undefined;
  /** The backup of the file that a job in place found in its way. It is removed at the end if it equals the output. */
  private backup: (Backup & { isTold: boolean; timer: NodeJS.Timeout }) | undefined;

  private constructor(
    private readonly path: string,
    readonly name: string | Message,
    private readonly options: OutputOptions,
  ) {}

  /** Fails now for what would fail later, and changes no existing file. */
  static async open(path: string, options: OutputOptions = {}): Promise<Output> {
    if (isUrl(path)) throw new UsageError(message('outputIsUrl', { url: shownPath(path) }));
    const name = options.name ?? (path === STANDARD_STREAM ? message('standardOutput') : `"${path}"`);
    // Opened afresh, /dev/stdout would lose the place and the append mode that the shell gave it.
    const fd = descriptorOf([path, 1]);
    if (fd !== undefined && (fd <= 2 || statIfThere(fd)?.isFile()))
      return Object.assign(new Output(path, name, options), { fd, isBorrowed: true });
    return attempt(writing(name), async () => {
      const existing = statIfThere(path);
      if (existing?.isDirectory() === true || path.endsWith('/'))
        throw Object.assign(new Error(), { code: 'EISDIR' });
      const isFile = existing?.isFile() ?? true;
      const output = new Output(isFile && !options.exclusive ? followLinks(path) : path, name, options);
      await promisify(access)(systemPath(existing ? path : dirname(output.path)), constants.W_OK);
      if (isFile && !options.inPlace) await output.startDraft(existing);
      return output;
    });
  }

  /** As `open`, for a stream made from `inputPath`. */
  static async openForStream(path: string, inputPath: string, options: OutputOptions = {}): Promise<Output> {
    if (isSameFile([inputPath, 0], [path, 1])) {
      throw new UsageError(message('outputIsInput'));
    }
    if (descriptorOf([path, 1]) === 1 && isTerminal(1)) {
      throw new UsageError(message('streamToTerminal'));
    }
    return Output.open(path, { ...options, inputPath });
  }

  write(pieces: Buffer[], style?: WritingStyle): Promise<void> {
    return attempt(writing(this.name), async () => {
      if (this.fd === undefined && pieces.every(({ length }) => length === 0)) return;
      this.writer ??= new DescriptorWriter(this.fd ?? (await this.openInPlace()));
      await this.writer.write(pieces, style);
    });
  }

  finish(): Promise<void> {
    return attempt(writing(this.name), async () => {
      const { durable } = this.options;
      // Nothing has come, which is no reason to empty a file.
      if (this.fd === undefined && !statIfThere(this.path)?.isFile()) await this.openInPlace();
      if (durable && this.fd !== undefined) await promisify(fsync)(this.fd);
      await this.closeFile();
      if (this.draft !== undefined) await this.publish(this.draft);
      if (durable) await syncFolder(dirname(this.path));
    });
  }

  /** Removes what has not been finished. Call it in any case. */
  async close(): Promise<void> {
    await this.closeFile().catch(() => undefined);
    if (this.draft !== undefined) await remove(this.draft);
    await this.settleBackup();
  }

  private async startDraft(existing: Stats | undefined): Promise<void> {
    const prefix = this.options.guard?.draftPrefix ?? `.${shortNameOf(this.path)}.`;
    const place = existing ? await (await replacing()).writablePlaceFor(this.path) : this.path;
    const draft = draftBeside(place, prefix);
    this.access = existing && (await (await fileAccess()).accessOf(this.path));
    this.fd = await promisify(open)(systemPath(draft), 'wx', existing ? 0o600 : 0o666);
    this.draft = draft;
  }

  private async publish(draft: string): Promise<void> {
    const { exclusive, durable, guard } = this.options;
    if (exclusive) return promisify(link)(systemPath(draft), systemPath(this.path));
    await guard?.check(draft);
    // The path is looked at again, since the job may have taken hours.
    const old = statIfThere(this.path);
    if (!old?.isFile()) {
      if (this.access) await this.giveAccess(draft, this.access);
      return promisify(rename)(systemPath(draft), systemPath(this.path));
    }
    const { accessOf, giveOwner } = await fileAccess();
    const oldAccess = await accessOf(this.path);
    if (old.size > 0 && !this.overwrites && !(await this.isExpendable(this.path, draft)))
      this.tellOf(await this.keepAside());
    if ((await giveOwner(draft, old)) || durable) {
      await this.giveAccess(draft, oldAccess);
      if (await (await replacing()).renameIfAllowed(draft, this.path)) return;
    }
    await (await fileBytes()).copyInto(draft, this.path).catch((error: unknown) => {
      if (!statIfThere(draft)) throw error;
      this.draft = undefined;
      const failure = detailOf(explainSystemError(writing(this.name), error));
      throw new DirdError(message('wholeOutputInDraft', { failure, draft }), { cause: error });
    });
  }

  private async openInPlace(): Promise<number> {
    const old = statIfThere(this.path);
    if (old?.isFIFO()) return (this.fd = await openFifo(this.path, this.options.signal));
    const path = systemPath(this.path);
    if (!old?.isFile() || old.size === 0) return (this.fd = await promisify(open)(path, 'w'));
    const oldAccess = await (await fileAccess()).accessOf(this.path);
    if (!this.overwrites) this.watchBackup(await this.keepAside());
    // Its other names keep the old content, as they do where a draft is renamed.
    else if (old.nlink > 1) await remove(this.path);
    const isNew = statIfThere(this.path) === undefined;
    this.fd = await promisify(open)(path, 'w', 0o600);
    if (isNew) await this.giveAccess(this.path, oldAccess);
    return this.fd;
  }

  private get overwrites(): boolean {
    return this.options.overwrite ?? (isOverwriting || process.env.DIRD_OVERWRITE?.trim() === '1');
  }

  private async giveAccess(path: string, model: Access): Promise<void> {
    // New content gets no set-ID bit.
    const plain = { ...model, mode: model.mode & 0o777 };
    const warning = await (await fileAccess()).giveAccess(path, plain, this.name);
    if (warning !== undefined) this.tell(warning);
  }

  private async keepAside(): Promise<Backup> {
    const { inPlace = false, isLive = inPlace, inputPath } = this.options;
    return (await replacing()).keepAside(this.path, { isLive, inputPath });
  }

  private watchBackup(kept: Backup): void {
    const timer = setTimeout(() => {
      backup.isTold = true;
      this.tellOf(kept);
    }, BACKUP_NOTICE_MS).unref();
    const backup = (this.backup = { ...kept, isTold: false as boolean, timer });
  }

  private async settleBackup(): Promise<void> {
    const { backup } = this;
    if (!backup) return;
    this.backup = undefined;
    clearTimeout(backup.timer);
    if (await this.isExpendable(backup.path, this.path)) await remove(backup.path);
    const isKept = statIfThere(backup.path) !== undefined;
    if (isKept && !backup.isTold) this.tellOf(backup);
    if (!isKept && backup.isTold) this.tell(message('backupRemoved', { path: backup.path, name: this.name }));
  }

  /** Whether the old file needs no backup. One that cannot be compared is kept. */
  private async isExpendable(oldPath: string, newPath: string): Promise<boolean> {
    try {
      if (await this.options.isOwn?.(oldPath)) return true;
      return await (await fileBytes()).areEqualFiles(oldPath, newPath);
    } catch {
      return false;
    }
  }

  private tellOf({ path, kind }: Backup): void {
    this.tell(message(BACKUP_NOTICES[kind], { path, name: this.name }));
  }

  private tell(notice: Message): void {
    if (this.options.onMessage ?? this.options.onNotice) notify(this.options, notice);
    else defaultListener(notice);
  }

  private async closeFile(): Promise<void> {
    const { fd, writer } = this;
    this.fd = this.writer = undefined;
    const isClosed = (await writer?.close()) ?? false;
    if (fd !== undefined && !this.isBorrowed && !isClosed) await promisify(close)(fd);
  }
}

function writing(name: string | Message): Message {
  const isStandard = typeof name !== 'string' && name.code === 'standardOutput';
  return isStandard ? message('writeStandardOutput') : message('writeOutput', { name });
}

function remove(path: string): Promise<void> {
  return promisify(unlink)(systemPath(path)).catch(() => undefined);
}

/** A plain open would wait for a reader in a thread, where no signal can end it. */
async function openFifo(path: string, signal: AbortSignal | undefined): Promise<number> {
  for (;;) {
    const probe = await promisify(open)(path, constants.O_WRONLY | constants.O_NONBLOCK).catch(
      (error: unknown) => {
        if (systemErrorCode(error) !== 'ENXIO') throw error;
      },
    );
    // Writes that may block are much faster than retries.
    if (probe !== undefined) return promisify(open)(path, 'w').finally(() => promisify(close)(probe));
    if (signal?.aborted) throw new StoppedError(message('stoppedWithoutFifoReader', { path }));
    await sleep(systemClock, NO_READER_RETRY_MS);
  }
}

/** Opens an output, and finishes it once `write` has succeeded. */
export async function withOutput<Result>(
  path: string,
  options: OutputOptions,
  write: (output: Output) => Promise<Result>,
): Promise<Result> {
  const output = await Output.open(path, options);
  try {
    const result = await write(output);
    await output.finish();
    return result;
  } finally {
    await output.close();
  }
}

/** Writes a whole file so that a crash leaves either the old one or the new one. */
export function writeWholeFile(
  path: string,
  content: string | Buffer,
  options: OutputOptions = {},
): Promise<void> {
  return withOutput(path, options, (output) => output.write([Buffer.from(content)]));
}

/** A new name in the folder of `path`, for a file that is not whole yet. */
export function draftBeside(path: string, prefix: string): string {
  return beside(path, `${prefix}${Math.random().toString(36).slice(2, 8)}.part`);
}

/** Makes a rename last. Windows cannot open a folder, and needs no such step. */
export async function syncFolder(path: string): Promise<void> {
  const folder = await promisify(open)(systemPath(path), 'r').catch(() => undefined);
  if (folder === undefined) return;
  await promisify(fsync)(folder).catch(() => undefined);
  await promisify(close)(folder);
}
