/** The command line of libaribb25's `b25`: one-letter flags, each with a number, joined to it or not. */
import { UsageError } from '../../../util/errors.js';
import { isEmmSetInEnvironment } from '../../emm-setting.js';
import { message, type Message } from '../../../messages/message.js';

const DEFAULTS = { rounds: 4, stripNull: 0, emm: 0, powerOn: 1, verbose: 1, acas: 0 };

export type B25Settings = typeof DEFAULTS;

/** A flag without a range is a switch, which any number but 0 turns on. */
const FLAGS: Partial<Record<string, { name: keyof B25Settings; range?: [lowest: number, highest: number] }>> =
  {
    r: { name: 'rounds', range: [1, 255] },
    s: { name: 'stripNull' },
    m: { name: 'emm' },
    p: { name: 'powerOn' },
    v: { name: 'verbose' },
    a: { name: 'acas', range: [0, 1] },
  };

export const B25_HELP = message('b25Help', DEFAULTS);

/** After the first file `b25` takes every word for a file. We still take what can only be meant as an option. */
const LATE_OPTION = /^-(-|[rsmpvai]\d*$)/;

/** Reads a value as C's `atoi` does, since `b25` reads every value with that. */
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
  const settings = { ...DEFAULTS, emm: Number(isEmmSetInEnvironment()) };
  const files: string[] = [];
  for (const rest = [...args]; rest.length > 0;) {
    const [argument] = rest.splice(0, 1);
    if (argument === '--') files.push(...rest.splice(0));
    else if (!(files.length === 0 ? /^-./ : LATE_OPTION).test(argument)) files.push(argument);
    else {
      const letter = argument[1];
      const flag = FLAGS[letter];
      if (letter === 'b') throw new UsageError(message('b25BenchmarkAbsent'));
      if (!flag && letter !== 'i') throw new UsageError(message('b25UnknownOption', { option: argument }));
      const number = numberOf(letter, argument.slice(2) || rest.shift(), warn);
      if (!flag) continue;
      if (!flag.range) settings[flag.name] = Number(number !== 0);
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
