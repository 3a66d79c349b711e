/** The body of an http: or https: URL. */
import { request as httpRequest, STATUS_CODES, type IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import { unescape } from 'node:querystring';
import { message, type Message } from '../messages/message.js';
import { DirdError, StoppedError, messageOf, systemErrorCode } from '../util/errors.js';

const REDIRECT_LIMIT = 10;
const REDIRECTS = [301, 302, 303, 307, 308];
/** A server takes some seconds to start a tuner. */
const DEFAULT_TIMEOUT_SECONDS = 30;
const LONGEST_TIMEOUT_SECONDS = 86_400;

function timeoutSeconds(): number {
  const typed = process.env.DIRD_URL_TIMEOUT?.trim() ?? '';
  const seconds = typed === '' ? DEFAULT_TIMEOUT_SECONDS : Number(typed);
  if (seconds > 0 && seconds <= LONGEST_TIMEOUT_SECONDS) return seconds;
  throw new DirdError(message('badUrlTimeout', { typed }));
}

function refusal(name: string | Message, code: number): Message {
  // The server's own status text is not shown, since it could repeat the password.
  const status = `${code} ${STATUS_CODES[code] ?? ''}`.trim();
  if (code === 401 || code === 403) return message('urlForbidden', { name, status });
  if (code === 404) return message('urlNotFound', { name, status });
  if (code === 503) return message('urlUnavailable', { name, status });
  return message('urlRefused', { name, status });
}

function whyUnreachable(name: string | Message, error: unknown): Message {
  const code = systemErrorCode(error) ?? '';
  if (code === 'ECONNREFUSED') return message('urlNotListening', { name });
  if (code === 'ENOTFOUND' || code === 'EAI_AGAIN') return message('urlHostUnknown', { name });
  if (code === 'ECONNRESET') return message('urlClosedWithoutAnswer', { name });
  if (/CERT|VERIFY|SIGNATURE/.test(code)) return message('urlCertificateUntrusted', { name, code });
  if (/^(HPE_|EPROTO|ERR_SSL)/.test(code)) return message('urlOtherProtocol', { name });
  return message('urlUnreachable', { name, cause: code || messageOf(error) });
}

async function get(
  url: URL,
  name: string | Message,
  seconds: number,
  signal?: AbortSignal,
): Promise<IncomingMessage> {
  const request = url.protocol === 'https:' ? (await import('node:https')).request : httpRequest;
  // Node would fail on a password with a bare % in it.
  const auth = url.username || url.password ? unescape(`${url.username}:${url.password}`) : undefined;
  const bare = Object.assign(new URL(url), { username: '', password: '' });
  const headers = { 'User-Agent': 'dird', 'Accept-Encoding': 'identity' };
  const outgoing = request(bare, { agent: false, auth, headers });
  let fail: (error: DirdError) => void = () => undefined;
  const stop = (): void => fail(new StoppedError(message('stoppedBeforeAnswer', { name })));
  const timer = setTimeout(
    () => fail(new DirdError(message('urlTimedOut', { name, seconds }))),
    seconds * 1000,
  );
  return new Promise<IncomingMessage>((resolve, reject) => {
    let isAnswered = false;
    fail = (error) => {
      if (isAnswered) return;
      reject(error);
      outgoing.destroy();
    };
    outgoing.on('error', (error) => fail(new DirdError(whyUnreachable(name, error), { cause: error })));
    outgoing.on('close', () => fail(new DirdError(message('urlClosedWithoutAnswer', { name }))));
    outgoing.on('response', (response) => {
      isAnswered = true;
      // A cut connection is noticed later, by `response.complete`.
      resolve(response.on('error', () => undefined));
    });
    signal?.addEventListener('abort', stop);
    if (signal?.aborted) stop();
    else outgoing.end();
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
function redirected(from: URL, location: string, name: string | Message): URL {
  const to = URL.canParse(location, from.href) ? new URL(location, from) : undefined;
  if (to?.protocol !== 'http:' && to?.protocol !== 'https:')
    throw new DirdError(message('urlBadRedirect', { name }));
  if (from.protocol === 'https:' && to.protocol === 'http:')
    throw new DirdError(message('urlInsecureRedirect', { name, origin: to.origin }));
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
  cut: Message | undefined;
  private isStopped = false;
  private isReset = false;
  private wake: () => void = () => undefined;

  private constructor(
    private readonly response: IncomingMessage,
    private readonly name: string | Message,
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
  static async start(typed: string, name: string | Message, signal?: AbortSignal): Promise<Download> {
    if (!URL.canParse(typed)) throw new DirdError(message('urlInvalid', { name }));
    const seconds = timeoutSeconds();
    for (let url = new URL(typed), redirects = 0; redirects <= REDIRECT_LIMIT; redirects++) {
      const response = await get(url, name, seconds, signal);
      const { statusCode = 0, headers } = response;
      const isPlain = /^(identity)?$/i.test(headers['content-encoding'] ?? '');
      if (statusCode === 200 && isPlain) return new Download(response, name, seconds);
      response.destroy();
      if (statusCode === 200) throw new DirdError(message('urlCompressed', { name }));
      if (!REDIRECTS.includes(statusCode) || headers.location === undefined)
        throw new DirdError(refusal(name, statusCode));
      url = redirected(url, percentEncoded(headers.location), name);
    }
    throw new DirdError(message('urlTooManyRedirects', { name, limit: REDIRECT_LIMIT }));
  }

  /** The body. The response's own iterator is not used, since at a cut it throws away what it still holds. */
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
      if (!this.isReset && !response.destroyed && (await this.hasMoreInTime())) continue;
      const megabytes = (bytes / 1e6).toFixed(1);
      this.cut =
        this.isReset || response.destroyed
          ? message('connectionCut', { name, megabytes })
          : message('connectionStalled', { name, seconds, megabytes });
      this.stop();
    }
  }

  stop(): void {
    this.isStopped = true;
    this.response.destroy();
    this.wake();
  }

  /** Waits for the server. Only this wait counts as a stall, and not the time that a slow card or disk takes. */
  private hasMoreInTime(): Promise<boolean> {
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
