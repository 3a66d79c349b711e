/**
 * Runs the sh blocks of each page in order, in a folder that holds in.ts, clear.ts and recordings/.
 * A block behind "Save this as `NAME`" becomes that file. A command must exit with 0, or as its
 * comment "exit code N" says. A js block that uses the library is run as a program. A text block
 * that directly follows commands or a program is what they print, with "…" for anything.
 */
import { existsSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { until } from '../support/cli.js';
import { ROOT } from '../support/files.js';
import { requireSystem } from '../support/pcscd.js';
import { deskFor } from './desk.js';
import { PAGES, blocksOf, commandsOf, textOf } from './pages.js';

const NOT_RUN = [
  [/^sudo /, 'needs root'],
  [/^docker /, 'needs a container'],
  [/^npm (ci|install)\b/, 'needs the registry, and installs on this machine'],
  [/^npm (start|test|run)\b/, 'builds again under the running tests'],
  [/^npx vitest /, 'is a test itself'],
  [/^eval .*completion zsh/, 'needs zsh'],
  [/--vpcd /, 'needs the virtual reader of pcscd, which the system tests have'],
];

/** These run as far as the PC/SC service, which is absent. */
const NEEDS_READER = /^dird (readers|conform +#)|(--card |DIRD_CARD=)'?pcsc/;

/** These run until they have printed their first line, and are stopped at the end of their block. */
const NEVER_ENDS = /dird (watch|centre|emulator serve|demo --watch)/;

/** This reads no file and takes seconds, so it runs on the first page that has it. */
const WHOLE_SUITE = /^dird conform --card emulator( +#.*)?$/;
let hasSuitePassed = false;

/** The reference says that the names in its examples stand for the reader's own files. */
const FRAME = '1AF7000EB79A2A7DFEFFFFFFFFFE22E578E8E617FEC162D0279';
const BEFORE_THE_REFERENCE = [
  'cp in.ts in.m2ts && cp clear.ts clear.m2ts && cp clear.ts film.mp4 && echo notes > notes.txt',
  `cp "${ROOT}/card-emulator/scripts/01-atr.yaml" script.yaml && mkdir -p ~/.config/fish/completions`,
  'dird demo mmt --system mmt && cp mmt/descrambled.mmts in.mmts',
  `echo ${FRAME} > frames.txt && printf '${FRAME.padEnd(52, '0').replace(/../g, '\\x$&')}' > frames.bin`,
];

const OTHER_PROGRAMS = ['ffmpeg', 'ffprobe', 'socat', 'jq', 'curl', 'gnuradio-config-info'];

const USES_LIBRARY = /(from |require\()'dird[/']/;

const withoutChance = (text) =>
  text.replace(/[\d.]+ (s\b|秒)/g, 'TIME').replace(/127\.0\.0\.1:\d+/g, 'ADDRESS');

async function runCommand(desk, command) {
  const job = desk.start(
    (NEEDS_READER.test(command) ? 'unset DIRD_CARD; ' : '') + command.replace(/ &$/, ''),
  );
  const failure = () => `${command}\n${job.output()}`;
  if (command.startsWith('socat ') || NEVER_ENDS.test(command)) {
    const links = [...command.matchAll(/link=(\w+)/g)].map(([, name]) => desk.path(name));
    const isReady = () => (links.length > 0 ? links.every(existsSync) : job.output().includes('\n'));
    await until(() => isReady() || !job.isRunning());
    expect(isReady(), failure()).toBe(true);
    expect(job.output(), failure()).not.toMatch(/^(dird|bash|error):/);
  } else if (NEEDS_READER.test(command)) {
    const code = await job.ended;
    expect(code, failure()).toBe(1);
    expect(job.output(), failure()).toContain('PC/SC');
  } else {
    const stated = /#.*(?:exit code|exits with|終了コード) (\d)/i.exec(command)?.[1];
    // The reader's recordings are still scrambled, which is a verdict of "check" and no failure.
    const usual = command.startsWith('dird check ') ? [0, 3] : [0];
    const code = await job.ended;
    expect(stated ? [Number(stated)] : usual, failure()).toContain(code);
    expect(job.output(), failure()).not.toMatch(/^(bash|error):/m);
  }
  return job;
}

async function follow(context, text, { locale = 'C', before = [] } = {}) {
  const desk = await deskFor(text, locale);
  for (const command of before) await runCommand(desk, command);
  /** What the block before has printed, if all of it ran here. */
  let printed;
  for (const { language, code, lead } of blocksOf(text)) {
    const name = /Save (?:this|it) as `([^`]+)`[^\n]*$/.exec(lead)?.[1];
    const shown = language === 'text' && lead === '' ? printed : undefined;
    printed = undefined;
    if (name) writeFileSync(desk.path(name), code, { mode: 0o755 });
    else if (shown !== undefined)
      for (const part of code.split(/…|\n/)) expect(withoutChance(shown)).toContain(withoutChance(part));
    else if (language === 'js' && USES_LIBRARY.test(code)) {
      const program = code.includes('require(') ? 'example.cjs' : 'example.mjs';
      writeFileSync(desk.path(program), code);
      printed = (await runCommand(desk, `"${process.execPath}" ${program}`)).output();
    } else if (language === 'sh') {
      const jobs = [];
      const commands = commandsOf(code);
      for (const command of commands) {
        const reason = NOT_RUN.find(([pattern]) => pattern.test(command))?.[1];
        const others = OTHER_PROGRAMS.filter((program) => new RegExp(`(^|\\| )${program} `).test(command));
        if (reason) await context.annotate(`Not run, since it ${reason}: ${command}`);
        else if (!(hasSuitePassed && WHOLE_SUITE.test(command))) {
          requireSystem(context, others);
          if (command.includes('--line tcp:') && !code.includes('dird centre'))
            jobs.push(await runCommand(desk, 'dird centre'));
          jobs.push(await runCommand(desk, command));
          hasSuitePassed ||= WHOLE_SUITE.test(command);
        }
      }
      await Promise.all(jobs.map((job) => job.stop()));
      if (jobs.length >= commands.length) printed = jobs.map((job) => job.output()).join('');
    }
  }
}

const linesOf = (page) =>
  blocksOf(textOf(page)).flatMap(({ language, code }) => (language === 'sh' ? code.split('\n') : []));

const hasExamples = (page) => linesOf(page).length > 0 || USES_LIBRARY.test(textOf(page));

test.for(PAGES.filter((page) => hasExamples(page) && page !== 'README.ja.md'))(
  'the commands of %s run',
  (page, context) =>
    follow(context, textOf(page), {
      before: page === 'docs/reference/commands.md' ? BEFORE_THE_REFERENCE : [],
      locale: page.endsWith('.ja.md') ? 'ja_JP.UTF-8' : 'C',
    }),
);

test('README.ja.md has the commands of README.md', () => {
  const bare = (page) => linesOf(page).map((line) => line.replace(/ +#.*/, ''));
  expect(bare('README.ja.md')).toEqual(bare('README.md'));
});

test('no command hides from this test in a block of another name', () => {
  const blocks = PAGES.flatMap((page) => blocksOf(textOf(page)));
  expect(blocks.filter(({ language }) => /^(bash|shell|console|zsh)$/.test(language))).toEqual([]);
});

test('every reason not to run a command is still needed', () => {
  const lines = PAGES.flatMap(linesOf);
  expect(NOT_RUN.filter(([pattern]) => !lines.some((line) => pattern.test(line)))).toEqual([]);
});

test.for([
  ['a file that nothing makes', '```sh\ndird pack album clear.ts notes.txt\n```', /notes\.txt/],
  ['a server that does not start', '```sh\ndird watch none.ts\n```', /none\.ts/],
  ['output that is not printed', '```sh\necho one\n```\n\n```text\ntwo\n```', /two/],
  ['a program that imports what is not exported', "```js\nimport { none } from 'dird';\n```", /none/],
])('a page fails with %s', async ([, text, message], context) => {
  await expect(follow(context, text)).rejects.toThrow(message);
});
