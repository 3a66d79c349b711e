/** The body of an http: or https: URL. `dird-b25` loads this apart from its bundle, so failures are plain errors. */
import { request as httpRequest, STATUS_CODES, type IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import { unescape } from 'node:querystring';
import { messageOf, systemErrorCode } from '../util/errors.js';

const REDIRECT_LIMIT = 10;
const REDIRECTS = [301, 302, 303, 307, 308];
/** A server takes some seconds to start a tuner. */
const DEFAULT_PATIENCE_SECONDS = 30;
const LONGEST_PATIENCE_SECONDS = 86_400;

function patienceSeconds(): number {
  const typed = process.env.DIRD_URL_TIMEOUT?.trim() ?? '';
  const seconds = typed === '' ? DEFAULT_PATIENCE_SECONDS : Number(typed);
  if (seconds > 0 && seconds <= LONGEST_PATIENCE_SECONDS) return seconds;
  throw new Error(`DIRD_URL_TIMEOUT is "${typed}". Give a number of seconds above 0, up to 86400.`);
}

function refusal(name: string, code: number): string {
  // Not the server's own words, which could repeat the password.
  const status = `${code} ${STATUS_CODES[code] ?? ''}`.trim();
  if (code === 401 || code === 403)
    return `Cannot read ${name}: the server answered ${status}. Check the user and password in the URL, and that the server allows this computer.`;
  if (code === 404)
    return `Cannot read ${name}: the server answered ${status}. Check the URL; Mirakurun lists what it has at /api/channels and /api/services.`;
  if (code === 503)
    return `Cannot read ${name}: the server answered ${status}. With Mirakurun, no tuner is free; try again later.`;
  return `Cannot read ${name}: the server answered ${status}. Check the URL and the server's log.`;
}

function unreachable(name: string, error: unknown): string {
  const code = systemErrorCode(error) ?? '';
  if (code === 'ECONNREFUSED')
    return `Cannot read ${name}: nothing is listening there. Check the port, and start the server.`;
  if (code === 'ENOTFOUND' || code === 'EAI_AGAIN')
    return `Cannot read ${name}: the host is not known. Check its name.`;
  if (code === 'ECONNRESET')
    return `Cannot read ${name}: the server closed the connection without an answer. Check its log.`;
  if (/CERT|VERIFY|SIGNATURE/.test(code))
    return `Cannot read ${name}: its certificate is not trusted (${code}). If it is your own, name its file in NODE_EXTRA_CA_CERTS.`;
  if (/^(HPE_|EPROTO|ERR_SSL)/.test(code))
    return `Cannot read ${name}: the server speaks another protocol. Check the port, and whether it is http: or https:.`;
  return `Cannot read ${name}: the server cannot be reached (${code || messageOf(error)}). Check the address and the network.`;
}

async function get(url: URL, name: string, seconds: number, signal?: AbortSignal): Promise<IncomingMessage> {
  const request = url.protocol === 'https:' ? (await import('node:https')).request : httpRequest;
  // Node would fail on a password with a bare % in it.
  const auth = url.username || url.password ? unescape(`${url.username}:${url.password}`) : undefined;
  const bare = Object.assign(new URL(url), { username: '', password: '' });
  const headers = { 'User-Agent': 'dird', 'Accept-Encoding': 'identity' };
  const asking = request(bare, { agent: false, auth, headers });
  let fail: (message: string) => void = () => undefined;
  const stop = (): void => fail(`Stopped before ${name} had answered.`);
  const timer = setTimeout(
    () =>
      fail(
        `Cannot read ${name}: no answer came in ${seconds} s. Check the server, or give more seconds in DIRD_URL_TIMEOUT.`,
      ),
    seconds * 1000,
  );
  return new Promise<IncomingMessage>((resolve, reject) => {
    let isAnswered = false;
    fail = (message) => {
      if (isAnswered) return;
      reject(new Error(message));
      asking.destroy();
    };
    asking.on('error', (error) => fail(unreachable(name, error)));
    asking.on('close', () => fail(unreachable(name, Object.assign(new Error(), { code: 'ECONNRESET' }))));
    asking.on('response', (response) => {
      isAnswered = true;
      // A cut shows in `complete`.
      resolve(response.on('error', () => undefined));
    });
    signal?.addEventListener('abort', stop);
    if (signal?.aborted) stop();
    else asking.end();
  }).finally(() => {
    clearTimeout(timer);
    signal?.removeEventListener('abort', stop);
  });
}

/** Node reads a header as Latin-1. Servers send raw UTF-8 or Shift_JIS there, and expect the same bytes back. */
function percentEncoded(header: string): string {
  return header.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);
}

/** The password goes on only to the same server. */
function redirected(from: URL, location: string, name: string): URL {
  const to = URL.canParse(location, from.href) ? new URL(location, from) : undefined;
  if (to?.protocol !== 'http:' && to?.protocol !== 'https:')
    throw new Error(`Cannot read ${name}: it redirects to what is no http: or https: URL. Check the server.`);
  if (from.protocol === 'https:' && to.protocol === 'http:')
    throw new Error(
      `Cannot read ${name}: it redirects from https: to ${to.origin}, which is not encrypted. Give the http: URL itself if you trust it.`,
    );
  const isSameServer = to.origin === from.origin || (to.host === from.host && to.port === '');
  if (isSameServer && !to.username) Object.assign(to, { username: from.username, password: from.password });
  return to;
}

/** libuv reports a reset that comes together with data as a plain end. The socket then has no peer any more. */
function onReset(socket: Socket, listener: () => void): void {
  socket.prependListener('error', listener).prependListener('end', () => {
    if (socket.remoteAddress === undefined) listener();
  });
}

export class Download {
  /** Undefined for a live stream, which has no Content-Length. */
  readonly size: number | undefined;
  /** The ETag, or else Last-Modified, as the server wrote it. */
  readonly validator: string | undefined;
  /** Why the body ended before its end, if it did. */
  cut: string | undefined;
  private isStopped = false;
  private isReset = false;
  private wake: () => void = () => undefined;

  private constructor(
    private readonly response: IncomingMessage,
    private readonly name: string,
    private readonly seconds: number,
  ) {
    const length = response.headers['content-length'];
    this.size = length === undefined ? undefined : Number(length);
    this.validator = [response.headers.etag, response.headers['last-modified']].find(Boolean);
    // Without a length or chunks, the end of the connection ends the body, and Node calls it complete even at a reset.
    if (length === undefined && !/chunked\s*$/i.test(response.headers['transfer-encoding'] ?? ''))
      onReset(response.socket, () => (this.isReset = true));
    response.on('readable', () => this.wake()).on('close', () => this.wake());
  }

  /** `name` stands for the URL in messages. */
  static async start(typed: string, name: string, signal?: AbortSignal): Promise<Download> {
    if (!URL.canParse(typed))
      throw new Error(`${name} is not a valid URL. In a password, write / as %2F, ? as %3F and # as %23.`);
    const seconds = patienceSeconds();
    for (let url = new URL(typed), redirects = 0; redirects <= REDIRECT_LIMIT; redirects++) {
      const response = await get(url, name, seconds, signal);
      const { statusCode = 0, headers } = response;
      const isPlain = /^(identity)?$/i.test(headers['content-encoding'] ?? '');
      if (statusCode === 200 && isPlain) return new Download(response, name, seconds);
      response.destroy();
      if (statusCode === 200)
        throw new Error(`Cannot read ${name}: the server compresses it. Turn that off for recordings.`);
      if (!REDIRECTS.includes(statusCode) || headers.location === undefined)
        throw new Error(refusal(name, statusCode));
      url = redirected(url, percentEncoded(headers.location), name);
    }
    throw new Error(`Cannot read ${name}: it redirects more than ${REDIRECT_LIMIT} times. Check the server.`);
  }

  /** Not the response's own iterator, which at a cut throws away what it still holds. */
  async *chunks(): AsyncGenerator<Buffer> {
    const { response, name, seconds } = this;
    for (let bytes = 0; !this.isStopped;) {
      const chunk = response.read() as Buffer | null;
      if (chunk) {
        bytes += chunk.length;
        yield chunk;
        continue;
      }
      if (response.complete && !this.isReset) return;
      if (!this.isReset && !response.destroyed && (await this.hasNews())) continue;
      const megabytes = (bytes / 1e6).toFixed(1);
      this.cut =
        this.isReset || response.destroyed
          ? `The connection to ${name} was cut after ${megabytes} MB. Check the server and the network.`
          : `${name} stalled for ${seconds} s after ${megabytes} MB. Check the server, or give more seconds in DIRD_URL_TIMEOUT.`;
      this.stop();
    }
  }

  stop(): void {
    this.isStopped = true;
    this.response.destroy();
    this.wake();
  }

  /** Only time spent waiting here counts as a stall, and not that of a slow card or disk. */
  private hasNews(): Promise<boolean> {
    return new Promise((resolve) => {
      // What came while this process was suspended is read first.
      const timer = setTimeout(() => setImmediate(resolve, false), this.seconds * 1000);
      this.wake = () => {
        clearTimeout(timer);
        resolve(true);
      };
    });
  }
}
