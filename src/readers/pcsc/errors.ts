/** PC/SC's failures as sentences, each with its cure. */
import { detailOf } from '../../util/errors.js';
import { message, type Message } from '../../messages/message.js';
import { printable } from '../../util/text.js';
import { CardError, type CardErrorKind } from '../reader.js';
import { NoBinding, PcscFailure, Result } from './context.js';

type Explanation = [CardErrorKind, Message];

const PCSCD_SILENT = message('pcscdSilent');

const UNPLUGGED: Explanation = ['lost', message('readerUnplugged')];
const MUTE: Explanation = ['no-card', message('cardMute')];

const ENDED: Explanation = ['lost', message('pcscdConnectionEnded')];
/** pcscd takes 200 programs at a time, and as many connections to one reader. */
const FULL: Explanation = ['no-service', message('pcscdFull')];

const EVERYWHERE: Partial<Record<number, Explanation>> = {
  [Result.unknownReader]: UNPLUGGED,
  [Result.readerUnavailable]: UNPLUGGED,
  [Result.noReaders]: UNPLUGGED,
  // The service forgets the handles of a reader that has gone.
  [Result.invalidHandle]: UNPLUGGED,
  [Result.invalidValue]: UNPLUGGED,
  [Result.insufficientBuffer]: ['refused', message('apduTooLongForPcsc')],
  [Result.protocolMismatch]: ['wrong-card', message('cardProtocolMismatch')],
  [Result.noCard]: ['no-card', message('noCardInReader')],
  [Result.removedCard]: ['lost', message('cardPulled')],
  [Result.resetCard]: ['busy', message('cardKeepsBeingReset')],
  [Result.unresponsiveCard]: MUTE,
  [Result.unpoweredCard]: MUTE,
};

const OF_PCSC_LITE: Partial<Record<number, Explanation>> = {
  [Result.noService]: ['no-service', message('pcscdNotRunning')],
  // pcscd gives this code for nothing but a client whose protocol it does not speak.
  [Result.serviceStopped]: ['no-service', message('pcscdVersionMismatch')],
  [Result.communicationError]: ENDED,
  [Result.cancelled]: ENDED,
  [Result.timeout]: ['timeout', PCSCD_SILENT],
  [Result.noMemory]: FULL,
  [Result.internalError]: FULL,
  [Result.unsupportedFeature]: ['no-reader', message('readerDriverUnfit')],
  [Result.securityViolation]: ['access-denied', message('pcscdAccessDenied')],
};

/** Windows and macOS start their service when a reader comes, and stop it when the last one goes. */
const ON_DEMAND: Explanation = ['no-service', message('smartCardServiceNotRunning')];
const OF_OTHERS: Partial<Record<number, Explanation>> = {
  [Result.noService]: ON_DEMAND,
  [Result.serviceStopped]: ON_DEMAND,
};

const usesPcscLite = (platform: NodeJS.Platform): boolean => platform !== 'win32' && platform !== 'darwin';

function causeOf(error: unknown): string | Message {
  const detail = detailOf(error);
  return typeof detail === 'string' ? printable(detail) : detail;
}

export function busy(readerName: string | undefined, cause?: unknown): CardError {
  const detail =
    readerName === undefined
      ? message('cardBusy')
      : message('cardInReaderBusy', { reader: printable(readerName) });
  return new CardError('busy', detail, { cause });
}

export function cardMute(): CardError {
  return new CardError(...MUTE);
}

export function cardDead(readerName: string): CardError {
  return new CardError('unresponsive', message('cardUnresponsive', { reader: printable(readerName) }));
}

export function connectionEnded(cause: unknown): CardError {
  return new CardError(...ENDED, { cause });
}

export function serviceSilent(platform = process.platform): CardError {
  return new CardError('timeout', usesPcscLite(platform) ? PCSCD_SILENT : message('smartCardServiceSilent'));
}

export function noReader(platform = process.platform): CardError {
  return new CardError(
    'no-reader',
    usesPcscLite(platform) ? message('pcscdSeesNoReader') : message('systemSeesNoReader'),
  );
}

function noBinding({ missing, cause }: NoBinding, binding: string, platform: NodeJS.Platform): Message {
  if (binding === 'pcsclite') return message('pcscliteNotBuilt');
  if (missing === 'package') return message('noPcscBinding', { platform, architecture: process.arch });
  return usesPcscLite(platform)
    ? message('libpcscliteMissing')
    : message('pcscLibraryBroken', { cause: causeOf(cause) });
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
  const [kind, detail] = EVERYWHERE[result] ??
    (usesPcscLite(platform) ? OF_PCSC_LITE : OF_OTHERS)[result] ?? [
      'lost',
      message('pcscFailed', { cause: causeOf(error) }),
    ];
  return new CardError(kind, detail, { cause: error });
}

/** The result code behind an explained error. */
export function resultOf(error: unknown): number | undefined {
  return error instanceof CardError && error.cause instanceof PcscFailure ? error.cause.result : undefined;
}
