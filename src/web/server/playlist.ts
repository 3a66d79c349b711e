import type { ServiceStatus } from '../../viewer/status.js';

/** An extended M3U list. A name stays on its line, so that a broadcast cannot add an entry or an option. */
export function playlistOf(services: Pick<ServiceStatus, 'serviceId' | 'name'>[], origin: string): string {
  const entries = services.flatMap(({ serviceId, name }) => [
    `#EXTINF:-1,${name.replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, ' ').trim() || serviceId}`,
    `${origin}/stream/${serviceId}`,
  ]);
  return ['#EXTM3U', ...entries, ''].join('\n');
}
