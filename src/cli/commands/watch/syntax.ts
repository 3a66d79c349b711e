import type { WatchFlags } from './run.js';
import type { DirdCommand } from '../../command.js';
import { portOption, withCard } from '../../options.js';

export function addWatchCommand(dird: DirdCommand): void {
  withCard(dird.command('watch'))
    .description('play a stream, and serve a page to watch, buy and read messages on')
    .argument('<in>', 'a file, which plays at broadcast pace, or a URL; - is standard input')
    .addOption(portOption())
    .option('--line <line>', 'modem:PATH or tcp:HOST:PORT, for the calls that the card asks for')
    .option('--state <file>', "settings, purchases and mail (default: in the user's state folder)")
    .option('--recording', 'a pipe carries a recording: pace it, and ignore its EMMs and mail')
    .option('--no-recording', 'a file is a test broadcast: take its EMMs and mail')
    .example('Play a recording, and serve its page.', 'dird watch in.m2ts')
    .action(async (input: string, flags: WatchFlags) => (await import('./run.js')).watch(input, flags));
}
