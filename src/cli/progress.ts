import { inLocale } from './locale/locale.js';
import { message } from '../messages/message.js';
import { systemClock, type Clock } from '../util/clock.js';
import { isTerminal } from '../io/input.js';
import type { ProgressDisplay } from '../io/job.js';
import { shownPath, STANDARD_STREAM } from '../io/paths.js';
import { formatDuration, printable } from '../util/text.js';
import { megabytes, say, showProgress } from './terminal.js';

const SHOWN_EVERY_MS = 250;
/** The speed is averaged over this many updates of the line, so it follows a disk that slows down. */
const SPEED_SAMPLES = 20;
const LEAST_NAME_COLUMNS = 16;

/** All but ASCII and half-width kana count as wide, since Japanese terminals draw even "…" and "①" so. */
const columnsOf = (text: string): number => text.length + text.replace(/[ -~\uff61-\uff9f]/g, '').length;

/** Cuts a name to `columns`. Its end is kept, since that is where the names of recordings differ. */
function shortened(text: string, columns: number): string {
  if (columnsOf(text) <= columns) return text;
  let end = '';
  for (const character of Array.from(text).reverse()) {
    if (columnsOf(character + end) > columns - 3) break;
    end = character + end;
  }
  return '...'.slice(0, Math.max(0, columns)) + end;
}

/** Where progress is shown. */
export interface ProgressScreen {
  columns(): number;
  show(line: string, isLogged: boolean): void;
}

const standardError: ProgressScreen = {
  // A terminal that nobody has sized says 0.
  columns: () => (isTerminal(2) ? process.stderr.columns || 80 : Infinity),
  show: showProgress,
};

/** One line with the file, the speed and the time left, for that file and for all. */
export class Progress implements ProgressDisplay {
  private readonly sizes: Map<string, number | undefined>;
  private current = { path: '', number: 0, bytes: 0 };
  /** The bytes read from earlier files. A file that is passed over adds none, and so does not raise the speed. */
  private earlierBytes = 0;
  private readonly begun = new Set<string>();
  private readonly samples: { time: number; bytes: number }[];

  /** Without a list of `files`, each input is shown on its own. */
  constructor(
    private readonly files: readonly { path: string; size?: number }[] = [],
    private readonly screen = standardError,
    private readonly clock: Clock = systemClock,
  ) {
    this.sizes = new Map(files.map(({ path, size }) => [path, size]));
    this.samples = [{ time: clock.now(), bytes: 0 }];
  }

  /** Call it for every file, also one that is passed over, and again for a second pass. */
  begin(path: string): void {
    if (this.files.length === 0) this.sizes.clear();
    this.earlierBytes += this.current.bytes;
    this.current = { path, number: this.begun.add(path).size, bytes: 0 };
  }

  /** Cheap enough to call for every read. `size` is for a file whose size showed only when it was opened. */
  update(bytesOfThisFile: number, size?: number): void {
    const { current, samples } = this;
    current.bytes = bytesOfThisFile;
    if (size !== undefined) this.sizes.set(current.path, size);
    const now = { time: this.clock.now(), bytes: this.earlierBytes + bytesOfThisFile };
    if (now.time - samples[samples.length - 1].time < SHOWN_EVERY_MS) return;
    const speed = (1000 * (now.bytes - samples[0].bytes)) / (now.time - samples[0].time);
    if (samples.push(now) > SPEED_SAMPLES) samples.shift();
    this.screen.show(this.line(speed), this.sizes.get(current.path) !== undefined);
  }

  /** Takes the line away. */
  end(): void {
    say();
  }

  private line(speed: number): string {
    const { path, number, bytes } = this.current;
    const size = this.sizes.get(path);
    const left = Math.max(0, (size ?? 0) - bytes);
    const parts = [
      ...(size ? [`${Math.floor((100 * (size - left)) / size)}%`] : []),
      size
        ? inLocale(message('progressOf', { done: megabytes(bytes), total: megabytes(size) }))
        : megabytes(bytes),
      `${megabytes(speed)}/s`,
    ];
    if (size && speed > 0) {
      const later = [...this.sizes].filter(([other]) => !this.begun.has(other));
      const leftInAll = later.reduce((sum, [, other]) => sum + (other ?? NaN), left);
      parts.push(inLocale(message('progressLeft', { duration: formatDuration(left / speed) })));
      if (later.length > 0 && leftInAll >= 0)
        parts.push(inLocale(message('progressLeftInAll', { duration: formatDuration(leftInAll / speed) })));
    }
    const count = this.sizes.size > 1 ? `[${number}/${this.sizes.size}] ` : '';
    const name = path === STANDARD_STREAM ? '' : printable(shownPath(path));
    // A line that reached the last column would wrap, and could not be rewritten.
    const columns = this.screen.columns() - 1;
    const room = (): number => columns - columnsOf(`${count}  ${parts.join('  ')}`);
    if (size && room() < Math.min(LEAST_NAME_COLUMNS, columnsOf(name))) parts.splice(1, 1);
    const head = count + shortened(name, room());
    let line = [head, ...parts].join('  ').trimStart();
    while (columnsOf(line) > Math.max(0, columns)) line = line.slice(0, -1);
    return line;
  }
}
