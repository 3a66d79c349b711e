/**
 * What `--out-dir` has written into a folder, as one line of JSON for each output. Lines are only ever appended, so
 * two runs need no lock, and a kill can spoil only the last line. A line that is lost costs one repeated job.
 */
import { message, type Message } from '../../../../messages/message.js';
import { constants, lstatSync, type Stats } from 'node:fs';
import { z } from 'zod';
import { asMessage, explainSystemError, systemErrorCode } from '../../../../util/errors.js';
import { withFile } from '../../../../io/file-bytes.js';
import { statIfThere } from '../../../../io/paths.js';
import { decodeText } from '../../../../config/text-file.js';
import { isUnchanged } from './growth.js';

export const LOG_NAME = '.dird-outputs.jsonl';

/** Some 200,000 outputs. */
const SIZE_LIMIT = 64 << 20;
/** FAT keeps times in steps of this length. */
const TIME_STEP_MS = 2000;
/** A link must not lead our lines into another file, nor a FIFO make us wait. */
const PLAIN_FILE = constants.O_NOFOLLOW | constants.O_NONBLOCK;

/** An input as it was, and what was kept of it. */
const SOURCE = z.object({
  /** Its real path, or its URL without user and password. */
  path: z.string(),
  size: z.int().min(0),
  /** Of a file, in milliseconds since 1970. */
  modified: z.number().optional(),
  /** Of a URL: its ETag, or else its Last-Modified. */
  validator: z.string().optional(),
  services: z.array(z.int()).optional(),
  event: z.int().optional(),
  tidy: z.literal(true).optional(),
  stripNull: z.literal(true).optional(),
});

const LINE = z.object({
  version: z.literal(1),
  /** Below the folder, with / between names. */
  output: z.string().refine((name) => name.split('/').every((part) => !['', '.', '..'].includes(part))),
  size: z.int().min(0),
  modified: z.number(),
  /** False where another try might open more. */
  finished: z.boolean(),
  input: SOURCE,
});

export type Source = z.infer<typeof SOURCE>;
export type LogLine = z.infer<typeof LINE>;

/** Parsing puts the keys in one order. */
export function isSameSource(one: Source, other: Source): boolean {
  return JSON.stringify(SOURCE.parse(one)) === JSON.stringify(SOURCE.parse(other));
}

/** An editor may have saved the file in UTF-16, with a byte order mark or without. */
function encodingOf(bytes: Buffer): 'utf-8' | 'utf-16le' | 'utf-16be' {
  const head = bytes.toString('hex', 0, 2);
  if (['fffe', '7b00'].includes(head)) return 'utf-16le';
  return ['feff', '007b'].includes(head) ? 'utf-16be' : 'utf-8';
}

function encoded(text: string, encoding: ReturnType<typeof encodingOf>): Buffer {
  if (encoding === 'utf-8') return Buffer.from(text);
  const bytes = Buffer.from(text, 'utf16le');
  return encoding === 'utf-16le' ? bytes : bytes.swap16();
}

/** Each is decoded by itself, since one may be cut within a character, or follow lines in Shift_JIS. */
function linesOf(bytes: Buffer): string[] {
  const encoding = encodingOf(bytes);
  const utf8 = encoding === 'utf-8' ? bytes : Buffer.from(new TextDecoder(encoding).decode(bytes));
  return utf8.toString('latin1').split(/\r\n?|\n/);
}

function parseLine(latin1: string): LogLine | 'blank' | 'bad' {
  try {
    const text = latin1 && decodeText(Buffer.from(latin1, 'latin1'), LOG_NAME).trim();
    return text === '' ? 'blank' : LINE.parse(JSON.parse(text));
  } catch {
    return 'bad';
  }
}

/** Trouble with the file is a warning, since it only makes a later run repeat work. */
export class OutputLog {
  private readonly path: string;
  /** The last line for each output. */
  private lines = new Map<string, LogLine>();
  private readonly parsed = new Map<string, ReturnType<typeof parseLine>>();
  private readAt: Stats | undefined;
  private readonly warnings = new Set<string>();

  /** `folder` ends in a separator. */
  constructor(
    private readonly folder: string,
    private readonly onWarning: (warning: Message) => void,
  ) {
    this.path = folder + LOG_NAME;
  }

  /** Takes in what any run has added since the last call. */
  async refresh(): Promise<void> {
    const stats = statIfThere(this.path);
    if (this.readAt && isUnchanged(this.readAt, stats)) return;
    this.readAt = stats;
    this.lines = new Map();
    if (stats && stats.size > SIZE_LIMIT) {
      this.warn(message('outputLogTooLarge', { path: this.path }));
      return;
    }
    try {
      if (!this.isPlainFile()) return;
      const bytes = await withFile(this.path, constants.O_RDONLY | PLAIN_FILE, (file) => file.readFile());
      this.takeIn(linesOf(bytes));
    } catch (error) {
      if (systemErrorCode(error) !== 'ENOENT')
        this.warn(asMessage(explainSystemError(message('readFile', { path: this.path }), error)));
    }
  }

  /** The line for an output, if the file is still the one that was written. */
  lineFor(output: string): LogLine | undefined {
    const line = this.lines.get(output);
    const stats = line && statIfThere(this.folder + output);
    if (!line || !stats?.isFile()) return undefined;
    return stats.size === line.size && Math.abs(stats.mtimeMs - line.modified) < TIME_STEP_MS
      ? line
      : undefined;
  }

  finishedOutputsOf(source: Source): string[] {
    return [...this.lines.values()]
      .filter(({ input }) => input.path === source.path && isSameSource(input, source))
      .filter(({ output }) => this.lineFor(output)?.finished)
      .map(({ output }) => output);
  }

  async add(line: Omit<LogLine, 'version'>): Promise<void> {
    const text = JSON.stringify({ version: 1, ...line });
    await this.refresh();
    // A nightly retry must not make the file grow.
    if (JSON.stringify(this.lines.get(line.output)) === text) return;
    const flags = constants.O_RDWR | constants.O_APPEND | constants.O_CREAT | PLAIN_FILE;
    try {
      if (!this.isPlainFile()) return;
      await withFile(this.path, flags, async (file) => {
        const { size } = await file.stat();
        const encoding = encodingOf((await file.read(Buffer.alloc(2), 0, 2, 0)).buffer);
        const newline = encoded('\n', encoding);
        const at = Math.max(0, size - newline.length);
        const { buffer: end } = await file.read(Buffer.alloc(newline.length), 0, newline.length, at);
        // A kill or an editor may have left the last line without its end.
        const start = size === 0 || end.equals(newline) ? '' : '\n';
        await file.writeFile(encoded(`${start}${text}\n`, encoding));
        await file.sync();
      });
    } catch (error) {
      this.warn(asMessage(explainSystemError(message('writeFile', { path: this.path }), error)));
    }
  }

  private isPlainFile(): boolean {
    const isPlain = lstatSync(this.path, { throwIfNoEntry: false })?.isFile() ?? true;
    if (!isPlain) this.warn(message('outputLogNotFile', { path: this.path }));
    return isPlain;
  }

  private takeIn(texts: string[]): void {
    let firstBad: number | undefined;
    for (const [index, text] of texts.entries()) {
      const line = this.parsed.get(text) ?? parseLine(text);
      this.parsed.set(text, line);
      if (line === 'bad') firstBad ??= index + 1;
      else if (line !== 'blank') this.lines.set(line.output, line);
    }
    if (firstBad !== undefined)
      this.warn(message('outputLogLineIgnored', { line: firstBad, path: this.path }));
  }

  private warn(warning: Message): void {
    if (!this.warnings.has(String(warning))) this.onWarning(warning);
    this.warnings.add(String(warning));
  }
}
