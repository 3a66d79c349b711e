/** Leads from what a new user types to the command that was meant. */
import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { UsageError } from '../util/errors.js';
import { shownPath } from '../io/paths.js';
import { message } from '../messages/message.js';

/** What other tools call our commands. Commander's own suggestions go by spelling alone. */
const OTHER_NAMES: Record<string, string[]> = {
  descramble: ['decode', 'decrypt', 'decipher', 'unscramble', 'b25', 'record', 'repair', 'fix'],
  check: ['verify', 'validate', 'drops'],
  inspect: ['probe', 'analyse', 'analyze', 'show'],
  guide: ['epg', 'xmltv'],
  headend: ['scramble', 'encode', 'encrypt'],
  doctor: ['diagnose', 'status'],
  readers: ['list'],
  alert: ['eew'],
  centre: ['center'],
};
const OWN_OPTION = /^(-h|--help|-V|--version)$/;
const B25_OPTION = /^-[rsmpvai]\d*$/;

function subcommand(parent: Command, name: string | undefined): Command | undefined {
  return parent.commands.find((command) => command.name() === name);
}

function commandLine(...words: string[]): string {
  const quoted = (word: string): string =>
    /^[\w@%+=:,./\x80-\uffff-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
  return words.map(shownPath).map(quoted).join(' ');
}

function commandsMeantBy(dird: Command, typed: string): string[] {
  const word = typed.toLowerCase();
  return dird.commands.flatMap((command) => {
    const name = command.name();
    if (name === word || (name in OTHER_NAMES && OTHER_NAMES[name].includes(word))) return [name];
    return subcommand(command, word) ? [`${name} ${word}`] : [];
  });
}

function refuseOptionFirst(dird: Command, args: string[]): void {
  const [first] = args;
  const at = args.findIndex((word) => subcommand(dird, word) && word !== 'emulator');
  if (at > 0) {
    const end = at + (dird.commands.some((group) => subcommand(group, args[at + 1])) ? 2 : 1);
    const line = commandLine('dird', ...args.slice(at, end), ...args.slice(0, at), ...args.slice(end));
    throw new UsageError(message('optionBeforeCommand', { line }));
  }
  if (B25_OPTION.test(first) && args.length > 1)
    throw new UsageError(message('optionOfB25', { option: first, line: commandLine('dird-b25', ...args) }));
  const [flag] = first.split('=');
  if (subcommand(dird, 'descramble')?.options.some(({ long, short }) => flag === long || flag === short))
    throw new UsageError(message('commandMissing', { line: commandLine('dird', 'descramble', ...args) }));
}

function refuseWordFirst(dird: Command, [first, ...rest]: string[]): void {
  const meant = commandsMeantBy(dird, first).map((path) => commandLine('dird', ...path.split(' '), ...rest));
  if (meant.length > 0) throw new UsageError(message('otherCommandMeant', { word: first, lines: meant }));
  if (first !== '-' && !/[./\\]/.test(first) && !existsSync(first)) return;
  const line = commandLine('dird', 'descramble', first, ...(rest.length > 0 ? rest : ['OUT']));
  throw new UsageError(message('fileInPlaceOfCommand', { path: shownPath(first), line }));
}

/** Commander's own help command looks only one word deep. */
function helpArguments(dird: Command, words: string[]): string[] {
  let command = dird;
  const path: string[] = [];
  for (const word of words.filter((typed) => !typed.startsWith('-'))) {
    if (command.commands.length === 0 || word === 'help') break;
    const next = subcommand(command, word);
    if (!next) {
      if (command === dird) refuseWordFirst(dird, [word, '--help']);
      return [...path, word];
    }
    command = next;
    path.push(word);
  }
  return [...path, '--help'];
}

/** Gives the arguments to parse, or throws the command line that was probably meant. It never runs a guess. */
export function leadToCommand(dird: Command, args: string[]): string[] {
  const first = args.at(0);
  if (first === undefined || OWN_OPTION.test(first) || subcommand(dird, first)) return args;
  if (first === 'help') return helpArguments(dird, args.slice(1));
  if (first === 'version') return ['--version'];
  if (/^-./.test(first)) refuseOptionFirst(dird, args);
  else refuseWordFirst(dird, args);
  return args;
}
