import { message } from '../messages/message.js';
import { UsageError } from './errors.js';

/** Reads HOST:PORT. Only loopback is allowed, since dird never shares a card over a network. */
export function parseLoopbackAddress(address: string): { host: string; port: number } {
  const match = /^(?:\[(.+)\]|([^:]*)):(\d{1,5})$/.exec(address.trim());
  if (!match || Number(match[3]) > 0xffff) throw new UsageError(message('addressNotHostPort', { address }));
  const host = (match[1] || match[2]).toLowerCase().replace(/^localhost$/, '127.0.0.1');
  if (host !== '::1' && !/^127(\.(25[0-5]|2[0-4]\d|1?\d?\d)){3}$/.test(host)) {
    throw new UsageError(message('addressNotLoopback', { address }));
  }
  return { host, port: Number(match[3]) };
}
