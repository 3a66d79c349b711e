import { Option } from 'commander';
import type { NewCardOptions } from '../../../../card-emulator/card/new-card.js';
import type { ServeFlags } from './serve.js';
import type { DirdCommand } from '../../command.js';
import { wholeNumber } from '../../options.js';

export function addEmulatorCommands(dird: DirdCommand): void {
  const { texts } = dird;
  const emulator = dird
    .command('emulator')
    .description(texts.emulator)
    .example(texts.emulatorExample, 'dird emulator new card.json');

  emulator
    .command('new')
    .description(texts.emulatorNew)
    .argument('<file>', texts.newFileArgument)
    .option('--id <hex>', texts.emulatorNewId)
    .option('--blank', texts.emulatorNewBlank)
    .option('--household <n>', texts.emulatorNewHousehold, wholeNumber(1, 0xffffffff))
    .addOption(new Option('--kind <kind>', texts.emulatorNewKind).choices(['standard', 'prepaid', 'acas']))
    .example(texts.emulatorNewExample, 'dird emulator new --blank card.json')
    .action(async (path: string, flags: NewCardOptions) =>
      (await import('./new.js')).emulatorNew(path, flags),
    );

  emulator
    .command('serve')
    .description(texts.emulatorServe)
    .argument('[file]', texts.emulatorServeFileArgument)
    .addOption(new Option('--vpcd <host:port>', texts.emulatorServeVpcd).conflicts('vpcdListen'))
    .option('--vpcd-listen <host:port>', texts.emulatorServeVpcdListen)
    .addOption(new Option('--serial <path>', texts.emulatorServeSerial).conflicts(['vpcd', 'vpcdListen']))
    .addOption(
      new Option('--ccid <path>', texts.emulatorServeCcid).conflicts(['vpcd', 'vpcdListen', 'serial']),
    )
    .option('--fault <list>', texts.emulatorServeFault)
    .example(texts.emulatorServeExample, 'dird emulator serve --vpcd 127.0.0.1:35963')
    .example(texts.emulatorServeCcidExample, 'dird emulator serve --ccid twin --fault mute=0.1')
    .action(async (path: string | undefined, flags: ServeFlags) =>
      (await import('./serve.js')).emulatorServe(path, flags),
    );
}
