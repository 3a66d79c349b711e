import {
  access,
  close,
  constants,
  fchmod,
  fstatSync,
  fsync,
  link,
  open,
  realpath,
  rename,
  stat,
  unlink,
  writev,
  type Stats,
} from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { sleep, systemClock } from './clock.js';
import { UsageError, attempt, systemErrorCode } from './errors.js';
import { STANDARD_STREAM, isTerminal } from './input.js';

export const FULL_PIPE_RETRY_MS = 2;

export interface OutputOptions {
  /** Write in place, from the first byte on, so that a killed recording keeps what it has. */
  inPlace?: boolean;
  /** Be on the disk, and not only in its cache, when `finish` resolves. */
  durable?: boolean;
  /** Fail rather than replace a file. */
  exclusive?: boolean;
}

/** Whether two paths, where `-` is the given descriptor, are one regular file or would become one. */
export async function isSameFile(
  first: [path: string, fd: number],
  second: [path: string, fd: number],
): Promise<boolean> {
  const [a, b] = await Promise.all([first, second].map(([path, fd]) => statIfThere(path, fd)));
  if (a && b) return a.isFile() && a.dev === b.dev && a.ino === b.ino;
  return first[0] !== STANDARD_STREAM && resolve(first[0]) === resolve(second[0]);
}

async function statIfThere(path: string, fd: number): Promise<Stats | undefined> {
  try {
    return path === STANDARD_STREAM ? fstatSync(fd) : await promisify(stat)(path);
  } catch {
    return undefined;
  }
}

/** A file, pipe or device to write to. A file appears under its name only when it is finished. */
export class Output {
  private fd: number | undefined;
  private draft: string | undefined;

  private constructor(
    private readonly path: string,
    readonly name: string,
    private readonly options: OutputOptions,
  ) {}

  /** Fails now for what would fail later, and changes no existing file. */
  static async open(path: string, options: OutputOptions = {}): Promise<Output> {
    if (path === STANDARD_STREAM)
      return Object.assign(new Output(path, 'standard output', options), { fd: 1 });
    const name = `"${path}"`;
    return attempt(`write ${name}`, async () => {
      const existing = await statIfThere(path, 1);
      if (existing?.isDirectory() === true || path.endsWith('/'))
        throw Object.assign(new Error(), { code: 'EISDIR' });
      await promisify(access)(existing ? path : dirname(path), constants.W_OK);
      const isFile = existing?.isFile() ?? true;
      const output = new Output(
        existing && isFile ? await promisify(realpath.native)(path) : path,
        name,
        options,
      );
      if (isFile && !options.inPlace) await output.startDraft(existing);
      return output;
    });
  }

  /** As `open`, for a stream made from `inputPath`. */
  static async openForStream(path: string, inputPath: string, options: OutputOptions = {}): Promise<Output> {
    if (await isSameFile([inputPath, 0], [path, 1])) {
      throw new UsageError('The output is the same file as the input. Give the output another name.');
    }
    if (path === STANDARD_STREAM && isTerminal(1)) {
      throw new UsageError('A stream cannot go to the terminal. Name an output file, or pipe it on.');
    }
    return Output.open(path, options);
  }

  write(pieces: Buffer[]): Promise<void> {
    return attempt(`write ${this.name}`, async () => {
      this.fd ??= await promisify(open)(this.path, 'w');
      for (let rest = pieces; rest.length > 0;)
        rest = withoutFirstBytes(rest, await writeSome(this.fd, rest));
    });
  }

  async finish(): Promise<void> {
    await this.write([]);
    await attempt(`write ${this.name}`, async () => {
      const { durable, exclusive } = this.options;
      if (durable && this.fd !== undefined) await promisify(fsync)(this.fd);
      await this.closeFile();
      if (this.draft !== undefined) await promisify(exclusive ? link : rename)(this.draft, this.path);
      if (durable) await syncFolder(dirname(this.path));
    });
  }

  /** Removes what has not been finished. Call it in any case. */
  async close(): Promise<void> {
    await this.closeFile().catch(() => undefined);
    if (this.draft !== undefined) await promisify(unlink)(this.draft).catch(() => undefined);
  }

  private async startDraft(existing: Stats | undefined): Promise<void> {
    // A short name, since the file's own may already be as long as the file system allows.
    const unique = Math.random().toString(36).slice(2, 8);
    const draft = join(
      dirname(this.path),
      `.${Array.from(basename(this.path)).slice(0, 40).join('')}.${unique}.part`,
    );
    this.fd = await promisify(open)(draft, 'wx');
    this.draft = draft;
    // Some file systems, such as FAT, have no modes to keep.
    if (existing) await promisify(fchmod)(this.fd, existing.mode).catch(() => undefined);
  }

  private async closeFile(): Promise<void> {
    const { fd } = this;
    this.fd = undefined;
    if (fd !== undefined && this.path !== STANDARD_STREAM) await promisify(close)(fd);
  }
}

/** Writes a whole file so that a crash leaves either the old one or the new one. */
export async function writeWholeFile(
  path: string,
  content: string | Buffer,
  options: OutputOptions = {},
): Promise<void> {
  const output = await Output.open(path, options);
  try {
    await output.write([Buffer.from(content)]);
    await output.finish();
  } finally {
    await output.close();
  }
}

async function writeSome(fd: number, pieces: Buffer[]): Promise<number> {
  try {
    return (await promisify(writev)(fd, pieces)).bytesWritten;
  } catch (error) {
    // Whoever shares the pipe with us may have made it non-blocking.
    if (systemErrorCode(error) !== 'EAGAIN') throw error;
    await sleep(systemClock, FULL_PIPE_RETRY_MS);
    return 0;
  }
}

function withoutFirstBytes(pieces: Buffer[], count: number): Buffer[] {
  let index = 0;
  let left = count;
  for (; index < pieces.length && left >= pieces[index].length; index++) left -= pieces[index].length;
  return index === pieces.length ? [] : [pieces[index].subarray(left), ...pieces.slice(index + 1)];
}

/** Makes a rename last. Windows cannot open a folder, and needs no such step. */
async function syncFolder(path: string): Promise<void> {
  const folder = await promisify(open)(path, 'r').catch(() => undefined);
  if (folder === undefined) return;
  await promisify(fsync)(folder).catch(() => undefined);
  await promisify(close)(folder);
}
