import type { PowerOnWindow } from '../card/card.js';
import { withDates } from '../card/power-on.js';
import { pidName } from './summary.js';

export function powerOnLine(window: PowerOnWindow): string {
  const { firstDay, lastDay, holdHours, networkId, transportStreamId, broadcaster } = withDates(window);
  return `${firstDay} to ${lastDay}: tune to network ${pidName(networkId)}, stream ${pidName(transportStreamId)} for ${holdHours} h (broadcaster ${broadcaster})`;
}
