import { once } from 'node:events';
import { TestCard } from '../../card-emulator/card/test-card.js';
import { parseFaults } from '../../card-emulator/hosts/typed-faults.js';
import { serveVpcd } from '../../card-emulator/hosts/vpcd.js';
import { UsageError } from '../base/errors.js';
import { say, stopSignal, warn } from './terminal.js';

export interface ServeFlags {
  vpcd?: string;
  vpcdListen?: string;
  fault?: string;
}

export async function emulatorServe(path: string | undefined, flags: ServeFlags): Promise<void> {
  const address = flags.vpcd ?? flags.vpcdListen;
  if (address === undefined)
    throw new UsageError('Say where to plug the card in: --vpcd 127.0.0.1:35963 or --vpcd-listen HOST:PORT.');
  const faults = parseFaults(flags.fault ?? '');
  const card = path === undefined ? TestCard.create() : await TestCard.open(path);
  card.onMemoryError = (error) => warn(error.message);
  const stopped = once(stopSignal(), 'abort');
  const listen = flags.vpcd === undefined;
  const onChange = (connected: boolean): void =>
    say(connected ? 'The card is in the virtual reader.' : 'The virtual reader let go of the card.');
  const host = await serveVpcd(card, address, { listen, faults, onChange });
  say(
    `${listen ? `Listening for vpcd on port ${host.port}` : `Dialling vpcd at ${address} until it answers`}. Stop with Ctrl-C.`,
  );
  await stopped;
  await host.close();
}
