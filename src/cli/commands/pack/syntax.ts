import type { DirdCommand } from '../../command.js';

export function addPackCommand(dird: DirdCommand): void {
  const { texts } = dird;
  dird
    .command('pack')
    .description(texts.pack)
    .argument('<dir>', texts.newFolderArgument)
    .argument('<file...>', texts.packFileArgument)
    .option('--plan <file>', texts.packPlan)
    .option('--licence <file>', texts.packLicence)
    .example(texts.packExample, 'dird pack packed film.mp4 notes.txt')
    .action(async (folder: string, paths: string[], flags: { plan?: string; licence?: string }) =>
      (await import('./run.js')).pack(folder, paths, flags),
    );
}
