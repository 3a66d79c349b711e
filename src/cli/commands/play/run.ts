import { message } from '../../../messages/message.js';
import { UsageError } from '../../../util/errors.js';
import { shareOf, type StoredItem } from '../../../playback/items.js';
import { listStored, playStored, refuseItemsWithoutBuy, type PlayOptions } from '../../../playback/play.js';
import { cardFileOf, cardOptionsFor, readerFor, type CardFlags } from '../../card-option.js';
import { commandOptions } from '../../job.js';
import { refuseOverlaps } from '../../overlaps.js';
import { damageLines, scrambledLines, totalsLine } from '../../summary.js';
import { ExitCode, print, printJson, say, warn } from '../../terminal.js';
import { explanationIn } from '../../../messages/explanation.js';

export interface PlayFlags extends CardFlags, Pick<PlayOptions, 'buy' | 'file' | 'licence' | 'service'> {
  now?: Date;
  item?: string[];
  list?: boolean;
  json?: boolean;
}

function itemLine(item: StoredItem): string {
  const { id, name, files, explanation, mayPlay, isForSale, terms } = item;
  const parts = files.join(', ') || String(shareOf(item));
  const sentences = [
    `${name} (${parts}): ${mayPlay ? 'ready to play' : explanation}`,
    terms?.expires && `Licensed through ${terms.expires}`,
    isForSale && id && `Its ID is ${id}`,
  ];
  return `${sentences.filter(Boolean).join('. ')}.`;
}

async function list(folder: string, options: PlayOptions, asJson: boolean): Promise<void> {
  const items = await listStored(folder, options);
  if (asJson) printJson(items);
  else if (items.length === 0) say('Nothing here has a licence or a price.');
  else print(...items.map(itemLine));
}

export async function play(folder: string, output: string | undefined, flags: PlayFlags): Promise<void> {
  if (flags.json && !flags.list) throw new UsageError(message('jsonNeedsList'));
  refuseItemsWithoutBuy({ items: flags.item, buy: flags.buy });
  if (flags.list && output !== undefined) throw new UsageError(message('listTakesNoOutput'));
  refuseOverlaps(
    { cardFile: cardFileOf(flags), licence: flags.licence },
    { output, recording: flags.record },
  );
  const { now } = flags;
  const options = {
    ...flags,
    items: flags.item,
    ...(await cardOptionsFor(flags)),
    card: await readerFor(flags),
    now: now && (() => now),
    ...commandOptions(),
    // A purchase is told as a notice, and is no warning.
    onMessage: say,
  };
  if (flags.list) return list(folder, options, flags.json ?? false);
  const started = performance.now();
  const report = await playStored(folder, output ?? '-', options);
  if (report.kind === 'stream')
    say(totalsLine(report, (performance.now() - started) / 1000), ...damageLines(report));
  else say(message('filesPlayed', { count: report.played.length }));
  const refusals =
    report.kind === 'stream'
      ? scrambledLines(report)
      : report.refused.map((refused) =>
          message('fileNotPlayed', { file: refused.file, explanation: explanationIn(refused) }),
        );
  for (const line of refusals) warn(line);
  process.exitCode = refusals.length > 0 ? ExitCode.stillScrambled : ExitCode.done;
}
