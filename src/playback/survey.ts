/** Finds out what a stored stream holds and costs, before anything is bought. */
import { join } from 'node:path';
import { DirdError } from '../util/errors.js';
import { Input } from '../io/input.js';
import type { Card } from '../card/card.js';
import { ReturnCode } from '../card/codes.js';
import { startJob } from '../receiver/start-job.js';
import type { EcmAnswer, EcmMessage, KeySource } from '../keys/key-source.js';
import { PacketReader } from '../io/packet-reader.js';
import { pidOf } from '../mpegts/packet.js';
import { StreamClock } from '../mpegts/clock.js';
import { ARIB_CA_SYSTEM } from '../tables/psi/ca-descriptors.js';
import { message } from '../messages/message.js';
import { itemOf, type StoredItem } from './items.js';
import {
  contentIdOf,
  contentOf,
  isPreview,
  programmeIdOf,
  programmeNameOf,
  contentNameOf,
  type PlaybackOptions,
} from './licences.js';
import { STREAM_NAME, type StoredStream } from './manifest.js';
import { isContentEcm, licenceStatusOf } from './playback-keys.js';
import type { ResponseOf } from '../card/commands.js';

/** A stream that is shorter than this shows no video. */
const SHORTEST_SECONDS = 1;
/** A card takes some 60 ms an ECM, so in a long recording it reads every eighth, and the others only at a change. */
const ECM_STRIDE = 8;

export type Connect = (caSystemIds?: readonly number[]) => Promise<Card>;

interface CountedEcm extends EcmMessage {
  /** The scrambled packets that it would open. */
  packets: number;
}

/** Opens nothing. It refuses each ECM under its own number, so that the engine's report counts each one's packets. */
class EcmCollector implements KeySource {
  readonly isPlayback = true;
  readonly sent = { ecms: 0, emms: 0 };
  readonly backlog = 0;
  readonly generation = 0;
  readonly ecms: EcmMessage[] = [];
  caSystemId = ARIB_CA_SYSTEM;

  constructor(private readonly connect: Connect) {}

  /** A missing card shows when it is first asked. */
  async identify(caSystemIds: readonly number[]): Promise<void> {
    const card = await this.connect(caSystemIds).catch(() => undefined);
    this.caSystemId = card?.settings.caSystemId ?? this.caSystemId;
  }

  openEcm(ecm: EcmMessage): Promise<EcmAnswer> {
    return Promise.resolve({ reason: { name: String(this.ecms.push(ecm) - 1), explanation: '' } });
  }

  offerEmms = (): void => undefined;
  drain = (): Promise<void> => Promise.resolve();
  close = (): Promise<void> => Promise.resolve();
}

async function dryRun(
  path: string,
  connect: Connect,
  { service, signal }: PlaybackOptions & { service?: number },
): Promise<{ ecms: CountedEcm[]; isTooShort: boolean }> {
  const collector = new EcmCollector(connect);
  const clock = new StreamClock();
  const reader = new PacketReader((bytes, at, { prefix }) =>
    clock.feed(bytes, at + prefix, pidOf(bytes, at + prefix)),
  );
  const sink = (pieces: Buffer[]): Promise<void> => {
    for (const piece of pieces) if (clock.seconds < SHORTEST_SECONDS) reader.push(piece, 'pause');
    return Promise.resolve();
  };
  const input = await Input.open(path);
  const job = startJob(sink, {
    service,
    threads: 0,
    everyEcm: true,
    keys: { part: 2, keySource: () => collector },
  });
  try {
    for await (const chunk of input.chunks()) {
      if (signal?.aborted) throw new DirdError(message('stoppedBeforeBuying'));
      await job.write(chunk);
    }
    const { reasons } = await job.end();
    const ecms = collector.ecms.map((ecm, index) => ({
      ...ecm,
      packets: index in reasons ? reasons[index] : 0,
    }));
    return { ecms, isTooShort: clock.seconds < SHORTEST_SECONDS };
  } finally {
    job.abort(new Error('The survey is over'));
    await input.close();
  }
}

type Offer = ResponseOf<'PVS'> | undefined;

async function offerIn(card: Card, { body }: EcmMessage): Promise<Offer> {
  const { returnCode, fields } = await card.call('PVS', { ecm: body });
  return returnCode === ReturnCode.ok ? fields : undefined;
}

/** The offer of each of one PID's ECMs. */
async function offersIn(
  card: Card,
  ecms: readonly EcmMessage[],
  signal: AbortSignal | undefined,
): Promise<Offer[]> {
  const stride = ecms.length > ECM_STRIDE ** 2 ? ECM_STRIDE : 1;
  const offers = [await offerIn(card, ecms[0])];
  while (offers.length < ecms.length) {
    if (signal?.aborted) throw new DirdError(message('stoppedBeforeBuying'));
    const next = Math.min(ecms.length, offers.length + stride) - 1;
    const offer = await offerIn(card, ecms[next]);
    const isSame = JSON.stringify(offer) === JSON.stringify(offers.at(-1));
    while (offers.length < next) offers.push(isSame ? offer : await offerIn(card, ecms[offers.length]));
    offers.push(offer);
  }
  return offers;
}

/** The pay programmes of the simple scheme. The card judges each by its first ECM, which starts a preview and uses none. */
async function programmesIn(
  card: Card,
  ecms: readonly CountedEcm[],
  total: number,
  signal: AbortSignal | undefined,
): Promise<StoredItem[]> {
  const found = new Map<string, { offer: NonNullable<Offer>; first: Buffer; packets: number }>();
  for (const pid of new Set(ecms.map((ecm) => ecm.pid))) {
    const own = ecms.filter((ecm) => ecm.pid === pid);
    for (const [index, offer] of (await offersIn(card, own, signal)).entries()) {
      if (!offer) continue;
      const entry = found.get(programmeIdOf(offer)) ?? { offer, first: own[index].body, packets: 0 };
      entry.packets += own[index].packets;
      found.set(programmeIdOf(offer), entry);
    }
  }
  const items: StoredItem[] = [];
  for (const [id, { offer, first, packets }] of found) {
    const { returnCode } = await card.call('ECM', { ecm: first });
    const identity = { id, name: String(programmeNameOf(offer)), share: packets / total };
    const terms = { price: offer.price, rentalHours: 0, expires: '' };
    const item = itemOf(identity, isPreview(returnCode) ? notBought(returnCode) : returnCode, terms);
    if (item.isForSale || offer.price > 0) items.push(item);
  }
  return items;
}

const notBought = (preview: number): number =>
  preview === ReturnCode.prepaidPreview ? ReturnCode.prepaidNotBought : ReturnCode.postpaidNotBought;

export async function surveyStream(
  folder: string,
  stored: StoredStream,
  connect: Connect,
  options: PlaybackOptions & { service?: number },
): Promise<{ items: StoredItem[]; isTooShort: boolean }> {
  const { ecms, isTooShort } = await dryRun(join(folder, STREAM_NAME), connect, options);
  const packetsOf = (some: readonly CountedEcm[]): number =>
    some.reduce((sum, { packets }) => sum + packets, 0);
  const total = Math.max(1, packetsOf(ecms));
  const items: StoredItem[] = [];
  for (const content of stored.contents) {
    const own = ecms.filter((ecm) => {
      const named = isContentEcm(ecm, stored) ? contentOf(ecm.body) : undefined;
      return named && contentIdOf(named) === contentIdOf(content);
    });
    if (own.length === 0 && options.service !== undefined) continue;
    const { returnCode, fields } = await licenceStatusOf(await connect(), stored, content, options);
    items.push(
      itemOf(
        { id: contentIdOf(content), name: String(contentNameOf(content)), share: packetsOf(own) / total },
        returnCode,
        fields,
      ),
    );
  }
  const simple = ecms.filter((ecm) => !isContentEcm(ecm, stored));
  if (simple.length > 0) items.push(...(await programmesIn(await connect(), simple, total, options.signal)));
  return { items, isTooShort };
}
