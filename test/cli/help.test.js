import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { B25_HELP, parseB25Arguments } from '../../src/cli/commands/b25/syntax.js';
import { commandsIn, pathOf } from '../../src/cli/command.js';
import { leadToCommand } from '../../src/cli/signposts.js';
import { commandTree } from '../../src/cli/syntax.js';
import { DIRD_B25, dird, run } from '../support/cli.js';
import { ROOT, scratch } from '../support/files.js';
import { requireSystem } from '../support/pcscd.js';
import { HELP } from '../../src/messages/en/help.js';

const tree = commandTree(HELP);
const wordsOf = (line) =>
  line
    .replace(/^eval "\$\((.*)\)"$/, '$1')
    .replace(/ [<>] \S+/g, '')
    .match(/"[^"]*"|\S+/g)
    .slice(1);

describe('a new user', () => {
  it.each([
    ['in.ts out.ts', 'dird descramble in.ts out.ts'],
    ["it's.m2ts", "dird descramble 'it'\\''s.m2ts' OUT"],
    ['- -', 'dird descramble - -'],
    ['decode a b', 'dird descramble a b'],
    ['Decrypt', 'dird descramble'],
    ['help decode', 'dird descramble --help'],
    ['serve', 'dird emulator serve'],
    ['--card emulator card info', 'dird card info --card emulator'],
    ['--card emulator a.ts b.ts', 'dird descramble --card emulator a.ts b.ts'],
    ['-m 1 a.ts b.ts', 'dird-b25 -m 1 a.ts b.ts'],
  ])('who types "dird %s" is led to "%s"', (typed, meant) => {
    expect(() => leadToCommand(tree, typed.split(' '))).toThrow(`un: ${meant}`);
  });

  it('gets a usage error for a guess, and for help on what is not there', async () => {
    expect(await dird(['decode'])).toMatchObject({
      code: 2,
      stderr: 'dird: "decode" is not a command. Run: dird descramble  or  dird satellite decode\n',
    });
    expect(await dird(['help', 'card', 'inof'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('info?'),
    });
  });

  it('gets the help of a command in a group, with an example', async () => {
    const { code, stdout } = await dird(['help', 'card', 'info']);
    expect(code).toBe(0);
    expect(stdout).toEqual(
      expect.stringMatching(/^Usage: dird card info .*Examples:\n.*\n {2}dird card info\n$/s),
    );
  });

  it('sees dird-b25 name itself', async () => {
    const b25 = (...args) => run(process.execPath, [DIRD_B25, ...args]);
    const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
    expect(await b25('--version')).toMatchObject({ code: 0, stdout: `dird-b25 ${version}\n` });
    expect((await b25('-m', 'x', 'a')).stderr).toMatch(
      /^dird-b25: warning: -m .*\ndird-b25: "a" has no output/,
    );
  });
});

it('dird-b25 does not carry the help of dird', () => {
  const hasHelp = (name) =>
    readFileSync(join(ROOT, `dist/bin/${name}.bundle.cjs`), 'utf8').includes(HELP.doctor);
  expect(hasHelp('dird')).toBe(true);
  expect(hasHelp('dird-b25')).toBe(false);
});

describe('the examples', () => {
  it('cover every command', () => {
    expect(
      commandsIn(tree)
        .filter(({ exampleLines }) => exampleLines.length === 0)
        .map(pathOf),
    ).toEqual([]);
  });

  it("are all accepted by their command's parser", async () => {
    let parsed;
    for (const command of commandsIn(tree))
      if (command.commands.length === 0) command.action(() => void (parsed = pathOf(command)));
    for (const command of commandsIn(tree))
      for (const line of command.exampleLines.filter((line) => !/^(#|dird help)/.test(line))) {
        await tree.parseAsync(wordsOf(line), { from: 'user' });
        expect(parsed).toContain(pathOf(command));
      }
    const ofB25 = String(B25_HELP)
      .split('\n')
      .filter((line) => line.startsWith('  dird-b25'));
    expect(ofB25.map((line) => parseB25Arguments(wordsOf(line)).settings.emm)).toEqual([0, 1]);
  });
});

describe('completion', () => {
  const CASES = [
    ['dird desc', 'descramble'],
    ['dird card s', 'send'],
    ['dird card info --j', '--json'],
    ['dird descramble card --em', '--emm'],
    ['dird demo --system ca', 'camellia'],
    ['dird doctor --card em', 'emulator'],
    ['dird completion z', 'zsh'],
    ['dird inspect rec', 'recording.m2ts'],
    ['dird descramble --report rec', 'recording.m2ts'],
  ];

  async function folderFor(shell) {
    const path = scratch();
    writeFileSync(path('script'), (await dird(['completion', shell])).stdout);
    writeFileSync(path('recording.m2ts'), '');
    return { cwd: path(), env: { HOME: path(), TERM: 'dumb' } };
  }

  /** Types each line and a Tab at a real prompt, where dird only shows its last argument. */
  const TYPIST = String.raw`
import os, pty, re, sys
shell, setup, *lines = sys.argv[1:]
pid, fd = pty.fork()
if pid == 0: os.execvp(shell.split()[0], shell.split())
def enter(keys):
    os.write(fd, keys.encode() + b'\n')
    seen = b''
    while not (found := re.search(rb'got<([^%>]*)>', seen)): seen += os.read(fd, 4096)
    return found[1].decode()
enter(setup + '''; dird() { printf 'got<%s>\\n' "$'''+'''{@: -1}"; }; dird ready''')
for line in lines: print(enter(line + '\t'))
`;

  it.for([
    ['bash', 'bash --norc', 'eval "$(cat script)"'],
    ['zsh', 'zsh -f', 'autoload compinit; compinit -u -D; eval "$(cat script)"'],
  ])('works in %s', async ([shell, start, setup], context) => {
    requireSystem(context, [shell, 'python3']);
    const cases = [...CASES, ['dird demo --system=ca', '--system=camellia']];
    const args = ['-c', TYPIST, start, setup, ...cases.map(([typed]) => typed)];
    const { stdout } = await run('python3', args, await folderFor(shell));
    expect(stdout.trimEnd().split('\n')).toEqual(cases.map(([, word]) => word));
  });

  it('works in fish', async (context) => {
    requireSystem(context, ['fish']);
    const asks = CASES.map(([typed]) => `complete -C '${typed}' | head -1 | cut -f1`);
    const { stdout } = await run(
      'fish',
      ['-N', '-c', `source script; ${asks.join(';')}`],
      await folderFor('fish'),
    );
    expect(stdout.trimEnd().split('\n')).toEqual(CASES.map(([, word]) => word));
  });
});
