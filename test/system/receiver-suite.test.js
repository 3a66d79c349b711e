import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { DIRD, DIRD_B25, until } from '../support/cli.js';
import { pcscStack } from '../support/pcscd.js';

const NODE = `'${process.execPath}'`;
const B25 = `${NODE} '${DIRD_B25}' -v 0`;
const FIRST = ['--filter', 'across key changes'];
const conform = (receiver, ...more) => [
  'conform',
  '--receiver',
  receiver,
  '--vpcd',
  '127.0.0.1:35963',
  '--json',
  ...more,
];

async function judged(stack, receiver, ...more) {
  const { code, stdout, stderr } = await stack.dird(conform(receiver, ...more));
  expect(stdout, stderr).not.toBe('');
  return { code, ...JSON.parse(stdout) };
}

const complaints = ({ scripts }) => scripts.flatMap(({ failure }) => failure?.mismatches[0].actual ?? []);

/** A filter that changes its whole input, `b`, in place. */
const edit = (code) => `${NODE} -e 'const b = fs.readFileSync(0); ${code}; process.stdout.write(b)'`;

/** One that has ended, and that nobody has waited for, is gone too. */
function isRunning(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

/** A receiver that ignores polite signals, and a child of it. It writes down both their IDs. */
function stubborn(stack) {
  const file = stack.path('pids');
  const pids = () => (existsSync(file) ? readFileSync(file, 'utf8').split(/\s/).filter(Boolean) : []);
  return { command: `trap '' INT TERM HUP; sleep 300 & echo $$ $! >> '${file}'; wait`, pids };
}

describe('the receiver suite', () => {
  it('is passed by dird-b25', async (context) => {
    const { code, scripts } = await judged(await pcscStack(context), `${B25} -m 1`);
    // A busy machine may miss these, which is why they only warn.
    const isTimed = ({ name }) => /Mirakurun waits|cannot pause|pulled out|output is closed/.test(name);
    expect(scripts.filter((script) => script.outcome !== 'passed' && !isTimed(script))).toEqual([]);
    expect(code).toBe(0);
    expect(scripts.length >= 40).toBe(true);
  });

  it('is failed by receivers that spoil a byte, lose the end, or only clear the scrambling bits', async (context) => {
    const stack = await pcscStack(context);
    for (const [receiver, complaint] of [
      [`${B25} | ${edit('b[200000] ^= 1')}`, /^1 wrong byte/],
      [`${B25} | head -c -376`, /ends, 2 packets early/],
      [edit('for (let at = 3; at < b.length; at += 188) b[at] &= 0x3f'), /bits are cleared, but the payload/],
    ]) {
      const suite = await judged(stack, receiver, ...FIRST);
      expect([suite.code, suite.failed, ...complaints(suite)]).toEqual([
        1,
        1,
        expect.stringMatching(complaint),
      ]);
    }
  });

  it('skips EMMs for a receiver that is not asked to send them, and takes files', async (context) => {
    const suite = await judged(await pcscStack(context), `${B25} -s 1 {in} {out}`, '--filter', 'new card');
    expect(suite.scripts).toMatchObject([
      { outcome: 'skipped', reason: expect.stringContaining('sent no EMM') },
    ]);
  });
});

describe('a receiver that misbehaves', () => {
  it('fails if it crashes, or floods the card', async (context) => {
    const stack = await pcscStack(context, ['scriptor']);
    const crash = await judged(stack, 'ulimit -c 0; kill -s SEGV $$', ...FIRST);
    const flood = await judged(stack, "yes '90 30 00 00 00' | scriptor >/dev/null 2>&1", ...FIRST);
    expect([crash, flood].map((suite) => [suite.code, ...complaints(suite)])).toEqual([
      [1, 'it crashed with SIGSEGV'],
      [1, 'it floods the card'],
    ]);
  });

  it('fails if it hangs, is tried three times, and leaves no process', async (context) => {
    const stack = await pcscStack(context);
    const { command, pids } = stubborn(stack);
    writeFileSync(stack.path('a.yaml'), `scripts:\n${'  - { clause: 2.2.2.4, timeLimit: 0.5 }\n'.repeat(4)}`);
    const suite = await judged(stack, command, stack.path('a.yaml'));
    expect([suite.code, suite.skipped, ...complaints(suite)]).toEqual([
      1,
      1,
      ...Array(3).fill('it hangs, and was killed'),
    ]);
    expect(pids().length).toBeGreaterThan(0);
    await until(() => !pids().some(isRunning));
  });

  it.for(['SIGINT', 'SIGKILL'])('leaves no process when dird gets %s', async (signal, context) => {
    const stack = await pcscStack(context);
    const { command, pids } = stubborn(stack);
    const job = stack.start(process.execPath, [DIRD, ...conform(command)], { env: { TMPDIR: stack.path() } });
    await until(() => pids().length === 2);
    expect(pids().map(isRunning)).toEqual([true, true]);
    job.child.kill(signal);
    expect((await job.result).code).toBe(signal === 'SIGINT' ? 1 : null);
    await until(() => !pids().some(isRunning));
  });
});

it('leaves pcscd working after a card that is pulled or mute in the middle of a command', async (context) => {
  const stack = await pcscStack(context, ['scriptor']);
  const script = (event) =>
    `  - { level: wise, timeLimit: 1.5, card: { events: [{ atEcm: 1, ${event} }] } }\n`;
  writeFileSync(
    stack.path('a.yaml'),
    `scripts:\n${['pull: 30', 'fault: mute', 'fault: memory'].map(script).join('')}`,
  );
  const { scripts } = await judged(stack, "echo '90 34 00 00 01 00 00' | scriptor >&2", stack.path('a.yaml'));
  expect(
    scripts.map(({ failure }) => failure.exchange.find((line) => line.startsWith('The card got'))),
  ).toEqual(Array(3).fill('The card got: ECM'));
});
