/** The page can spend money, so no other site may reach it through the user's browser. */
import type { IncomingMessage } from 'node:http';
import { message, type Message } from '../../messages/message.js';

export const SECURITY_HEADERS = {
  'content-security-policy':
    "default-src 'self'; img-src 'self' data: blob:; media-src 'self' blob:; worker-src 'self' blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'cross-origin-resource-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'cache-control': 'no-store',
};

export const isReading = (method: string | undefined): boolean => method === 'GET' || method === 'HEAD';

/** Why a request is refused, or undefined. */
export function objectionTo(
  { method, url, headers, socket }: IncomingMessage,
  token: string,
): Message | undefined {
  const { host = '', origin, 'sec-fetch-site': site = 'none' } = headers;
  // A foreign name that points at loopback would make this page a part of that site.
  const [, port = '80'] = /^(?:127\.0\.0\.1|localhost)(?::(\d+))?$/i.exec(host) ?? ['', ''];
  if (port !== String(socket.localPort)) return message('foreignHost');
  const isLinkToPage = url === '/' && headers['sec-fetch-mode'] === 'navigate';
  if (
    (origin ?? `http://${host}`) !== `http://${host}` ||
    (site !== 'none' && site !== 'same-origin' && !isLinkToPage)
  )
    return message('foreignSite');
  if (!isReading(method) && (origin === undefined || headers['x-dird-token'] !== token))
    return message('changeNotFromPage');
  return undefined;
}
