import { UsageError } from '../base/errors.js';
import type { CardReader } from '../readers/reader.js';
import { warn } from './terminal.js';

/** The options of every command that uses a card. */
export interface CardFlags {
  card?: string;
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
  card.onMemoryError = (error) => warn(error.message);
  return emulatorReader(card, { faults });
}

/** The kind of card that `--card` or DIRD_CARD names, and what follows the kind. */
export function parseCardOption(flags: CardFlags): { kind: string; target: string } {
  const typed = [flags.card, process.env.DIRD_CARD].find((value) => value?.trim()) ?? 'pcsc';
  const match = /^(pcsc|emulator)(?::|(?=\?)|$)(.*)$/is.exec(typed.trim());
  if (!match)
    throw new UsageError(`"${typed}" is not a card. Use pcsc, pcsc:NAME, emulator or emulator:FILE.`);
  return { kind: match[1].toLowerCase(), target: match[2] };
}

/** Loads only the code that the chosen kind needs. */
export async function readerFor(flags: CardFlags): Promise<CardReader> {
  const { kind, target } = parseCardOption(flags);
  if (kind === 'emulator') return emulator(target);
  return (await import('../readers/pcsc/pcsc-reader.js')).pcscReader(target === '' ? undefined : target);
}
