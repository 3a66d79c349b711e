import type { CardFlags } from '../../card-option.js';
import type { DirdCommand } from '../../command.js';
import { withCard, type JsonFlag } from '../../options.js';

export function addCardCommands(dird: DirdCommand): void {
  const { texts } = dird;
  const card = dird.command('card').description(texts.card).example(texts.cardInfoExample, 'dird card info');

  withCard(card.command('info'))
    .description(texts.cardInfo)
    .option('--json', texts.jsonOption)
    .example(texts.cardInfoExample, 'dird card info')
    .action(async (flags: CardFlags & JsonFlag) => (await import('./info.js')).cardInfo(flags));

  withCard(card.command('send'))
    .description(texts.cardSend)
    .argument('<hex...>', texts.cardSendHexArgument)
    .example(texts.cardSendExample, 'dird card send --card emulator "90 32 00 00 00"')
    .action(async (apdus: string[], flags: CardFlags) => (await import('./send.js')).cardSend(apdus, flags));

  withCard(card.command('call'))
    .description(texts.cardCall)
    .requiredOption('--line <line>', texts.cardCallLine)
    .example(texts.cardCallExample, 'dird card call --card emulator --line tcp:127.0.0.1:35965')
    .action(async (flags: CardFlags & { line: string }) => (await import('./call.js')).cardCall(flags));
}
