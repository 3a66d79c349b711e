/** The kinds of option that several commands have. */
import { InvalidArgumentError, Option } from 'commander';
import { parseTime } from '../util/broadcast-time.js';
import type { DirdCommand } from './command.js';
import type { HelpTexts } from '../messages/en/help.js';
import { message } from '../messages/message.js';
import { inLocale } from './locale/locale.js';

export interface JsonFlag {
  json?: boolean;
}

export function wholeNumber(lowest: number, highest: number): (typed: string) => number {
  return (typed) => {
    if (/^(\d+|0x[\da-f]+)$/i.test(typed) && Number(typed) >= lowest && Number(typed) <= highest)
      return Number(typed);
    throw new InvalidArgumentError(inLocale(message('wholeNumberWanted', { lowest, highest })));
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
  return command.option('--service <id>', command.texts.serviceOption, listOfNumbers(1, 0xffff));
}

export function withSummary(command: DirdCommand): DirdCommand {
  return command
    .option('--report <file>', command.texts.reportOption)
    .option('-q, --quiet', command.texts.quietOption);
}

/** For the commands that `convertAndTell` runs. */
export function withJsonSummary(command: DirdCommand): DirdCommand {
  return withSummary(command).addOption(
    new Option('--json', command.texts.summaryJsonOption).conflicts('report'),
  );
}

export function withCard(command: DirdCommand): DirdCommand {
  return command
    .option('--card <card>', command.texts.cardOption)
    .option('--trace', command.texts.traceOption)
    .option('--record <file>', command.texts.recordOption)
    .option('--show-keys', command.texts.showKeysOption);
}

export function portOption(texts: HelpTexts): Option {
  return new Option('--port <n>', texts.portOption).argParser(wholeNumber(0, 0xffff)).default(8025);
}

export function regionOption(texts: HelpTexts): Option {
  return new Option('--region <region>', texts.regionOption).choices(['japan', 'brazil']);
}

export function nowOption(texts: HelpTexts): Option {
  return new Option('--now <time>', texts.nowOption).argParser((typed) => {
    const time = parseTime(typed);
    if (!time) throw new InvalidArgumentError(inLocale(message('timeWanted')));
    return time;
  });
}
