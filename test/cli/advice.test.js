import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import ts from 'typescript';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { withCure, setEmmSwitch } from '../../src/cli/advice.js';
import { B25_HELP, parseB25Arguments } from '../../src/cli/commands/b25/syntax.js';
import { commandsIn, pathOf } from '../../src/cli/command.js';
import { scrambledLines } from '../../src/cli/summary.js';
import { commandTree } from '../../src/cli/syntax.js';
import { DIRD_B25, dird, run } from '../support/cli.js';
import { ROOT, sample, scratch } from '../support/files.js';
import { HELP } from '../../src/messages/en/help.js';
import { ENGLISH } from '../../src/messages/en/index.js';
import { sourceFiles } from '../support/messages.js';

const tree = commandTree(HELP);
const flagsIn = (text) => [...text.matchAll(/(?<=^|[\s("'`])(--[a-z][a-z\d-]+|-[a-zA-Z](?![\w-]))/g)];
const FLAGS = {
  ...Object.fromEntries(
    commandsIn(tree).map((command) => [
      pathOf(command),
      ['-h', '--help', ...command.options.flatMap(({ long, short }) => [long, short])],
    ]),
  ),
  'dird-b25': String(B25_HELP)
    .split('\n')
    .flatMap((line) => /^ {2}(-[\w-]+(?:, \S+)?)/.exec(line)?.[1].split(', ') ?? []),
};

/** Definitions, examples and scripts, which other tests parse or run. */
const NOT_MESSAGES =
  /^src\/cli\/(command|options|signposts|settle-v8|dird|commands\/completion\/run)\.ts|(?<!b25)\/syntax\.ts$/;
/** Flags of other programs, and CSS. */
const FOREIGN = {
  'src/io/extended-attributes.ts': /^--author$/,
  'src/cli/commands/b25/syntax.ts': /^-b$/,
  'src/util/shared-memory.ts': /^-v$/,
  'src/readers/serial/port.ts': /^-f$/i,
  'src/conformance/receiver/process.ts': /^-[rsc]$/,
  'src/web/transcode/ffmpeg-arguments.ts': /./,
  'src/web/client/guide.tsx': /^--(services|height)$/,
  'src/readers/pcsc/errors.ts': /--omit/,
  'src/conformance/reports/html.ts': /./,
  'src/io/refuse-bundling.ts': /^--external$/,
};
/** Code that more commands import than can reach its messages, and the commands that can. */
const SPOKEN_BY = {
  'src/playback/': ['dird play'],
  'src/cli/card-option.ts': ['dird descramble'],
  'src/cli/job.ts': ['dird remux', 'dird satellite encode', 'dird satellite decode'],
  'src/remux/select/aired-events.ts': ['dird descramble'],
  'src/remux/select/service-finder.ts': ['dird descramble'],
  'src/card/card.ts': ['dird play', 'dird store'],
  'src/conformance/': ['dird conform'],
  'src/viewer/': ['dird watch'],
  'src/web/client/': ['dird watch'],
  'card-emulator/headend/pack.ts': ['dird pack'],
  // These say how to use what they have made, with any command that takes a card.
  'src/cli/commands/emulator/new.ts': ['dird descramble'],
  'src/cli/commands/store/run.ts': ['dird play'],
  'src/cli/commands/pack/run.ts': ['dird play'],
};

/** A file's strings, with a template as one and a message for its code, and the files whose values it imports. */
function parse(file, source = readFileSync(join(ROOT, file), 'utf8')) {
  const strings = [];
  const imports = [];
  (function visit(node) {
    if (ts.isImportDeclaration(node) && node.importClause?.isTypeOnly) return;
    if (ts.isTemplateExpression(node))
      strings.push(
        [node.head, ...node.templateSpans.map(({ literal }) => literal)].map(({ text }) => text).join('…'),
      );
    else if (ts.isStringLiteralLike(node) && /^\..*\.js$/.test(node.text))
      imports.push(posix.join(posix.dirname(file), node.text).replace(/js$/, 'ts'));
    else if (ts.isStringLiteralLike(node) || ts.isJsxText(node))
      strings.push(...(Object.hasOwn(ENGLISH, node.text) ? ENGLISH[node.text].split('\n') : [node.text]));
    ts.forEachChild(node, visit);
  })(ts.createSourceFile(file, source, ts.ScriptTarget.Latest));
  return { strings, imports };
}

const SOURCES = new Map(sourceFiles().map((file) => [file, parse(file)]));

function filesOf(command) {
  const name = command.split(' ').slice(1);
  const entries = [`commands/${name.join('/')}`, `commands/${name[0]}/run`, command].map(
    (file) => `src/cli/${file}.ts`,
  );
  const files = new Set([entries.find((file) => existsSync(join(ROOT, file)))]);
  if (command === 'dird conform') files.add('src/cli/commands/conform/receiver.ts');
  if (command === 'dird demo') files.add('src/cli/commands/demo/watch.ts');
  for (const file of files) for (const next of SOURCES.get(file)?.imports ?? []) files.add(next);
  return files;
}

const SPEAKERS = Object.keys(FLAGS)
  .filter((command) => !Object.keys(FLAGS).some((other) => other.startsWith(`${command} `)))
  .map((command) => [command, filesOf(command)]);

/** A flag is of the command that the message names before it, or else of every command that can say the message. */
function wrongFlags(file, strings) {
  const speakers =
    Object.entries(SPOKEN_BY).find(([start]) => file.startsWith(start))?.[1] ??
    SPEAKERS.filter(([, files]) => files.has(file)).map(([command]) => command);
  return strings.flatMap((text) =>
    flagsIn(text).flatMap(({ 0: flag, index }) => {
      if (FOREIGN[file]?.test(flag) || text === '-V' || text.slice(0, index).includes('ffmpeg ')) return [];
      const named = [...text.slice(0, index).matchAll(/\bdird(-b25|( [a-z]+){1,2})/g)]
        .flatMap(([words]) => [words.split(' ').slice(0, 2).join(' '), words])
        .findLast((command) => command in FLAGS);
      const owners = named ? [named] : speakers;
      if (owners.length === 0) return [`${file}: no command says ${flag}`];
      return owners
        .filter((owner) => !FLAGS[owner].includes(flag))
        .map((owner) => `${file}: ${owner} has no ${flag}`);
    }),
  );
}

describe('every flag in every message', () => {
  it('is one of the command that says it', () => {
    const messages = [...SOURCES].filter(([file]) => !NOT_MESSAGES.test(file));
    expect(messages.flatMap(([file, { strings }]) => wrongFlags(file, strings))).toEqual([]);
  });

  it('is really checked', () => {
    const wrong = (file, source) => wrongFlags(file, parse(file, source).strings).join('\n');
    expect(wrong('src/card/codes.ts', "f('receive EMMs (--emm)')")).toMatch(
      /watch has no --emm.*dird-b25 has no --emm/s,
    );
    expect(wrong('src/cli/commands/guide/run.ts', 'f(`${a}: add -m 1`)')).toMatch(/dird guide has no -m$/);
    expect(wrong('src/util/errors.ts', "f('Try dird card info --emm')")).toMatch(
      /dird card info has no --emm$/,
    );
  });

  it('in help is one of that command', () => {
    for (const command of commandsIn(tree)) {
      const help = [command, ...command.options, ...command.registeredArguments].map(({ description }) =>
        typeof description === 'string' ? description : command.description(),
      );
      expect(FLAGS[pathOf(command)]).toEqual(
        expect.arrayContaining(flagsIn(help.join(' ')).map(([flag]) => flag)),
      );
    }
  });
});

describe('a card without a work key', () => {
  it('is cured by the flag that each program advises', async () => {
    const path = scratch();
    await dird(['headend', join(ROOT, 'card-emulator/headend/clip.m2ts'), path('in.ts')]);
    const programs = {
      '--emm': (args, options) => dird(['descramble', '--report', path('report.json'), ...args], options),
      '-m 1': (args, options) => run(process.execPath, [DIRD_B25, ...args], options),
    };
    for (const [flag, program] of Object.entries(programs)) {
      await dird(['emulator', 'new', '--blank', path(`card${flag}`)]);
      const options = { env: { DIRD_CARD: `emulator:${path(`card${flag}`)}` } };
      const { stderr } = await program([path('in.ts'), '-'], options);
      expect(flagsIn(stderr)).toHaveLength(1);
      expect(stderr).toContain(
        `(return code A103). Add ${flag}, or set DIRD_EMM=1 where no argument can be given, to send the card its EMMs.\n`,
      );
      expect(flagsIn(readFileSync(path('report.json'), 'utf8'))).toEqual([]);
      expect((await program([...flag.split(' '), path('in.ts'), '-'], options)).stderr).toContain(
        ' 0 still scrambled',
      );
    }
  });

  it.for([
    ['dird descramble', (options) => dird(['descramble'], options)],
    ['dird-b25', (options) => run(process.execPath, [DIRD_B25], options)],
  ])('is cured by DIRD_EMM in %s', async ([, program]) => {
    const card = scratch()('card.json');
    await dird(['emulator', 'new', '--blank', card]);
    const input = (await dird(['headend', join(ROOT, 'card-emulator/headend/clip.m2ts'), '-'])).bytes;
    const given = (DIRD_EMM) => program({ input, env: { DIRD_CARD: `emulator:${card}`, DIRD_EMM } });
    expect(await given('please')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('DIRD_EMM is "please"'),
    });
    expect((await given('0')).stderr).toContain('(return code A103)');
    expect((await given('1')).stderr).toContain(' 0 still scrambled');
  });

  it('takes -m before DIRD_EMM, and the spellings of YAML for 1', () => {
    onTestFinished(() => vi.unstubAllEnvs());
    vi.stubEnv('DIRD_EMM', ' True');
    expect(parseB25Arguments([]).settings.emm).toBe(1);
    expect(parseB25Arguments(['-m', '0']).settings.emm).toBe(0);
  });

  it('is not told to add a flag that is there, or that the command lacks', () => {
    const cured = (reason, emmsSent) => String(withCure('X.', reason, emmsSent));
    expect(cured('noWorkKey', 0)).toMatch(/^X. "dird descramble --emm"/);
    setEmmSwitch({ flag: '-m 1', isOn: true });
    expect(cured('noWorkKey', 0)).toMatch(/^X. This stream had no EMM for the card/);
    expect(cured('tierExpired', 1)).toMatch(/^X. The card has now been sent EMMs/);
    expect(cured('ecmMissing', 0)).toBe('X.');
  });
});

describe('one cause is told once', () => {
  it('where services share their packets', async (context) => {
    const path = scratch()('in.m2ts');
    writeFileSync(path, sample(context, 'bs-scrambled.m2ts'));
    const { stderr } = await dird(['descramble', '-q', '--card', 'emulator', path]);
    expect(stderr.trimEnd().split('\n')).toEqual([
      expect.stringMatching(
        /Services 141, 142, 143: 479 packets still scrambled: the stream has no ECM.*; record/,
      ),
      expect.stringMatching(/PID 0x0248: 5 packets still scrambled: no PMT/),
    ]);
  });

  it('where it touches a service and many stray PIDs', () => {
    const pids = Array.from({ length: 11 }, (_, pid) => ({ pid, reasons: { why: pid + 1 } }));
    const services = [{ serviceId: 9, pids: [0], reasons: { why: 1 } }];
    expect(
      scrambledLines({ pids, services, reasons: { why: 66 }, explanations: { why: 'because' } }).map(String),
    ).toEqual([
      'Service 9; PIDs 0x000A, 0x0009, 0x0008, 0x0007, 0x0006, 0x0005, 0x0004, 0x0003 and 2 more: 66 packets still scrambled: because.',
    ]);
  });

  it('where a notice has told it before the summary', async () => {
    const input = (await dird(['headend', join(ROOT, 'card-emulator/headend/clip.m2ts'), '-'])).bytes;
    const { stderr } = await dird(['descramble'], { input });
    const [notice] = stderr.split('\n');
    expect(notice).toMatch(/^dird: warning: .*PC\/SC/);
    expect(stderr.split(notice.slice('dird: warning: '.length, -1))).toHaveLength(2);
    expect(stderr).toContain('still scrambled: no card could be used, as told above.');
  });
});
