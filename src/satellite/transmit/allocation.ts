/** Gives out the slots of a frame (uhdtv-satellite-report 2.2.1.2). */
import { message } from '../../messages/message.js';
import { UsageError } from '../../util/errors.js';
import { SLOTS, UNITS, UNIT_SLOTS } from '../frame.js';
import { MODES, modeNamed, type Mode } from '../modes.js';
import { MODE_LIMIT, STREAM_LIMIT, type Tmcc } from '../tmcc.js';

interface SlotRequest {
  stream: number;
  mode: Mode;
  slots: number | undefined;
}

function requestsIn(typed: string, stream: number): SlotRequest[] {
  return typed
    .normalize('NFKC')
    .split(/[,、]/)
    .map((part) => {
      const [name, ...counts] = part.split(':');
      const slots = counts.length > 0 ? Number(counts.join(':')) : undefined;
      if (slots !== undefined && !(slots > 0 && slots <= SLOTS && slots % UNIT_SLOTS === 0))
        throw new UsageError(message('slotCountWrong', { mode: part, unit: UNIT_SLOTS, limit: SLOTS }));
      return { stream, mode: modeNamed(name), slots };
    });
}

/** Takes each stream's modes as they are typed, such as `16apsk-7/9:100,qpsk-1/2`. Those without a count share the rest. */
export function allocate(streams: readonly string[]): Pick<Tmcc, 'shares' | 'slotStreams'> {
  if (streams.length > STREAM_LIMIT)
    throw new UsageError(message('tooManySatelliteStreams', { limit: STREAM_LIMIT }));
  const requests = streams.flatMap(requestsIn);
  const open = requests.filter(({ slots }) => slots === undefined);
  const taken = requests.reduce((sum, { slots }) => sum + (slots ?? UNIT_SLOTS), 0);
  if (open.length === 0 ? taken !== SLOTS : taken > SLOTS)
    throw new UsageError(message('slotsDoNotAddUp', { taken, slots: SLOTS }));
  const units = UNITS - taken / UNIT_SLOTS + open.length;
  for (const [index, request] of open.entries())
    request.slots = UNIT_SLOTS * Math.ceil((units - index) / open.length);
  // More bits a symbol come first, and then the higher rate.
  const modes = MODES.filter((mode) => requests.some((request) => request.mode === mode)).reverse();
  if (modes.length > MODE_LIMIT)
    throw new UsageError(message('tooManySatelliteModes', { limit: MODE_LIMIT }));
  const slotsIn = (mode: Mode): number[] =>
    requests.flatMap((request) =>
      request.mode === mode ? Array<number>(request.slots ?? 0).fill(request.stream) : [],
    );
  return {
    shares: modes.map((mode) => ({ mode, slots: slotsIn(mode).length })),
    slotStreams: modes.flatMap(slotsIn),
  };
}
