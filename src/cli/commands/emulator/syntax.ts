import { Option } from 'commander';
import type { NewCardOptions } from '../../../../card-emulator/card/new-card.js';
import type { ServeFlags } from './serve.js';
import type { DirdCommand } from '../../command.js';
import { wholeNumber } from '../../options.js';

export function addEmulatorCommands(dird: DirdCommand): void {
  const emulator = dird
    .command('emulator')
    .description('make a test card, or plug it in')
    .example('Make a test card.', 'dird emulator new card.json');

  emulator
    .command('new')
    .description('make a test card file')
    .argument('<file>', 'the file to make; it must not exist')
    .option('--id <hex>', 'the card ID, 12 hex digits')
    .option('--blank', 'without work key or contract, so that it needs an EMM first')
    .option(
      '--household <n>',
      'share stored content with the cards of this household',
      wholeNumber(1, 0xffffffff),
    )
    .addOption(new Option('--kind <kind>', 'the kind of card').choices(['standard', 'prepaid', 'acas']))
    .example('Make a test card that needs an EMM first.', 'dird emulator new --blank card.json')
    .action(async (path: string, flags: NewCardOptions) =>
      (await import('./new.js')).emulatorNew(path, flags),
    );

  emulator
    .command('serve')
    .description('plug a test card into a virtual reader until stopped')
    .argument('[file]', 'a card file (default: a new card in memory)')
    .addOption(new Option('--vpcd <host:port>', 'dial vpcd, on loopback').conflicts('vpcdListen'))
    .option('--vpcd-listen <host:port>', 'wait for vpcd to dial, on loopback')
    .addOption(
      new Option(
        '--serial <path>',
        'speak T=1 on a serial port; add ?echo=on or ?clock=HZ as needed',
      ).conflicts(['vpcd', 'vpcdListen']),
    )
    .addOption(
      new Option(
        '--ccid <path>',
        'play a reader that libccid drives; a new path becomes a link to a pseudo-terminal',
      ).conflicts(['vpcd', 'vpcdListen', 'serial']),
    )
    .option('--fault <list>', 'misbehave, such as slow=500,mute=0.1,seed=7')
    .example('Show a test card to PC/SC programs.', 'dird emulator serve --vpcd 127.0.0.1:35963')
    .example(
      'Show one to libccid, on a line that loses answers.',
      'dird emulator serve --ccid twin --fault mute=0.1',
    )
    .action(async (path: string | undefined, flags: ServeFlags) =>
      (await import('./serve.js')).emulatorServe(path, flags),
    );
}
