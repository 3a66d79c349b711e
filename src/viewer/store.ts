import { mkdir } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join } from 'node:path';
import { attempt } from '../util/errors.js';
import { SerialQueue } from '../util/serial-queue.js';
import { holdStateFile, type HeldFile } from '../config/state-file.js';
import { message } from '../messages/message.js';
import { newState, savedState, type SavedState } from './saved-state.js';

/** The state file that `dird watch` uses without `--state`. It is in the user's state folder. */
export function defaultStatePath(): string {
  const { XDG_STATE_HOME = '', LOCALAPPDATA = '' } = process.env;
  const folder = [XDG_STATE_HOME, LOCALAPPDATA].find(isAbsolute) ?? join(homedir(), '.local', 'state');
  return join(folder, 'dird', 'viewer.json');
}

/** The viewer's state, in memory or in a file that it holds alone. */
export class Store {
  private readonly queue = new SerialQueue();

  private constructor(
    /** Read it freely; change it only through `update`. */
    public state: SavedState,
    private readonly file?: HeldFile<SavedState>,
  ) {}

  static async open(path?: string): Promise<Store> {
    if (path === undefined) return new Store(newState());
    await attempt(message('openFile', { path }), () =>
      mkdir(dirname(path), { recursive: true, mode: 0o700 }),
    );
    const advice = message('mendViewerState');
    const { state, file } = await holdStateFile(path, savedState, advice, '--state');
    return new Store(state ?? newState(), file);
  }

  /** The change counts only once it is on the disk. Rejects where another process has, or has changed, the file. */
  update(change: (state: SavedState) => void): Promise<void> {
    return this.queue.run(async () => {
      const state = structuredClone(this.state);
      change(state);
      await this.file?.write(state);
      this.state = state;
    });
  }

  close(): Promise<void> {
    return this.queue.run(async () => this.file?.unlock());
  }
}
