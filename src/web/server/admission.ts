/** Whether a service can be played, and what to tell a player if not. */
import { setTimeout as delay } from 'node:timers/promises';
import type { ServiceStatus } from '../../viewer/status.js';
import type { Viewer } from '../../viewer/viewer.js';
import { message } from '../../messages/message.js';
import { HttpError } from './reply.js';

const CARD_WAIT_MS = 5000;
const CARD_POLL_MS = 50;
/** How often a service that is playing is looked at. */
export const WATCH_MS = 250;

export interface ServiceAvailability {
  service: ServiceStatus | undefined;
  hasEnded: boolean;
  /** Why it cannot be played. It is also undefined while the card has yet to answer. */
  obstacle: HttpError | undefined;
}

function obstacleTo(service: ServiceStatus | undefined): HttpError | undefined {
  if (!service) return new HttpError(404, message('noSuchPage'));
  if (service.isLocked) return new HttpError(403, message('heldByParentalControl'));
  switch (service.access) {
    case 'noCard':
      return new HttpError(503, message('serviceNeedsCard'));
    case 'offer':
      return new HttpError(402, message('programmeMustBeBought'));
    case 'refused':
    case 'notForSale':
      return new HttpError(
        403,
        message('cardRefusesService', { reason: service.why?.meaning ?? message('cardGivesNoReason') }),
        'cardRefused',
      );
    default:
      return undefined;
  }
}

export function availabilityOf(viewer: Viewer, serviceId: number): ServiceAvailability {
  const { services, hasEnded } = viewer.status();
  const service = services.find((listed) => listed.serviceId === serviceId);
  return { service, hasEnded, obstacle: obstacleTo(service) };
}

/** Waits briefly for the rating and the card's answer. It opens nothing, and so uses up no preview. */
export async function admit(viewer: Viewer, serviceId: number): Promise<ServiceStatus> {
  if (availabilityOf(viewer, serviceId).service) await viewer.awaitRating(serviceId);
  for (const deadline = performance.now() + CARD_WAIT_MS; ;) {
    const { service, hasEnded, obstacle } = availabilityOf(viewer, serviceId);
    if (service && hasEnded) throw new HttpError(410, message('viewerInputEnded'));
    if (obstacle) throw obstacle;
    if (service && service.access !== 'waiting') return service;
    if (performance.now() > deadline) throw new HttpError(503, message('serviceNotReady'));
    await delay(CARD_POLL_MS, undefined, { ref: false });
  }
}
