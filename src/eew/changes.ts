import type { Reading } from './frame-reader.js';

/** What differs between frames that say the same. */
const INCIDENTAL = ['line', 'frame', 'bitOffset', 'time', 'correctedBits'];

/** Tells news from repeats. A warning takes turns between pages, so each page is compared with its own last frame. */
export class Changes {
  private readonly pages = new Map<string, string>();
  private readonly errors = new Set<string>();

  isNew(frame: Reading): boolean {
    if (frame.kind === 'error') return !this.errors.has(frame.error) && Boolean(this.errors.add(frame.error));
    this.errors.clear();
    const page = 'index' in frame ? `quake ${frame.index}` : frame.kind;
    const content = JSON.stringify(Object.entries(frame).filter(([key]) => !INCIDENTAL.includes(key)));
    const isNew = this.pages.get(page) !== content;
    // After a quiet spell even the same warning is news, and so is the quiet after a warning.
    if (frame.kind === 'none') this.pages.clear();
    else this.pages.delete('none');
    this.pages.set(page, content);
    return isNew;
  }
}
