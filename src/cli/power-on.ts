import type { PowerOnWindow } from '../card/card.js';
import { withDates } from '../card/power-on.js';
import { pidName } from './summary.js';
import { message, type Message } from '../messages/message.js';

export function powerOnLine(window: PowerOnWindow): Message {
  const { firstDay, lastDay, holdHours, networkId, transportStreamId, broadcaster } = withDates(window);
  return message('powerOnWindow', {
    firstDay,
    lastDay,
    networkId: pidName(networkId),
    transportStreamId: pidName(transportStreamId),
    holdHours,
    broadcaster,
  });
}
