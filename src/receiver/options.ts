import { message } from '../messages/message.js';
import type { NoticeOptions } from '../messages/notice.js';
import type { Clock } from '../util/clock.js';
import { UsageError } from '../util/errors.js';
import type { Card } from '../card/card.js';
import type { CardOptions } from '../card/channel.js';
import { MAX_THREADS } from '../descrambler/arena.js';
import type { CardReader } from '../readers/reader.js';
import type { Supervisor, KeyProvider } from '../keys/key-source.js';

export const BROADCAST_ROUNDS = 4;

/** How to descramble. */
export interface DescrambleOptions extends CardOptions, NoticeOptions {
  /** Where the card is. The default is the first PC/SC reader with a card of a CA system that the stream names. */
  card?: CardReader;
  /** Takes the place of the card: `allCards()`, or an RMP test receiver from `dird/emulator`. */
  keys?: KeyProvider;
  /**
   * The source cannot wait, as with a tuner. Packets then leave within a deadline, scrambled if need be, and a
   * missing card is a notice and not an error. The default is false.
   */
  live?: boolean;
  /** Send the card the EMMs that are addressed to it. The default is false. */
  emm?: boolean;
  /** Send every ECM, as live input and `emm` always do. By default, one whose keys its neighbours hold is skipped. */
  everyEcm?: boolean;
  /** Leave null packets out. The default is false. */
  stripNull?: boolean;
  /** Keep only the service with this ID, or those with these, under tables that name no other. MMT/TLV stays MMT/TLV. */
  service?: number | readonly number[];
  /** Keep only the programme with this event ID, for as long as the EIT has it on air. Live input ends with it. */
  event?: number;
  /** Give one service fixed PIDs and the same streams from start to end, for ffmpeg. The default is false. */
  tidy?: boolean;
  /** Worker threads, 0 to 64. The default is one for each core, up to four, and none at a broadcast's pace. With 0 the calling thread works. */
  threads?: number;
  /** MULTI2 rounds of 8 stages each, 1 to 255. The default is 4, as on air. */
  rounds?: number;
  /** @internal */
  supervisor?: Supervisor;
  /** @internal Gets the card that the job has used, at its end. It must not reject. */
  afterUse?: (card: Card) => Promise<void>;
  /** @internal */
  clock?: Clock;
  /** @internal The sink takes bytes and not only whole packets, so live input's first byte can go ahead of its packet. */
  splitsPackets?: boolean;
  /** @internal The program has nothing else to do, so the job may keep the calling thread busy and block it. */
  ownsThread?: boolean;
}

/** The services that are asked for, each once. Empty if none is. */
export function servicesOf({ service }: DescrambleOptions): number[] {
  return [...new Set([service ?? []].flat())];
}

export function checkOptions(options: DescrambleOptions): void {
  const services = servicesOf(options);
  const ranges = [
    ['threads', options.threads ?? 0, 0, MAX_THREADS],
    ['rounds', options.rounds ?? 1, 1, 255],
    ['event', options.event ?? 0, 0, 0xffff],
    ...services.map((id) => ['service', id, 1, 0xffff] as const),
  ] as const;
  for (const [name, value, lowest, highest] of ranges)
    if (!Number.isInteger(value) || value < lowest || value > highest)
      throw new UsageError(message('optionOutOfRange', { name, lowest, highest }));
  if (Array.isArray(options.service) && services.length === 0)
    throw new UsageError(message('serviceListEmpty'));
  if (services.length > 1 && options.tidy) throw new UsageError(message('tidyNeedsOneService'));
  if (services.length > 1 && options.event !== undefined)
    throw new UsageError(message('eventNeedsOneService'));
}
