import { once } from 'node:events';
import { resolve } from 'node:path';
import { TestCard } from '../../../../card-emulator/card/test-card.js';
import { serveCcid } from '../../../../card-emulator/hosts/ccid.js';
import type { Faults } from '../../../../card-emulator/hosts/faults.js';
import { serveSerial } from '../../../../card-emulator/hosts/serial.js';
import { parseFaults } from '../../../../card-emulator/hosts/typed-faults.js';
import { serveVpcd, type Host } from '../../../../card-emulator/hosts/vpcd.js';
import { UsageError, asMessage } from '../../../util/errors.js';
import { parseSerialTarget } from '../../../readers/serial/settings.js';
import { say, stopSignal, warn } from '../../terminal.js';
import { message } from '../../../messages/message.js';

export interface ServeFlags {
  vpcd?: string;
  vpcdListen?: string;
  serial?: string;
  ccid?: string;
  fault?: string;
}

async function onVpcd(
  card: TestCard,
  address: string,
  listen: boolean,
  faults: Faults,
  stopped: Promise<unknown>,
): Promise<void> {
  const onChange = (connected: boolean): void =>
    say(connected ? 'The card is in the virtual reader.' : 'The virtual reader let go of the card.');
  const host = await serveVpcd(card, address, { listen, faults, onChange });
  say(
    `${listen ? `Listening for vpcd on port ${host.port}` : `Dialling vpcd at ${address} until it answers`}. Stop with Ctrl-C.`,
  );
  await stopped;
  await host.close();
}

async function onSerial(
  card: TestCard,
  target: string,
  faults: Faults,
  stopped: Promise<unknown>,
): Promise<void> {
  const { path, ...settings } = parseSerialTarget(target);
  const host = await serveSerial(card, path, { ...settings, faults });
  say(`The card is on ${path}. Stop with Ctrl-C.`);
  await serveUntil(stopped, host);
}

async function onCcid(
  card: TestCard,
  path: string,
  faults: Faults,
  stopped: Promise<unknown>,
): Promise<void> {
  const host = await serveCcid(card, path, { faults });
  say(
    host.device === undefined
      ? `The card is on ${path}, in a GemPCTwin reader. Give pcscd the other end of the line. Stop with Ctrl-C.`
      : `The card is on ${path}, in a GemPCTwin reader. Give pcscd "DEVICENAME ${resolve(path)}:GemPCTwin". Stop with Ctrl-C.`,
  );
  await serveUntil(stopped, host);
}

async function serveUntil(stopped: Promise<unknown>, host: Host & { ended: Promise<Error> }): Promise<void> {
  const end = await Promise.race([stopped, host.ended]);
  await host.close();
  if (end instanceof Error) throw end;
}

export async function emulatorServe(path: string | undefined, flags: ServeFlags): Promise<void> {
  const target = flags.vpcd ?? flags.vpcdListen ?? flags.serial ?? flags.ccid;
  if (target === undefined) throw new UsageError(message('cardHostMissing'));
  const faults = parseFaults(flags.fault ?? '');
  const card = path === undefined ? TestCard.create() : await TestCard.open(path);
  card.onMemoryError = (error) => warn(asMessage(error));
  const stopped = once(stopSignal(), 'abort');
  if (flags.ccid !== undefined) await onCcid(card, target, faults, stopped);
  else if (flags.serial === undefined) await onVpcd(card, target, flags.vpcd === undefined, faults, stopped);
  else await onSerial(card, target, faults, stopped);
}
