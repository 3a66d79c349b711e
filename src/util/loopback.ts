import { UsageError } from './errors.js';

/** Reads HOST:PORT. Only loopback is allowed, since dird never shares a card over a network. */
export function parseLoopbackAddress(address: string): { host: string; port: number } {
  const match = /^(?:\[(.+)\]|([^:]*)):(\d{1,5})$/.exec(address.trim());
  if (!match || Number(match[3]) > 0xffff)
    throw new UsageError(`"${address}" is not HOST:PORT. Give one such as 127.0.0.1:35963.`);
  const host = (match[1] || match[2]).toLowerCase().replace(/^localhost$/, '127.0.0.1');
  if (host !== '::1' && !/^127(\.(25[0-5]|2[0-4]\d|1?\d?\d)){3}$/.test(host)) {
    throw new UsageError(
      `"${address}" is not on this machine, and dird never shares a card over a network. Use 127.0.0.1.`,
    );
  }
  return { host, port: Number(match[3]) };
}
