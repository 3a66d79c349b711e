/** The command line of libaribb25's `b25`: one-letter flags, each with a number, joined to it or not. */
import { UsageError } from '../../../util/errors.js';
import { isEmmSetInEnvironment } from '../../emm-setting.js';
import { message, type Message } from '../../../messages/message.js';

/** A flag without a range is a switch, which any number but 0 turns on. */
const FLAGS = {
  r: { name: 'rounds', range: [1, 255], help: 'MULTI2 rounds', initial: 4 },
  s: { name: 'stripNull', help: 'leave null packets out', initial: 0 },
  m: { name: 'emm', help: 'send EMMs to the card', initial: 0 },
  p: { name: 'powerOn', help: "print the card's power-on windows at the end", initial: 1 },
  v: { name: 'verbose', help: 'show progress and a summary', initial: 1 },
  a: {
    name: 'acas',
    range: [0, 1],
    help: 'try ACAS first; either way the other kind is tried next',
    initial: 0,
  },
} as const;

export type B25Settings = Record<(typeof FLAGS)[keyof typeof FLAGS]['name'], number>;

export const B25_HELP = [
  'Usage: dird-b25 [options] [SRC DST ...]',
  '',
  'Descrambles each SRC to its DST, where - is a pipe. Without files it is a filter.',
  'DIRD_CARD chooses the card, as "dird descramble --card" does.',
  "DIRD_OVERWRITE=1 keeps no backup of a file in DST's place.",
  'DIRD_EMM=1 is -m 1 for a server that gives no arguments.',
  '',
  ...Object.entries(FLAGS).map(
    ([letter, { help, initial }]) =>
      `  -${letter} ${letter === 'r' ? 'N  ' : '0|1'}  ${help} (default: ${initial})`,
  ),
  "  -i N    b25's choice of processor instructions, which has no effect here",
  '  -h, --help  show this help',
  '  --version   show the version',
  '',
  'Examples:',
  '  # Descramble a recording.',
  '  dird-b25 in.m2ts out.m2ts',
  '  # Work as a filter, and keep the card up to date.',
  '  dird-b25 -m 1 -v 0 < in.m2ts > out.m2ts',
];

/** After the first file `b25` takes every word for a file. We still take what can only be meant as an option. */
const LATE_OPTION = /^-(-|[rsmpvai]\d*$)/;

/** As C's `atoi`, with which `b25` reads every value. */
function numberOf(letter: string, value: string | undefined, warn: (warning: Message) => void): number {
  if (value === undefined) throw new UsageError(message('b25NumberMissing', { letter }));
  const number = Number(/^[ \t-\r]*([+-]?\d+)/.exec(value)?.[1] ?? 0) || 0;
  if (!/^\s*[+-]?\d+\s*$/.test(value)) warn(message('b25NumberMalformed', { letter, typed: value, number }));
  return number;
}

export function parseB25Arguments(
  args: readonly string[],
  warn: (warning: Message) => void = () => undefined,
): {
  settings: B25Settings;
  pairs: [string, string][];
} {
  const settings = Object.fromEntries(
    Object.values(FLAGS).map(({ name, initial }) => [name, initial]),
  ) as B25Settings;
  settings.emm = Number(isEmmSetInEnvironment());
  const files: string[] = [];
  for (const rest = [...args]; rest.length > 0;) {
    const [argument] = rest.splice(0, 1);
    if (argument === '--') files.push(...rest.splice(0));
    else if (!(files.length === 0 ? /^-./ : LATE_OPTION).test(argument)) files.push(argument);
    else {
      const letter = argument[1];
      const flag = Object.entries(FLAGS).find(([known]) => known === letter)?.[1];
      if (letter === 'b') throw new UsageError(message('b25BenchmarkAbsent'));
      if (!flag && letter !== 'i') throw new UsageError(message('b25UnknownOption', { option: argument }));
      const number = numberOf(letter, argument.slice(2) || rest.shift(), warn);
      if (!flag) continue;
      if (!('range' in flag)) settings[flag.name] = Number(number !== 0);
      else if (number >= flag.range[0] && number <= flag.range[1]) settings[flag.name] = number;
      else
        throw new UsageError(
          message('b25NumberOutOfRange', { letter, lowest: flag.range[0], highest: flag.range[1] }),
        );
    }
  }
  if (files.length % 2 === 1)
    throw new UsageError(message('b25OutputMissing', { path: files[files.length - 1] }));
  const pairs = Array.from({ length: files.length / 2 }, (_, index): [string, string] => [
    files[2 * index],
    files[2 * index + 1],
  ]);
  return { settings, pairs: pairs.length > 0 ? pairs : [['-', '-']] };
}
