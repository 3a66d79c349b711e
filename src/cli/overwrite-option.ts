import type { Command } from 'commander';
import { overwriteByDefault } from '../io/output.js';
import { commandsIn, pathOf } from './examples.js';

/** The commands that keep a file which is in their way. Those that make a new card or folder refuse one. */
const WRITERS = [
  'dird conform',
  'dird demo',
  'dird descramble',
  'dird headend',
  'dird play',
  'dird remux',
  'dird satellite decode',
  'dird satellite encode',
];

/** Call it once, on the finished tree of commands. */
export function addOverwriteOption(dird: Command): void {
  for (const command of commandsIn(dird).filter((one) => WRITERS.includes(pathOf(one))))
    command
      .option('--overwrite', "keep no backup of a file in the output's place (or set DIRD_OVERWRITE=1)")
      .on('option:overwrite', overwriteByDefault);
}
