import type { CardFlags } from '../../card-option.js';
import type { DirdCommand } from '../../command.js';
import { withCard, type JsonFlag } from '../../options.js';

export function addCardCommands(dird: DirdCommand): void {
  const card = dird
    .command('card')
    .description('talk to the card')
    .example("Show your card's ID.", 'dird card info');

  withCard(card.command('info'))
    .description("show the card's IDs, ATR and power-on windows")
    .option('--json', 'write JSON')
    .example("Show your card's ID.", 'dird card info')
    .action(async (flags: CardFlags & JsonFlag) => (await import('./info.js')).cardInfo(flags));

  withCard(card.command('send'))
    .description('send APDUs as they are, and decode the answers')
    .argument('<hex...>', 'one APDU for each argument, such as "90 30 00 00 00"')
    .example('Ask the test card for its IDs.', 'dird card send --card emulator "90 32 00 00 00"')
    .action(async (apdus: string[], flags: CardFlags) => (await import('./send.js')).cardSend(apdus, flags));

  withCard(card.command('call'))
    .description('make the call to the centre that the card asks for')
    .requiredOption('--line <line>', 'modem:PATH, or tcp:HOST:PORT on loopback')
    .example('Call the test centre.', 'dird card call --card emulator --line tcp:127.0.0.1:35965')
    .action(async (flags: CardFlags & { line: string }) => (await import('./call.js')).cardCall(flags));
}
