/**
 * Data goes to stdout, and all else to stderr. Every line is made safe, since it may quote a stream or a card.
 * A message is put into the user's language. A string is printed as it is.
 */
import { writeSync } from 'node:fs';
import { systemClock } from '../util/clock.js';
import { explainSystemError, systemErrorCode, type DirdError } from '../util/errors.js';
import { isTerminal } from '../io/input.js';
import { FULL_PIPE_RETRY_MS } from '../io/descriptor-writer.js';
import { printable, printableLines } from '../util/text.js';
import { message, type Message } from '../messages/message.js';
import { isUnderNohup } from './hang-up.js';
import { inLocale } from './locale/locale.js';

export const ExitCode = { done: 0, failed: 1, usage: 2, stillScrambled: 3, damaged: 4 } as const;

/** A log file gets a progress line this often; a terminal has one line that is rewritten. */
const LOGGED_PROGRESS_MS = 10_000;
const CLEAR_LINE = '\r\x1b[K';

let programName = 'dird';
let hasProgressLine = false;
let lastLoggedProgress = 0;
let isStdoutBroken = false;
let onStdoutFailure: ((error: DirdError) => void) | undefined;

/** The name with which warnings start. */
export function setProgramName(name: string): void {
  programName = name;
}

/** The listener hears of the first failure. Printing never throws, since it is also done in callbacks. */
export function watchStandardOutput(listener: (error: DirdError) => void): void {
  onStdoutFailure = listener;
}

function giveUpStandardOutput(error: unknown): void {
  isStdoutBroken = true;
  // A reader such as `head` may go away once it has what it wants.
  if (systemErrorCode(error) !== 'EPIPE')
    onStdoutFailure?.(explainSystemError(message('writeStandardOutput'), error));
}

/**
 * Writes straight to the descriptor, and blocks until it is done. Node's own streams are slow to load, and make a pipe
 * non-blocking, which would slow a stream that we write there ourselves. Only a Windows console needs them.
 */
function write(name: 'stdout' | 'stderr', text: string): void {
  const fd = name === 'stdout' ? 1 : 2;
  if (fd === 1 && isStdoutBroken) return;
  if (process.platform === 'win32' && isTerminal(fd)) return void process[name].write(text);
  for (let rest = Buffer.from(text); rest.length > 0;) {
    try {
      rest = rest.subarray(writeSync(fd, rest));
    } catch (error) {
      if (systemErrorCode(error) !== 'EAGAIN') {
        if (fd === 1) giveUpStandardOutput(error);
        return;
      }
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, FULL_PIPE_RETRY_MS);
    }
  }
}

function shown(lines: (string | Message)[]): string {
  return lines.map((line) => `${printable(inLocale(line))}\n`).join('');
}

export function print(...lines: (string | Message)[]): void {
  write('stdout', shown(lines));
}

/** For a document that is written piece by piece. Returns whether anybody is still reading. */
export function printPiece(text: string): boolean {
  write('stdout', printableLines(text));
  return !isStdoutBroken;
}

export function toJson(value: unknown): string {
  // JSON escapes C0 controls itself; its own newlines are the only ones left.
  return `${printableLines(JSON.stringify(value, undefined, 2))}\n`;
}

export function printJson(value: unknown): void {
  write('stdout', toJson(value));
}

export function say(...lines: (string | Message)[]): void {
  write('stderr', (hasProgressLine ? CLEAR_LINE : '') + shown(lines));
  hasProgressLine = false;
}

export function warn(text: Message): void {
  say(message('warning', { program: programName, text }));
}

/** `isLogged` is false for work without an end, whose progress would fill a log. */
export function showProgress(line: string | Message, isLogged: boolean): void {
  if (isTerminal(2)) {
    write('stderr', CLEAR_LINE + printable(inLocale(line)));
    hasProgressLine = true;
  } else if (isLogged && systemClock.now() - lastLoggedProgress >= LOGGED_PROGRESS_MS) {
    lastLoggedProgress = systemClock.now();
    say(line);
  }
}

export function megabytes(bytes: number): string {
  return `${(bytes / 1e6).toFixed(1)} MB`;
}

/**
 * Aborts at the first SIGINT, SIGTERM or SIGHUP. A later SIGINT or SIGTERM ends the process at once. A later SIGHUP
 * does not, since one closed terminal brings two: from the shell and from the kernel.
 */
export function stopSignal(): AbortSignal {
  const controller = new AbortController();
  const stop = (): void => {
    // Not at once: the file locks' own listener ends the process if it finds itself alone.
    setImmediate(() => process.off('SIGINT', stop).off('SIGTERM', stop));
    controller.abort();
  };
  process.on('SIGINT', stop).on('SIGTERM', stop);
  process.on('SIGHUP', () => {
    if (!isUnderNohup()) stop();
  });
  return controller.signal;
}
