/** What each demo does between the clear clip and the opened one. */
import { basename } from 'node:path';
import { TestCard } from '../../../../card-emulator/card/test-card.js';
import { packFiles } from '../../../../card-emulator/headend/pack.js';
import type { Plan } from '../../../../card-emulator/headend/plan.js';
import { emulatorReader } from '../../../../card-emulator/hosts/in-process.js';
import { createRmpReceiver } from '../../../../card-emulator/rmp-receiver.js';
import { DirdError } from '../../../util/errors.js';
import { counted } from '../../../util/text.js';
import { PlaybackRefusal } from '../../../playback/licences.js';
import { playStored, type PlayOptions } from '../../../playback/play.js';
import { storeStream } from '../../../playback/store.js';
import type { CardReader } from '../../../readers/reader.js';
import { descrambleFile } from '../../../receiver/descramble-file.js';
import { scrambleFile } from '../headend/scramble-file.js';
import { message } from '../../../messages/message.js';

export interface Stage {
  clear: string;
  scrambled: string;
  /** A folder that is not there yet. */
  stored: string;
  descrambled: string;
  step: (text: string) => void;
  /** Fails unless `descrambled` equals the clip. */
  prove: () => Promise<void>;
}

const testCard = (options: Parameters<typeof TestCard.create>[0] = {}): CardReader =>
  emulatorReader(TestCard.create(options));

async function broadcast({ clear, scrambled, step }: Stage, plan: Plan, how: string): Promise<void> {
  const sent = await scrambleFile(clear, scrambled, plan);
  step(`The head-end scrambled ${counted(sent.scrambled, 'packet')} with ${how}: ${scrambled}`);
}

async function openWithBlankCard({ scrambled, descrambled, step }: Stage): Promise<void> {
  const { ecmsSent } = await descrambleFile(scrambled, descrambled, {
    card: testCard({ blank: true }),
    emm: true,
  });
  step(`A blank test card got its contract by EMM and opened ${counted(ecmsSent, 'ECM')}: ${descrambled}`);
}

async function showRefusal(
  { stored, descrambled, step }: Stage,
  who: string,
  options: PlayOptions,
): Promise<void> {
  const refusal = await playStored(stored, descrambled, options).catch((error: unknown) => error);
  if (!(refusal instanceof PlaybackRefusal)) throw new DirdError(message('demoNotRefused', { who }));
  step(`${who} was refused: ${refusal.reason}.`);
}

function withCard(plan: Plan, how: string): (stage: Stage) => Promise<void> {
  return async (stage) => {
    await broadcast(stage, plan, `${how}, changing keys every 2 s`);
    await openWithBlankCard(stage);
  };
}

export const STAGES = {
  multi2: withCard({}, 'MULTI2'),
  aes: withCard({ cipher: 'aes' }, 'AES-128'),
  camellia: withCard({ cipher: 'camellia' }, 'Camellia-128'),
  mmt: withCard({}, 'AES-128 on MMT/TLV'),

  async rmp(stage: Stage): Promise<void> {
    const { scrambled, descrambled, step, prove } = stage;
    await broadcast(
      stage,
      { rmp: { copyControl: {} } },
      'MULTI2, for cards and for RMP receivers side by side',
    );
    await openWithBlankCard(stage);
    await prove();
    const { ecmsSent } = await descrambleFile(scrambled, descrambled, { keys: createRmpReceiver() });
    step(
      `With no card, a new RMP receiver got its work keys by EMM and opened ${counted(ecmsSent, 'ECM')}, F0 and F1: ${descrambled}`,
    );
  },

  async playback(stage: Stage): Promise<void> {
    const { scrambled, stored, descrambled, step } = stage;
    await broadcast(
      stage,
      { services: [{ playback: { price: 300, rentalHours: 48 } }] },
      'MULTI2, and a content key for playing it later',
    );
    await storeStream(scrambled, stored, { card: testCard({ household: 1 }) });
    step(`A card of household 1 stored it still scrambled, with the content key wrapped again: ${stored}`);
    await showRefusal(stage, 'A card of household 2', {
      card: testCard({ id: '0D1BD0000003', household: 2 }),
      buy: true,
    });
    await playStored(stored, descrambled, {
      card: testCard({ id: '0D1BD0000002', household: 1 }),
      buy: true,
    });
    step(`Another card of household 1 rented it for 300 yen, and played it: ${descrambled}`);
  },

  async file(stage: Stage): Promise<void> {
    const { clear, stored, descrambled, step } = stage;
    await packFiles([clear], stored, { plan: { units: [{ price: 200 }] } });
    step(`The head-end enciphered it as a file, with a content information header and an ACI: ${stored}`);
    const options = { card: testCard(), file: basename(clear) };
    await showRefusal(stage, 'A card that had not bought it', options);
    await playStored(stored, descrambled, { ...options, buy: true });
    step(`The card bought it for 200 yen, and gave its key: ${descrambled}`);
  },
};

export type DemoSystem = keyof typeof STAGES;
