/** PC/SC's failures as sentences, each with its cure. */
import { messageOf } from '../../util/errors.js';
import { printable } from '../../util/text.js';
import { CardError, type CardErrorKind } from '../reader.js';
import { NoBinding, PcscFailure, Result } from './context.js';

type Explanation = [CardErrorKind, string];

const PCSCD_SILENT = 'pcscd does not answer. Restart it: sudo systemctl restart pcscd';

const UNPLUGGED: Explanation = ['lost', 'The card reader has gone. Plug it in again.'];
const MUTE: Explanation = [
  'no-card',
  'The card does not answer. Turn it over, since a B-CAS card goes into most readers label down, and clean its contacts.',
];

const ENDED: Explanation = ['lost', 'The connection to pcscd ended. Start it again if it has stopped.'];
/** pcscd takes 200 programs at a time, and as many connections to one reader. */
const FULL: Explanation = [
  'no-service',
  'pcscd has no room for another connection. Close some programs that use the card, or restart it: sudo systemctl restart pcscd',
];

const EVERYWHERE: Partial<Record<number, Explanation>> = {
  [Result.unknownReader]: UNPLUGGED,
  [Result.readerUnavailable]: UNPLUGGED,
  [Result.noReaders]: UNPLUGGED,
  // The service forgets the handles of a reader that has gone.
  [Result.invalidHandle]: UNPLUGGED,
  [Result.invalidValue]: UNPLUGGED,
  [Result.insufficientBuffer]: [
    'refused',
    'The command or its answer is too long for PC/SC. Send less at a time.',
  ],
  [Result.protocolMismatch]: [
    'wrong-card',
    'The card speaks neither T=0 nor T=1, or another program has set another protocol. Close that program, and insert a B-CAS, C-CAS or ACAS card.',
  ],
  [Result.noCard]: ['no-card', 'There is no card in the reader. Insert your card.'],
  [Result.removedCard]: ['lost', 'The card was pulled out. Insert it again.'],
  [Result.resetCard]: ['busy', 'The card is busy: another program keeps resetting it. Close that program.'],
  [Result.unresponsiveCard]: MUTE,
  [Result.unpoweredCard]: MUTE,
};

const OF_PCSC_LITE: Partial<Record<number, Explanation>> = {
  [Result.noService]: [
    'no-service',
    'The PC/SC service (pcscd) is not running. Install the pcscd package and start it: sudo systemctl start pcscd.socket',
  ],
  // pcscd gives this code for nothing but a client whose protocol it does not speak.
  [Result.serviceStopped]: [
    'no-service',
    'The versions of pcscd and libpcsclite do not match. After an upgrade, restart pcscd. In a container, use an image of the same distribution release as the host, or run pcscd in the container.',
  ],
  [Result.communicationError]: ENDED,
  [Result.cancelled]: ENDED,
  [Result.timeout]: ['timeout', PCSCD_SILENT],
  [Result.noMemory]: FULL,
  [Result.internalError]: FULL,
  [Result.unsupportedFeature]: [
    'no-reader',
    "The reader's driver cannot do what the card needs. Update the driver, or use another reader.",
  ],
  [Result.securityViolation]: [
    'access-denied',
    'pcscd denies this user access (polkit). Add a polkit rule that allows org.debian.pcsc-lite.access_pcsc and access_card, as docs/guide/cards.md shows.',
  ],
};

/** Windows and macOS start their service when a reader comes, and stop it when the last one goes. */
const ON_DEMAND: Explanation = [
  'no-service',
  "The system's smart card service is not running. Plug in a card reader, which starts it.",
];
const OF_OTHERS: Partial<Record<number, Explanation>> = {
  [Result.noService]: ON_DEMAND,
  [Result.serviceStopped]: ON_DEMAND,
};

const usesPcscLite = (platform: NodeJS.Platform): boolean => platform !== 'win32' && platform !== 'darwin';

export function busy(readerName: string | undefined, cause?: unknown): CardError {
  const place = readerName === undefined ? '' : ` in "${printable(readerName)}"`;
  const message = `The card${place} is busy: another program holds it. Wait until that program is done, close it, or set it to shared mode.`;
  return new CardError('busy', message, { cause });
}

export function cardMute(): CardError {
  return new CardError(...MUTE);
}

export function cardDead(readerName: string): CardError {
  return new CardError(
    'unresponsive',
    `The card in "${printable(readerName)}" does not answer, even after a reset. Clean its contacts and insert it again, or plug the reader in again.`,
  );
}

export function connectionEnded(cause: unknown): CardError {
  return new CardError(...ENDED, { cause });
}

export function serviceSilent(platform = process.platform): CardError {
  return new CardError(
    'timeout',
    usesPcscLite(platform)
      ? PCSCD_SILENT
      : "The system's smart card service does not answer. Plug the reader in again.",
  );
}

export function noReader(platform = process.platform): CardError {
  return new CardError(
    'no-reader',
    usesPcscLite(platform)
      ? 'pcscd sees no card reader. Plug one in, and install its driver (usually libccid).'
      : 'The system sees no card reader. Plug one in, and install its driver.',
  );
}

function noBinding({ missing, cause }: NoBinding, binding: string, platform: NodeJS.Platform): string {
  if (binding === 'pcsclite')
    return 'The pcsclite binding is not built for this Node. Unset DIRD_PCSC, or build it as docs/guide/install.md shows.';
  if (missing === 'package')
    return `No PC/SC binding loads: koffi is not installed for ${platform}-${process.arch}, and pcsclite is not built. Install dird again without --omit=optional, or build pcsclite as docs/guide/install.md shows.`;
  return usesPcscLite(platform)
    ? 'The PC/SC library, libpcsclite, is not installed. Install it with pcscd: sudo apt install pcscd libccid. In a container, libpcsclite1 is enough.'
    : `The system's PC/SC library does not load (${printable(messageOf(cause))}). Repair the system's smart card support.`;
}

export function explainPcscError(
  error: unknown,
  {
    binding = '',
    readerName,
    platform = process.platform,
  }: { binding?: string; readerName?: string; platform?: NodeJS.Platform } = {},
): CardError {
  if (error instanceof CardError) return error;
  if (error instanceof NoBinding)
    return new CardError('no-binding', noBinding(error, binding, platform), { cause: error.cause });
  const result = (error instanceof PcscFailure ? error.result : undefined) ?? 0;
  if (result === Result.sharingViolation) return busy(readerName, error);
  const [kind, message] = EVERYWHERE[result] ??
    (usesPcscLite(platform) ? OF_PCSC_LITE : OF_OTHERS)[result] ?? [
      'lost',
      `The card reader failed (${printable(messageOf(error))}). Insert the card and plug in the reader again.`,
    ];
  return new CardError(kind, message, { cause: error });
}

/** The result code behind an explained error. */
export function resultOf(error: unknown): number | undefined {
  return error instanceof CardError && error.cause instanceof PcscFailure ? error.cause.result : undefined;
}
