/** Writes docs/reference/commands.md from the commands' own definitions. */
import { B25_HELP } from '../../src/cli/commands/b25/syntax.js';
import { commandsIn, pathOf } from '../../src/cli/command.js';
import { commandTree } from '../../src/cli/syntax.js';
import { HELP } from '../../src/messages/en/help.js';

const dird = commandTree(HELP);

const cell = (text) => text.replace(/[|<*$]/g, '\\$&').replace(/(?<=^| )--[a-z][\w-]*/g, '`$&`');
const sentence = (text) => cell(text[0].toUpperCase() + text.slice(1));
const link = (command) => `[\`${pathOf(command)}\`](#${pathOf(command).replaceAll(' ', '-')})`;
const table = (head, rows) =>
  [head, ['---', '---'], ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');

function sectionOf(command) {
  const help = command.createHelp();
  const path = pathOf(command);
  const rows = [
    ...command.registeredArguments.map((one) => [`\`${one.name()}\``, cell(help.argumentDescription(one))]),
    ...command.options.map((one) => [
      `\`${one.flags.replaceAll('|', '\\|')}\``,
      cell(help.optionDescription(one)),
    ]),
  ];

  return [
    `## ${path}`,
    `${sentence(command.description())}.`,
    ['```sh', ...command.exampleLines, '```'].join('\n'),
    `Usage: \`${help.commandUsage(command)}\``,
    ...(rows.length > 0 ? [table(['Argument or option', 'Meaning'], rows)] : []),
    ...(command.exitCodesLine ? [command.exitCodesLine] : []),
  ];
}

export function commandReference() {
  const commands = commandsIn(dird).filter(({ commands }) => commands.length === 0);
  return [
    '# Command reference',
    '<!-- Generated from the code by "npm run docs". Do not edit. -->',
    '`dird help COMMAND` shows the same in a terminal, and `dird --version` gives the version. In the examples, `in.m2ts` and the other names stand for your own files.',
    table(
      ['Command', 'Job'],
      [
        ...commands.map((command) => [link(command), sentence(command.description())]),
        ['[`dird-b25`](#dird-b25)', 'Stand in for `b25` and `arib-b25-stream-test`'],
      ],
    ),
    dird.exitCodesLine,
    ...commands.flatMap(sectionOf),
    '## dird-b25',
    ['```text', B25_HELP, '```'].join('\n'),
  ].join('\n\n');
}
