import type { Failure } from '../../page-data.js';
import { mpegts } from './library.js';

// eslint-disable-next-line @typescript-eslint/no-deprecated -- The declarations take these for absent, and they are not.
const { BaseLoader, LoaderErrors, LoaderStatus } = mpegts;

/**
 * Fetches for mpegts.js. Its own loader drops the server's explanation, and in Chrome hangs up only when more data
 * comes, which would leave a transcoder running behind a paused recording.
 */
export class Loader extends BaseLoader {
  private readonly closing = new AbortController();

  constructor() {
    super('dird');
  }

  override open({ url }: { url: string }): void {
    this._status = LoaderStatus.kConnecting;
    this.read(url).catch(() => this.fail(''));
  }

  override abort(): void {
    this.closing.abort();
    this._status = LoaderStatus.kComplete;
  }

  override destroy(): void {
    this.abort();
    super.destroy();
  }

  private async read(url: string): Promise<void> {
    const response = await fetch(url, { signal: this.closing.signal });
    if (!response.ok || !response.body) {
      this.fail(((await response.json()) as Failure).message);
      return;
    }
    this._status = LoaderStatus.kBuffering;
    const reader = response.body.getReader();
    let length = 0;
    for (let part = await reader.read(); !part.done; part = await reader.read()) {
      const start = length;
      length += part.value.length;
      this.onDataArrival(part.value.slice().buffer, start, length);
    }
    this._status = LoaderStatus.kComplete;
    this.onComplete(0, length - 1);
  }

  private fail(msg: string): void {
    if (this.closing.signal.aborted) return;
    this._status = LoaderStatus.kError;
    // The declaration asks for the table of errors, where the library wants one of them.
    this.onError(LoaderErrors.EXCEPTION as never, { code: -1, msg });
  }
}
