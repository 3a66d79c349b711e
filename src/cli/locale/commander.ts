/** The commander package gives its headings and errors as finished English. This is the one place that reads them. */
import { Help, type CommanderError, type HelpConfiguration } from 'commander';
import { HELP, type HelpTexts } from '../../messages/en/help.js';
import { message, type Message } from '../../messages/message.js';
import { widthOf, wrap } from './width.js';

const HEADINGS = ['usageHeading', 'argumentsHeading', 'optionsHeading', 'commandsHeading'] as const;

/** Has commander lay out its help in the language of `texts`. */
export function helpConfiguration(texts: HelpTexts): HelpConfiguration {
  if (texts === HELP) return {};
  const english = new Help();
  const headings = new Map(HEADINGS.map((key) => [HELP[key], texts[key]]));
  // Commander adds the choices and the default to a description, in brackets.
  const withNotes = (description: string, whole: string): string =>
    description +
    whole
      .slice(description.length)
      .replace(HELP.choicesLabel, texts.choicesLabel)
      .replace(HELP.defaultLabel, texts.defaultLabel);
  return {
    styleTitle: (title) => headings.get(title) ?? title,
    optionDescription: (option) => withNotes(option.description, english.optionDescription(option)),
    argumentDescription: (argument) => withNotes(argument.description, english.argumentDescription(argument)),
    displayWidth: widthOf,
    boxWrap: (text, width) =>
      text
        .split('\n')
        .flatMap((paragraph) => wrap(paragraph, width))
        .join('\n'),
  };
}

/** A sentence of commander's, and how the values in it make a message. */
type Sentence = [pattern: RegExp, toMessage: (...values: string[]) => Message];

const CHOICES: Sentence[] = [
  [/^Allowed choices are (.*)\.$/, (choices) => message('allowedChoices', { choices })],
];
const SUGGESTIONS: Sentence[] = [
  [/^\(Did you mean one of (.*)\?\)$/, (words) => message('similarWords', { words })],
  [/^\(Did you mean (.*)\?\)$/, (word) => message('similarWord', { word })],
];

/** By commander's code. Our own parsers of values have already given their cure in the user's language. */
const ERRORS: Partial<Record<string, Sentence[]>> = {
  'commander.invalidArgument': [
    [
      /^error: option '(.*?)' argument '(.*)' is invalid\. (.*)$/,
      (option, value, cure) => message('optionValueInvalid', { option, value, cure: read(cure, CHOICES) }),
    ],
    [
      /^error: command-argument value '(.*)' is invalid for argument '(.*?)'\. (.*)$/,
      (value, argument, cure) =>
        message('argumentValueInvalid', { value, argument, cure: read(cure, CHOICES) }),
    ],
  ],
  'commander.missingArgument': [[/'(.*)'/, (argument) => message('argumentMissing', { argument })]],
  'commander.optionMissingArgument': [[/'(.*)'/, (option) => message('optionValueMissing', { option })]],
  'commander.missingMandatoryOptionValue': [[/'(.*)'/, (option) => message('optionMissing', { option })]],
  'commander.conflictingOption': [
    [/'(.*)' .* '(.*)'/, (option, other) => message('optionsConflict', { option, other })],
  ],
  'commander.unknownOption': [
    [/^error: .*? '(.*)'$/, (option) => message('optionUnknown', { option })],
    ...SUGGESTIONS,
  ],
  'commander.unknownCommand': [
    [/^error: .*? '(.*)'$/, (command) => message('commandUnknown', { command })],
    ...SUGGESTIONS,
  ],
  'commander.excessArguments': [
    [
      /'(.*)'\D+(\d+)\D+(\d+)/,
      (command, expected, given) =>
        message('tooManyArgumentsForCommand', { command, expected: Number(expected), given: Number(given) }),
    ],
  ],
};

/** A line that is none of the sentences stays as it is. */
function read(line: string, sentences: readonly Sentence[]): string | Message {
  for (const [pattern, toMessage] of sentences) {
    const match = pattern.exec(line);
    if (match) return toMessage(...match.slice(1));
  }
  return line;
}

/** What to tell of an error. Commander also throws once it has shown the help or the version, and that needs no line. */
export function errorLines({ code, message: text }: CommanderError): (string | Message)[] {
  if (/^commander\.(help|version)/.test(code)) return [];
  return text.split('\n').map((line) => read(line, ERRORS[code] ?? []));
}
