/** Turns --card, --trace and --record into a reader and its options. */
import { UsageError, asMessage } from '../util/errors.js';
import { Card } from '../card/card.js';
import type { CardOptions } from '../card/channel.js';
import { pcscReader } from '../readers/pcsc/pcsc-reader.js';
import type { CardReader } from '../readers/reader.js';
import type { DescrambleOptions } from '../receiver/options.js';
import { warn } from './terminal.js';
import { message } from '../messages/message.js';

/** The options of every command that uses a card. */
export interface CardFlags {
  card?: string;
  trace?: boolean;
  record?: string;
  showKeys?: boolean;
}

async function emulator(target: string): Promise<CardReader> {
  const [{ TestCard }, { emulatorReader }] = await Promise.all([
    import('../../card-emulator/card/test-card.js'),
    import('../../card-emulator/hosts/in-process.js'),
  ]);
  const [path, typedFaults = ''] = target.split('?');
  const faults =
    typedFaults === ''
      ? {}
      : (await import('../../card-emulator/hosts/typed-faults.js')).parseFaults(typedFaults);
  const card = path === '' ? TestCard.create() : await TestCard.open(path);
  card.onMemoryError = (error) => warn(asMessage(error));
  return emulatorReader(card, { faults });
}

/** The kind of card that `--card` or DIRD_CARD names, and what follows the kind. Where one card is used, pcsc-all is pcsc. */
export function parseCardOption(flags: CardFlags): { kind: string; target: string; isAll: boolean } {
  const typed = [flags.card, process.env.DIRD_CARD].find((value) => value?.trim()) ?? 'pcsc';
  const match = /^(pcsc-all|pcsc|emulator|serial)(?::|(?=\?)|$)(.*)$/is.exec(typed.trim());
  if (!match) throw new UsageError(message('unknownCardKind', { typed }));
  const kind = match[1].toLowerCase();
  return { kind: kind.replace('-all', ''), target: match[2], isAll: kind === 'pcsc-all' };
}

export function cardFileOf(flags: CardFlags): string | undefined {
  const { kind, target } = parseCardOption(flags);
  const [path] = target.split('?');
  return kind === 'emulator' && path !== '' ? path : undefined;
}

/** Loads only the code that the chosen kind needs. */
export async function readerFor(flags: CardFlags): Promise<CardReader> {
  const { kind, target } = parseCardOption(flags);
  if (kind === 'emulator') return emulator(target);
  if (kind === 'serial') {
    const { path, ...settings } = (await import('../readers/serial/settings.js')).parseSerialTarget(target);
    return (await import('../readers/serial/serial-reader.js')).serialReader(path, settings);
  }
  return pcscReader(target === '' ? undefined : target);
}

/** Where a stream's keys come from. */
export async function cardsFor(flags: CardFlags): Promise<Pick<DescrambleOptions, 'card' | 'keys'>> {
  const card = await readerFor(flags);
  if (!parseCardOption(flags).isAll) return { card };
  if (flags.record !== undefined) throw new UsageError(message('recordNeedsOneCard'));
  return { card, keys: (await import('../keys/card-pool.js')).allCards(card) };
}

/**
 * A reader for raw commands, tied to the slot that any other command would choose. INT goes first only where it has to
 * pick the card out from among several. If none answers it, the first is taken all the same.
 */
export async function slotFor(flags: CardFlags): Promise<CardReader> {
  const reader = await readerFor(flags);
  if (parseCardOption(flags).kind !== 'pcsc') return reader;
  const first = await reader.connect();
  await first.close();
  const second = await reader.connect(new Set([first.readerName])).catch(() => undefined);
  await second?.close();
  const card = second && (await Card.connect(reader).catch(() => undefined));
  await card?.close();
  return pcscReader((card ?? first).readerName);
}

export async function cardOptionsFor({ trace, record, showKeys = false }: CardFlags): Promise<CardOptions> {
  if (!trace && record === undefined) return {};
  const { recorderTo, tracer } = await import('./exchange-log.js');
  const listeners = [
    ...(trace ? [tracer(showKeys)] : []),
    ...(record === undefined ? [] : [await recorderTo(record, showKeys)]),
  ];
  return { onExchange: (exchange) => listeners.forEach((listener) => listener(exchange)) };
}
