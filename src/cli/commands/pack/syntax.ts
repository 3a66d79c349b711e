import type { DirdCommand } from '../../command.js';

export function addPackCommand(dird: DirdCommand): void {
  dird
    .command('pack')
    .description('encipher files for test cards, as stored content')
    .argument('<dir>', 'a new folder')
    .argument('<file...>', 'the files')
    .option('--plan <file>', 'form, billing units and prices, in YAML')
    .option('--licence <file>', "where to write a download's licence")
    .example('Encipher two files.', 'dird pack packed film.mp4 notes.txt')
    .action(async (folder: string, paths: string[], flags: { plan?: string; licence?: string }) =>
      (await import('./run.js')).pack(folder, paths, flags),
    );
}
