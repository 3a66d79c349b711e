import type { DirdCommand } from '../../command.js';
import { type JsonFlag } from '../../options.js';

export function addCheckCommand(dird: DirdCommand): void {
  dird
    .command('check')
    .description('say whether recordings are sound; needs no card')
    .argument('<in...>', 'files, folders or URLs; - is standard input')
    .option('--json', 'write JSON')
    .example('Check every recording in a folder.', 'dird check recordings')
    .example('Check one recording for a script.', 'dird check --json in.m2ts')
    .exitCodes('Exit codes: 0 sound, 1 unreadable, 2 wrong usage, 3 scrambled, 4 damaged.')
    .action(async (inputs: string[], flags: JsonFlag) => (await import('./run.js')).check(inputs, flags));
}
