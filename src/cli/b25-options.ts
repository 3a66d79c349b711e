/** The command line of libaribb25's `b25`: one-letter flags, each with a number, joined to it or not. */
import { UsageError } from '../base/errors.js';

const FLAGS = {
  r: { name: 'rounds', lowest: 1, highest: 255, help: 'MULTI2 rounds', initial: 4 },
  s: { name: 'stripNull', lowest: 0, highest: 1, help: 'leave null packets out', initial: 0 },
  m: { name: 'emm', lowest: 0, highest: 1, help: 'send EMMs to the card', initial: 0 },
  p: {
    name: 'powerOn',
    lowest: 0,
    highest: 1,
    help: "print the card's power-on windows at the end",
    initial: 1,
  },
  v: { name: 'verbose', lowest: 0, highest: 1, help: 'show progress and a summary', initial: 1 },
  a: {
    name: 'acas',
    lowest: 0,
    highest: 1,
    help: 'try ACAS first; either way the other kind is tried next',
    initial: 0,
  },
} as const;

export type B25Settings = Record<(typeof FLAGS)[keyof typeof FLAGS]['name'], number>;

export const B25_HELP = [
  'Usage: dird-b25 [options] [SRC DST ...]',
  '',
  'Descrambles each SRC to its DST, where - is a pipe. Without files it is a filter.',
  'DIRD_CARD chooses the card, as --card does for dird.',
  '',
  ...Object.entries(FLAGS).map(
    ([letter, { highest, help, initial }]) =>
      `  -${letter} ${highest === 1 ? '0|1' : 'N  '}  ${help} (default: ${initial})`,
  ),
];

export function parseB25Arguments(args: readonly string[]): {
  settings: B25Settings;
  pairs: [string, string][];
} {
  const settings = Object.fromEntries(
    Object.values(FLAGS).map(({ name, initial }) => [name, initial]),
  ) as B25Settings;
  const files: string[] = [];
  for (const rest = [...args]; rest.length > 0;) {
    const [argument] = rest.splice(0, 1);
    if (argument === '--') files.push(...rest.splice(0));
    else if (!/^-./.test(argument)) files.push(argument);
    else {
      const flag = Object.entries(FLAGS).find(([letter]) => letter === argument[1])?.[1];
      if (!flag) throw new UsageError(`"${argument}" is not an option. See dird-b25 --help.`);
      const value = argument.slice(2) || (rest.shift() ?? '');
      if (!/^\d+$/.test(value) || Number(value) < flag.lowest || Number(value) > flag.highest) {
        throw new UsageError(`-${argument[1]} needs a number from ${flag.lowest} to ${flag.highest}.`);
      }
      settings[flag.name] = Number(value);
    }
  }
  if (files.length % 2 === 1)
    throw new UsageError(`"${files[files.length - 1]}" has no output. Give files in pairs: SRC DST.`);
  const pairs = Array.from({ length: files.length / 2 }, (_, index): [string, string] => [
    files[2 * index],
    files[2 * index + 1],
  ]);
  return { settings, pairs: pairs.length > 0 ? pairs : [['-', '-']] };
}
