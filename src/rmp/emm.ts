/** From an EMM to a station's data (STD-B25 Part 3, figures 4-9 to 4-11). */
import { hexNumber, sameBytes } from '../util/bytes.js';
import { ID_KINDS, parseEmmOrders, type RmpEmm } from './layouts.js';
import { STATION_LIMIT, stationOf, type Generation, type RmpState, type Station } from './state.js';
import type { RmpSuite } from './suite.js';

export type EmmOutcome = 'ok' | 'rmpNotAddressed' | 'rmpAlreadyTaken' | 'rmpEmmTampered' | 'rmpMalformed';

/** 3.2.7.2: always taken, and never stored. */
const UNNUMBERED = 0x0000;
/** Always taken, and starts the count again. */
const RESET = 0xffff;

export interface Device {
  id: string;
  originalId: string;
  generation?: Generation;
}

/** Two to four: the originals, and the latest generation that this station has ordered of each. */
export function devicesOf(state: RmpState, station: Station | undefined): Device[] {
  return ID_KINDS.flatMap((kind) => {
    const originalId = state[kind];
    const generation = station?.[kind];
    const renewed = generation && {
      id: originalId.slice(0, -2) + hexNumber(generation.number, 2),
      originalId,
      generation,
    };
    return [{ id: originalId, originalId }, ...(renewed ? [renewed] : [])];
  });
}

function startAfresh(state: RmpState, transportStreamId: number, group: number): Station {
  const station = { transportStreamId, group, updateNumber: 0, revoked: false, notice: '', f0: [], f1: [] };
  const others = state.stations.filter((other) => other.transportStreamId !== transportStreamId);
  state.stations = [...others, station].slice(-STATION_LIMIT);
  return station;
}

/** Changes `state` only where the outcome is 'ok'. */
export function receiveEmm(
  emm: RmpEmm,
  state: RmpState,
  transportStreamId: number,
  suite: RmpSuite,
): EmmOutcome {
  const stored = stationOf(state, transportStreamId);
  const device = devicesOf(state, stored).find(({ id }) => id === emm.deviceId);
  if (!device) return 'rmpNotAddressed';
  const known = stored?.group === emm.group ? stored : undefined;
  if (known && emm.updateNumber !== UNNUMBERED && emm.updateNumber <= known.updateNumber)
    return 'rmpAlreadyTaken';

  const clear = suite.decipher(
    suite.deviceKey(device.originalId, device.generation),
    emm.protocol,
    emm.ciphered,
  );
  if (!sameBytes(emm.check, suite.emmCheck(device.originalId, Buffer.concat([emm.header, clear]))))
    return 'rmpEmmTampered';
  const orders = parseEmmOrders(clear);
  if (!orders) return 'rmpMalformed';

  const station = known ?? startAfresh(state, transportStreamId, emm.group);
  if (emm.updateNumber !== UNNUMBERED)
    station.updateNumber = emm.updateNumber === RESET ? 0 : emm.updateNumber;
  for (const { renewal, ...settings } of orders) {
    Object.assign(station, settings);
    if (renewal) station[renewal.kind] = { number: renewal.number, parameter: renewal.parameter };
  }
  return 'ok';
}
