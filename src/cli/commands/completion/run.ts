/** Completion scripts, written from the tree of commands. They never start dird, so a Tab is answered at once. */
import type { Command, Option } from 'commander';
import { commandsIn, pathOf, type DirdCommand } from '../../command.js';
import { printPiece } from '../../terminal.js';

export type Shell = keyof typeof WRITERS;

interface Word {
  word: string;
  description: string;
}

interface CommandCompletions {
  /** The commands typed so far, such as "dird card". */
  path: string;
  /** Subcommands, or an argument's choices. Where there are none, files are offered. */
  words: Word[];
  flags: Word[];
  /** Options that take a value. Without `choices` it is a file, or something that cannot be offered. */
  values: { flag: string; choices: readonly string[] | undefined }[];
}

const CARDS = ['pcsc', 'pcsc-all', 'emulator'];

function choicesOf({ long, argChoices, flags }: Option): readonly string[] | undefined {
  if (long === '--card') return CARDS;
  return argChoices ?? (/<(file|dir|path|folder)/.test(flags) ? undefined : []);
}

function completionsOf(command: Command): CommandCompletions {
  const help = command.createHelp();
  const options = help.visibleOptions(command);
  const flagsOf = ({ long, short }: Option): string[] => [long, short].filter((flag) => flag !== undefined);
  return {
    path: pathOf(command),
    words: [
      ...help.visibleCommands(command).map((sub) => ({ word: sub.name(), description: sub.description() })),
      ...command.registeredArguments.flatMap(({ argChoices = [], description }) =>
        argChoices.map((word) => ({ word, description })),
      ),
    ],
    flags: options.flatMap((option) =>
      flagsOf(option).map((word) => ({ word, description: option.description })),
    ),
    values: options
      .filter(({ required }) => required)
      .flatMap((option) => flagsOf(option).map((flag) => ({ flag, choices: choicesOf(option) }))),
  };
}

const quoted = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;
const namesOf = (words: Word[]): string => words.map(({ word }) => word).join(' ');
const pathPattern = (commands: CommandCompletions[]): string =>
  commands.map(({ path }) => quoted(path)).join('|');

/** Branches of a `case` on "$place $previous". */
function valueBranches(
  commands: CommandCompletions[],
  offer: (choices: readonly string[] | undefined) => string,
): string {
  return commands
    .flatMap(({ path, values }) =>
      values.map(({ flag, choices }) => `    ${quoted(`${path} ${flag}`)}) ${offer(choices)}; return ;;`),
    )
    .join('\n');
}

function bash(commands: CommandCompletions[]): string {
  const offer = (words: string): string => `COMPREPLY=($(compgen -W "${words}" -- "$current"))`;
  return `_dird() {
  local place=dird word words flags current=\${COMP_WORDS[COMP_CWORD]} previous=\${COMP_WORDS[COMP_CWORD-1]}
  COMPREPLY=()
  for word in "\${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    case "$place $word" in ${pathPattern(commands)}) place="$place $word" ;; esac
  done
  # Bash splits --flag=value into three words.
  [[ $current == = ]] && current=
  [[ $previous == = ]] && previous=\${COMP_WORDS[COMP_CWORD-2]}
  case "$place $previous" in
${valueBranches(commands, (choices) => (choices ? `${offer(choices.join(' '))}; compopt +o default 2>/dev/null` : ':'))}
  esac
  case $place in
${commands.map(({ path, words, flags }) => `    ${quoted(path)}) words='${namesOf(words)}' flags='${namesOf(flags)}' ;;`).join('\n')}
  esac
  [[ $current == -* ]] && words=$flags
  ${offer('$words')}
  return 0
}
complete -o default -F _dird dird
`;
}

function zsh(commands: CommandCompletions[]): string {
  const list = (words: Word[]): string =>
    words.map(({ word, description }) => quoted(`${word}:${description}`)).join(' ');
  return `#compdef dird
_dird() {
  local place=dird word previous=\${words[CURRENT-1]}
  local -a names flags
  for word in "\${(@)words[2,CURRENT-1]}"; do
    case "$place $word" in ${pathPattern(commands)}) place="$place $word" ;; esac
  done
  compset -P 1 '--*=' && previous=\${IPREFIX%=}
  case "$place $previous" in
${valueBranches(commands, (choices) => (choices ? `compadd -- ${choices.join(' ')}` : '_files'))}
  esac
  case $place in
${commands.map(({ path, words, flags }) => `    ${quoted(path)}) names=(${list(words)}) flags=(${list(flags)}) ;;`).join('\n')}
  esac
  if [[ $PREFIX == -* ]]; then _describe option flags
  elif (( $#names )); then _describe command names
  else _files
  fi
}
# From a file in $fpath this is the function's first call.
if [[ $funcstack[1] == _dird ]]; then _dird "$@"; else compdef _dird dird; fi
`;
}

function fish(commands: CommandCompletions[]): string {
  const text = (words: string): string => `'${words.replace(/['\\]/g, '\\$&')}'`;
  const rules = commands.flatMap(({ path, words, flags, values }) => {
    const start = `complete -c dird -n "__dird_at ${path}"`;
    return [
      ...words.map(({ word, description }) => `${start} -f -a ${word} -d ${text(description)}`),
      ...flags.map(({ word, description }) => {
        const value = values.find(({ flag }) => flag === word);
        const takes = value ? (value.choices ? ` -x -a '${value.choices.join(' ')}'` : ' -r') : '';
        return `${start} ${word.replace(/^--?/, (dashes) => (dashes === '-' ? '-s ' : '-l '))}${takes} -d ${text(description)}`;
      }),
    ];
  });
  return `function __dird_at
  set -l place dird
  for word in (commandline -opc)[2..-1]
    contains -- "$place $word" ${commands.map(({ path }) => text(path)).join(' ')}; and set place "$place $word"
  end
  test "$place" = "$argv"
end
${rules.join('\n')}
`;
}

const WRITERS = { bash, zsh, fish };

export function completion(dird: DirdCommand, shell: Shell): void {
  printPiece(WRITERS[shell](commandsIn(dird).map(completionsOf)));
}
