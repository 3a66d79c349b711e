import { mkdir, readFile, stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join } from 'node:path';
import { DirdError, attempt, systemErrorCode } from '../base/errors.js';
import { writeWholeFile } from '../base/output.js';
import { SerialQueue } from '../base/serial-queue.js';
import { validate } from '../documents/document.js';
import { decodeText } from '../documents/text-file.js';
import { newState, savedState, type SavedState } from './saved-state.js';

const FILE_LIMIT = 16 << 20;
/** The lock of a killed process is taken over after this long, which the retries outlast. */
const LOCK = { stale: 3000, retries: { retries: 18, factor: 1, minTimeout: 250 }, realpath: false };

/** In the user's state folder. */
export function defaultStatePath(): string {
  const { XDG_STATE_HOME = '', LOCALAPPDATA = '' } = process.env;
  const folder = [XDG_STATE_HOME, LOCALAPPDATA].find(isAbsolute) ?? join(homedir(), '.local', 'state');
  return join(folder, 'dird', 'viewer.json');
}

async function load(path: string): Promise<SavedState> {
  const stats = await stat(path).catch((error: unknown) => {
    if (systemErrorCode(error) !== 'ENOENT') throw error;
  });
  if (!stats) return newState();
  const advice = 'Mend it, or move it away to start afresh.';
  if (stats.size > FILE_LIMIT) throw new DirdError(`"${path}" is over 16 MiB. ${advice}`);
  const text = decodeText(await readFile(path), path);
  let content: unknown;
  try {
    content = JSON.parse(text);
  } catch (cause) {
    throw new DirdError(`"${path}" is not JSON. ${advice}`, { cause });
  }
  return validate(savedState, content, () => path);
}

/** The viewer's state, in memory or in a file that it holds alone. */
export class Store {
  private readonly queue = new SerialQueue();

  private constructor(
    /** Read it freely; change it only through `update`. */
    public state: SavedState,
    private readonly file?: { path: string; unlock: () => Promise<void> },
  ) {}

  static async open(path?: string): Promise<Store> {
    if (path === undefined) return new Store(newState());
    return attempt(`open "${path}"`, async () => {
      await mkdir(dirname(path), { recursive: true, mode: 0o700 });
      const { default: lockfile } = await import('proper-lockfile');
      const unlock = await lockfile
        .lock(path, { ...LOCK, onCompromised: () => undefined })
        .catch((error: unknown) => {
          throw systemErrorCode(error) === 'ELOCKED'
            ? new DirdError(`Another dird is using "${path}". Stop it, or give this one its own --state.`)
            : error;
        });
      try {
        return new Store(await load(path), { path, unlock });
      } catch (error) {
        await unlock();
        throw error;
      }
    });
  }

  /** The change counts only once it is on the disk. */
  update(change: (state: SavedState) => void): Promise<void> {
    return this.queue.run(async () => {
      const state = structuredClone(this.state);
      change(state);
      if (this.file)
        await writeWholeFile(this.file.path, `${JSON.stringify(state, undefined, 2)}\n`, { durable: true });
      this.state = state;
    });
  }

  close(): Promise<void> {
    return this.queue.run(async () => this.file?.unlock().catch(() => undefined));
  }
}
