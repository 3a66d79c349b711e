/** /stream/ID: a service as it is broadcast, for other players. */
import type { ServerResponse } from 'node:http';
import type { Viewer } from '../../viewer/viewer.js';
import { message } from '../../messages/message.js';
import { WATCH_MS, admit, availabilityOf } from './admission.js';
import { HttpError, startStream, writeOrCutOff } from './reply.js';

const PLAYER_LIMIT = 16;
/** Time to change the card, or for a reservation to buy the next programme, before a player is let go. */
const GRACE_SECONDS = 10;

export class ServiceStreams {
  private count = 0;

  constructor(private readonly viewer: Viewer) {}

  async serve(serviceId: number, response: ServerResponse): Promise<void> {
    const { viewer } = this;
    await admit(viewer, serviceId);
    if (this.count >= PLAYER_LIMIT)
      throw new HttpError(503, message('tooManyPlayers', { limit: PLAYER_LIMIT }));
    if (response.closed) return;
    startStream(response);
    if (response.req.method === 'HEAD') return void response.end();
    const stop = viewer.openService(serviceId, (bytes) => writeOrCutOff(response, bytes));
    let blockedSince: number | undefined;
    const watch = setInterval(() => {
      const { hasEnded, obstacle } = availabilityOf(viewer, serviceId);
      blockedSince = obstacle && (blockedSince ?? viewer.seconds);
      if (hasEnded || Math.abs(viewer.seconds - (blockedSince ?? viewer.seconds)) > GRACE_SECONDS)
        response.end();
    }, WATCH_MS);
    this.count++;
    response.on('close', () => {
      this.count--;
      clearInterval(watch);
      stop();
    });
  }
}
