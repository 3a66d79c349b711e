/** Finds copy-control descriptors that were altered on the way (STD-B25 Part 3, 3.2.6.4 and figure 4-5). */
import { crc32 } from '../mpegts/crc32.js';
import { buildDescriptors, type Descriptor } from '../mpegts/descriptors.js';
import type { Pmt } from '../mpegts/psi.js';
import type { RightsCheck } from './layouts.js';

export const COPY_CONTROL = 0xc1;
export const CONTENT_AVAILABILITY = 0xde;
/** Table 3-8 */
export const CheckLevel = { all: 0, fields: 1 } as const;
const COUNTER_LIMIT = 0xff;

/** Table 4-4, for one service in use. A service without one is cleared. */
export interface TamperCounter {
  counter: number;
  isTampered: boolean;
  /** ECM-F0s in a row that were about other services. */
  unmentioned: number;
}

/** The check code of a descriptor. Bits that the level leaves unused are zero. */
export function checkCodeOf(descriptor: Descriptor, level: number): number {
  if (level === CheckLevel.all) return crc32(buildDescriptors([descriptor]));
  const [flags] = descriptor.data;
  const bits = descriptor.tag === COPY_CONTROL ? (flags & 0xc0) | ((flags & 0x0f) << 2) : (flags & 0x1f) << 3;
  return bits * 2 ** 24;
}

function holds({ tag, level, code }: RightsCheck['items'][number], pmt: Pmt): boolean {
  if ((tag !== COPY_CONTROL && tag !== CONTENT_AVAILABILITY) || level > CheckLevel.fields) return true;
  const among = (descriptors: Descriptor[]): Descriptor[] =>
    descriptors.filter((descriptor) => descriptor.tag === tag);
  const onStreams = among(pmt.streams.flatMap(({ descriptors }) => descriptors));
  if (tag === COPY_CONTROL && onStreams.length > 0) return false;
  const found = [...among(pmt.descriptors), ...onStreams];
  const unusedBits = level === CheckLevel.all ? 0 : tag === COPY_CONTROL ? 26 : 27;
  return (
    found.length > 0 &&
    found.every(
      (descriptor) =>
        descriptor.data.length > 0 && checkCodeOf(descriptor, level) >>> unusedBits === code >>> unusedBits,
    )
  );
}

/** Takes the checks of one ECM-F0. `services` use that ECM, and the stream has `serviceCount` in all. */
export function checkRights(
  tamperCounters: Map<number, TamperCounter>,
  checks: RightsCheck[],
  services: { serviceId: number; pmt: Pmt }[],
  serviceCount: number,
): void {
  const check = checks.length === 1 ? checks[0] : undefined;
  for (const { serviceId, pmt } of services) {
    const previous = tamperCounters.get(serviceId);
    if (check?.serviceId === serviceId) {
      const isIntact = check.items.every((item) => holds(item, pmt));
      const counter = isIntact ? 0 : Math.min(COUNTER_LIMIT, (previous?.counter ?? 0) + 1);
      tamperCounters.set(serviceId, { counter, isTampered: counter >= check.threshold, unmentioned: 0 });
    } else if (!check || (previous && ++previous.unmentioned >= serviceCount))
      tamperCounters.delete(serviceId);
  }
}
