import { existsSync, readFileSync, readdirSync, readlinkSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { digest } from '../support/bytes.js';
import { until } from '../support/cli.js';
import { clip, mediaOf, scramble } from '../support/clip.js';
import { requireSystem } from '../support/pcscd.js';
import { shellIn } from '../support/shell.js';

const scrambled = await scramble();
const onLinux = (context) => requireSystem(context, [], process.platform === 'linux' ? [] : ['Linux']);

describe('standard output by another name', () => {
  it.each(['b25 in.ts /dev/stdout >>', 'cat in.ts | b25 /dev/stdin /dev/fd/1 >>', 'b25 in.ts /dev/fd/3 3>>'])(
    'is appended to, with the stream alone, in %s',
    async (line) => {
      const { sh, read, names } = shellIn({ 'in.ts': scrambled, 'all.ts': clip });
      expect((await sh(`${line} all.ts`)).code).toBe(0);
      const all = read('all.ts');
      expect(all.length).toEqual(clip.length + scrambled.length);
      expect(mediaOf(all)).toEqual(mediaOf(Buffer.concat([clip, clip])));
      expect(names().length).toBe(2);
    },
  );

  it('carries streams or one report, and no text', async () => {
    const { sh } = shellIn({ 'in.ts': scrambled });
    const { bytes, stderr } = await sh('b25 /dev/stdin /dev/stdout in.ts /dev/stdout < in.ts | cat');
    expect(bytes.length).toEqual(2 * scrambled.length);
    expect(stderr).toEqual(expect.stringContaining('power-on window'));
    expect(JSON.parse((await sh('dird conform --filter 01-atr --report /dev/stdout')).stdout).failed).toBe(0);
    expect((await sh('dird descramble in.ts - --report /dev/stdout')).code).toBe(2);
  });
});

describe('names that are not UTF-8', () => {
  it('are refused before anything is written', async (context) => {
    onLinux(context);
    const { sh, names } = shellIn({ 'in.ts': scrambled });
    for (const line of ['b25 in.ts "$(printf "\\202\\240")"', 'dird store in.ts "$(printf "\\202\\242")"'])
      expect(await sh(line)).toMatchObject({
        code: 2,
        stderr: expect.stringMatching(/^.*is not UTF-8.*\n$/),
      });
    expect(names()).toEqual(['in.ts']);
  });

  it('do no harm as the current folder, and the replacement character itself is taken', async (context) => {
    onLinux(context);
    const { sh } = shellIn({ 'in.ts': scrambled });
    const job = 'b25 -p0 ../in.ts \uFFFD.ts';
    const line = `d=$(printf "\\202\\240"); mkdir $d; cd $d; ${job} && ${job} && ls -A; cd ..; rm -r $d`;
    expect((await sh(line)).stdout).toBe('\uFFFD.ts\n');
  });
});

describe('SIGTERM', () => {
  /** Node catches SIGTERM from its start, so what shows that the command runs is a file that it has open. */
  const holds = (pid, pattern) =>
    readdirSync(`/proc/${pid}/fd`).some((fd) => {
      try {
        return pattern.test(readlinkSync(`/proc/${pid}/fd/${fd}`));
      } catch {
        return false;
      }
    });

  it.for([
    ['$B25 fifo old.ts', /fifo$/],
    ['$B25 /dev/ptmx old.ts', /ptmx$/],
    ['$B25 in.ts fifo', /in\.ts$/],
    ['$DIRD headend fifo old.ts', /fifo$/],
    ['$DIRD store fifo stored', /fifo$/],
    ['$DIRD inspect /dev/ptmx', /ptmx$/],
    ['$DIRD watch fifo --port 0 --state s.json', /fifo$/],
  ])('ends %s, where nobody is at the other end', async ([line, opened], context) => {
    onLinux(context);
    const { sh, start, read, names } = shellIn({ 'in.ts': scrambled, 'old.ts': clip });
    await sh('mkfifo fifo');
    const { child, result } = start(`exec "$NODE" ${line.replace(/\$\w+/, '"$&"')}`);
    await until(() => holds(child.pid, opened));
    child.kill('SIGTERM');
    expect((await result).stderr).not.toContain('fault in dird');
    expect(digest(read('old.ts'))).toEqual(digest(clip));
    expect(names().filter((name) => /~|part/.test(name))).toEqual([]);
  });

  it('ends a read that blocks in a driver', async (context) => {
    onLinux(context);
    // As a driver does that ignores O_NONBLOCK.
    const preload = `const fs = require('fs'), { open, read } = fs;
      fs.open = (path, flags, ...rest) => open(path, path === '/dev/ptmx' ? 'r' : flags, ...rest);
      fs.read = (...args) => (read(...args), fs.writeSync(2, 'reading'));`;
    const { child, result, stderr } = shellIn({ 'blocking.cjs': preload }).start(
      'exec "$NODE" -r ./blocking.cjs "$B25" /dev/ptmx out.ts',
    );
    await until(stderr);
    child.kill('SIGTERM');
    expect((await result).signal).toBe('SIGTERM');
  });

  it('is not needed where a FIFO gets its other end late, or cannot serve', async (context) => {
    onLinux(context);
    const { sh, start, path } = shellIn({ 'in.ts': scrambled });
    await sh('mkfifo a b');
    const { child, result } = start('exec "$NODE" "$B25" a b');
    await until(() => holds(child.pid, /\/a$/));
    await sh('cat in.ts > a & cat b > out.ts');
    expect((await result).code).toBe(0);
    expect(mediaOf(readFileSync(path('out.ts')))).toEqual(mediaOf(clip));
    expect((await sh('dird pack p a')).stderr).toBe('dird: "a" is a pipe or a device. Name a file.\n');
    expect(existsSync(path('p'))).toBe(false);
  });
});

describe('limits', () => {
  it('names ulimit -v, with a cure that works', async (context) => {
    onLinux(context);
    const { sh, read } = shellIn({ 'in.ts': scrambled });
    const job = 'dird descramble in.ts out.ts --threads 8';
    const { code, stderr } = await sh(`ulimit -v 4000000; ${job}`);
    // Newer versions of Node make do with less by themselves.
    if (code !== 0) expect(stderr).toMatch(/^dird: Cannot reserve memory.*ulimit -v.*\n$/);
    expect((await sh(`ulimit -v 4000000; ${/NODE_OPTIONS=[\w-]+/.exec(stderr) ?? ''} ${job}`)).code).toBe(0);
    expect(mediaOf(read('out.ts'))).toBe(mediaOf(clip));
  });

  it.each(['--help', '--version', 'inspect in.ts'])(
    'ends %s quietly when its reader has gone',
    async (line) => {
      const { child, result } = shellIn({ 'in.ts': scrambled }).start(`read go; dird ${line}`);
      child.stdout.destroy();
      child.stdin.end('\n');
      expect(await result).toMatchObject({ code: 0, stderr: '' });
    },
  );

  it.for([
    'dird inspect --json in.ts',
    'dird --help',
    'dird conform --filter 01-atr',
    'b25 -v0 in.ts out.ts',
  ])('fails %s when standard output is full', async (line, context) => {
    onLinux(context);
    expect(await shellIn({ 'in.ts': scrambled }).sh(`${line} > /dev/full`)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^[\w-]+: Cannot write standard output: the disk is full.*\n$/),
    });
  });
});
