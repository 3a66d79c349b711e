/** The kinds of option that several commands have. */
import { InvalidArgumentError, Option } from 'commander';
import { parseTime } from '../util/broadcast-time.js';
import type { DirdCommand } from './command.js';

export interface JsonFlag {
  json?: boolean;
}

export function wholeNumber(lowest: number, highest: number): (typed: string) => number {
  return (typed) => {
    if (/^(\d+|0x[\da-f]+)$/i.test(typed) && Number(typed) >= lowest && Number(typed) <= highest)
      return Number(typed);
    throw new InvalidArgumentError(`Give a whole number from ${lowest} to ${highest}.`);
  };
}

/** For an option that may be repeated, or take a list. */
export function listOfNumbers(
  lowest: number,
  highest: number,
): (typed: string, earlier?: number[]) => number[] {
  return (typed, earlier = []) => [
    ...earlier,
    ...typed.split(/[,、，]/).map((id) => wholeNumber(lowest, highest)(id.trim())),
  ];
}

export function withServices(command: DirdCommand): DirdCommand {
  return command.option(
    '--service <id>',
    'keep only this service; repeat it, or give a list such as 101,102',
    listOfNumbers(1, 0xffff),
  );
}

export function withSummary(command: DirdCommand): DirdCommand {
  return command
    .option('--report <file>', 'write the counts as JSON')
    .option('-q, --quiet', 'show no progress and no summary, only warnings');
}

/** For the commands that `convertAndTell` runs. */
export function withJsonSummary(command: DirdCommand): DirdCommand {
  return withSummary(command).addOption(
    new Option('--json', 'write the counts to standard output as JSON').conflicts('report'),
  );
}

export function withCard(command: DirdCommand): DirdCommand {
  return command
    .option(
      '--card <card>',
      'pcsc, pcsc:NAME, pcsc-all, serial:PATH, emulator or emulator:FILE (default: $DIRD_CARD, or else pcsc)',
    )
    .option('--trace', 'show each APDU, decoded, on standard error')
    .option('--record <file>', 'write the exchange with the card as a conformance script')
    .option('--show-keys', 'do not mask keys');
}

export function portOption(): Option {
  return new Option('--port <n>', "the page's port on 127.0.0.1; 0 is any free one")
    .argParser(wholeNumber(0, 0xffff))
    .default(8025);
}

export function regionOption(): Option {
  return new Option(
    '--region <region>',
    'whose text and time zone the tables have; brazil is ISDB-Tb (default: told from the stream)',
  ).choices(['japan', 'brazil']);
}

export function nowOption(): Option {
  return new Option('--now <time>', "the time that licences go by (default: this computer's)").argParser(
    (typed) => {
      const time = parseTime(typed);
      if (!time) throw new InvalidArgumentError('Give a time such as "2026-04-01 21:00", from 2000 to 2178.');
      return time;
    },
  );
}
