import { chmodSync, chownSync, cpSync, lstatSync, readFileSync, readdirSync, statSync } from 'node:fs';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { clearStream } from '../../dist/card-emulator/headend/mmt/clear-stream.js';
import { descrambleFile } from '../../dist/src/index.js';
import { digest, isScrambled, packetsOf } from '../support/bytes.js';
import { until } from '../support/cli.js';
import { clip, mediaOf, scramble, twoServices } from '../support/clip.js';
import { ROOT } from '../support/files.js';
import { requireSystem } from '../support/pcscd.js';
import { digestsOf, shellIn } from '../support/shell.js';

const first = await scramble();
const second = await scramble({ seed: 'another day' });
const halfEntitled = () => scramble({ services: [{ id: 1024 }, { id: 1025, tiers: [30] }] }, twoServices());
const SCRIPT = 'name: mine\nsteps: [INT]\n';
const kept = (name, number = 1, program = 'dird-b25') =>
  `${program}: warning: "${name}" held something else, which is kept as "${name}.~${number}~".\n`;

describe('a file in the way', () => {
  it.each([
    ['dird descramble *.ts', 'a scrambled recording', second],
    ['b25 *.ts', 'a scrambled recording', second],
    ['b25 - b.ts < a.ts', 'a clear recording', clip],
    ['cat a.ts | b25 - b.ts', 'a scrambled recording', second],
    ['dird descramble *.ts', 'text', SCRIPT],
    ['dird descramble a.ts - --report b.ts', 'a recording', second],
  ])('survives %s, where it is %s', async (line, _, old) => {
    const { sh, digests } = shellIn({ 'a.ts': first, 'b.ts': old });
    const warning = kept('b.ts', 1, line.startsWith('dird') ? 'dird' : 'dird-b25');
    expect(await sh(line)).toMatchObject({ code: 0, stderr: expect.stringContaining(warning) });
    expect(digests()).toEqual({
      ...digestsOf({ 'a.ts': first, 'b.ts.~1~': old }),
      'b.ts': expect.any(String),
    });
  });

  it.each([
    'dird descramble out.ts in.ts',
    'cat out.ts | b25 - in.ts',
    'dird descramble in.ts x.ts && dird store x.ts stored && dird play stored in.ts',
  ])('survives its own clear copy, in %s', async (line) => {
    const { sh, read } = shellIn({ 'in.ts': first });
    expect((await sh(`b25 in.ts out.ts && ${line}`)).stderr).toContain('kept as "in.ts.~1~"');
    expect(digest(read('in.ts.~1~'))).toBe(digest(first));
  });

  it('survives the head-end, and a stored file of the same name', async () => {
    const { sh, read } = shellIn({ 'a.ts': clip.subarray(-188 * 900), 'b.ts': second, 'c.ts': clip });
    const { stderr } = await sh(
      'dird headend a.ts b.ts; dird pack p c.ts; for n in 1 2; do dird play p a.ts --file c.ts --buy; done',
    );
    expect(stderr.match(/kept as ".*"/g)).toEqual(['kept as "b.ts.~1~"', 'kept as "a.ts.~1~"']);
    expect(digest(read('b.ts.~1~'))).toEqual(digest(second));
    expect(read('a.ts.~1~').length).toEqual(188 * 900);
  });

  it('survives as each second of four files, and never takes the name of an earlier backup', async () => {
    const files = { 'a.ts': first, 'b.ts': second, 'c.ts': second, 'd.ts': first, 'b.ts.~9~': 'earlier' };
    const { sh, digests } = shellIn(files);
    expect((await sh('b25 -v0 -p0 *.ts')).stderr).toBe(kept('b.ts') + kept('d.ts'));
    expect(digests()).toMatchObject(
      digestsOf({ 'b.ts.~9~': 'earlier', 'b.ts.~1~': second, 'd.ts.~1~': first }),
    );
  });

  it('survives under a name too long for a suffix', async () => {
    const { sh, digests } = shellIn({ 'a.ts': first, ['録'.repeat(84) + '.ts']: second });
    expect((await sh('b25 a.ts 録*')).code).toBe(0);
    const backup = Object.keys(digests()).find((name) => /^録{80}-[\da-f]{8}\.~1~$/.test(name));
    expect(digests()[backup]).toBe(digest(second));
  });

  it('survives a live job that is killed', async () => {
    const { start, read, names } = shellIn({ 'out.ts': second });
    const { child, result } = start('exec "$NODE" "$B25" - out.ts');
    child.stdin.write(first);
    await until(() => names().length === 2 && read('out.ts.~1~').length > 0);
    child.kill('SIGKILL');
    await result;
    expect(digest(read('out.ts.~1~'))).toBe(digest(second));
  });

  it('survives as a clear copy that a card without a contract cannot make again', async () => {
    const { sh, read } = shellIn({ 'in.ts': first });
    await sh(
      'b25 in.ts out.ts; dird emulator new blank.json --blank; DIRD_CARD=emulator:blank.json b25 in.ts out.ts',
    );
    expect(mediaOf(read('out.ts.~1~'))).toBe(mediaOf(clip));
  });

  it("survives as a script in a report's place, while reports are replaced", async () => {
    const { sh, read, names } = shellIn({ 'a.yaml': SCRIPT, 'b.yaml': SCRIPT, html: SCRIPT, json: '{}' });
    const line = 'dird conform --html html --report json --junit *.yaml';
    expect((await sh(line)).stderr).toBe(
      ['a.yaml', 'html', 'json'].map((name) => kept(name, 1, 'dird')).join(''),
    );
    expect(await sh(line)).toMatchObject({ code: 0, stderr: '' });
    expect(String(read('a.yaml.~1~'))).toEqual(SCRIPT);
    expect(names().length).toBe(7);
    expect((await sh('dird card info --record b.yaml')).code).toBe(2);
  });
});

describe("a command's own output", () => {
  const others = {
    'a.ts': first,
    'b.ts': second.subarray(0, 188 * 1000),
    'clear.ts': clip.subarray(-188 * 900),
  };

  const BLANK = 'dird emulator new blank.json --blank; export DIRD_CARD=emulator:blank.json;';

  it.each([
    ['a glob', 'b25 b.ts out.ts', 'dird descramble [ao]*.ts'],
    ['a live job that is started again', 'cat b.ts | b25 - out.ts', 'cat a.ts | b25 - out.ts'],
    ['a longer live job', 'head -c 99999 a.ts | b25 - out.ts', 'cat a.ts | b25 - out.ts'],
    ['a partly scrambled copy', 'b25 a.ts out.ts', 'b25 partly.ts out.ts'],
    ['a clear copy', `(${BLANK} b25 a.ts out.ts)`, 'b25 a.ts out.ts'],
    ['another plan', 'dird headend clear.ts out.ts', 'dird headend clear.ts out.ts --plan plan.yaml'],
  ])('survives %s', async (_, earlier, later) => {
    const { sh, read } = shellIn({
      ...others,
      'partly.ts': Buffer.concat([first, ...packetsOf(second).filter(isScrambled)]),
      'plan.yaml': 'seed: other\n',
    });
    await sh(earlier);
    const old = digest(read('out.ts'));
    expect((await sh(later)).stderr).toContain('kept as "out.ts.~1~"');
    expect(digest(read('out.ts.~1~'))).toBe(old);
  });

  it('survives when the contract for one of two services has lapsed', async () => {
    const { sh, read } = shellIn({
      'in.ts': await scramble({}, twoServices()),
      'lapsed.ts': await halfEntitled(),
    });
    await sh('b25 in.ts out.ts');
    const old = digest(read('out.ts'));
    const { code, stderr } = await sh('mv lapsed.ts in.ts; dird descramble in.ts out.ts');
    expect(code).toBe(3);
    expect(stderr).toMatch(/: [1-9][\d,]* descrambled, [1-9][\d,]* still scrambled/);
    expect(digest(read('out.ts.~1~'))).toBe(old);
  });

  it.each([
    'dird descramble a.ts out.ts --report r.json',
    'cat a.ts | b25 - out.ts',
    'dird headend clear.ts out.ts',
  ])('is replaced without litter when %s is run again', async (line) => {
    const { sh, names } = shellIn({ ...others, 'out.ts': '' });
    expect(await sh(`${line} && ${line}`)).toMatchObject({
      code: 0,
      stderr: expect.not.stringContaining('warning'),
    });
    expect(names().filter((name) => /~|part/.test(name))).toEqual([]);
  });

  it('leaves three backups behind a script, and never replaces one that is the input', async () => {
    const { sh, digests } = shellIn({ ...others, 'out.ts': 'x', 'out.ts.~1~': 'one', 'out.ts.~2~': 'two' });
    const { stderr } = await sh('b25 a.ts out.ts; cp b.ts out.ts; b25 a.ts out.ts; b25 out.ts.~last~ out.ts');
    expect(stderr).toMatch(/as "out.ts.~last~"[^]*replaced the earlier "out.ts.~last~"[^]*as "out.ts.~3~"/);
    expect(digests()).toMatchObject(
      digestsOf({ 'out.ts.~1~': 'one', 'out.ts.~2~': 'two', 'out.ts.~last~': others['b.ts'] }),
    );
  });

  it.each(['rmp', 'playback'])('of the %s demo is replaced without litter', async (system) => {
    const { sh, names } = shellIn({});
    const { code } = await sh(`dird demo . --system ${system} && dird demo . --system ${system}`);
    expect(code).toBe(0);
    expect(names().filter((name) => name.includes('~'))).toEqual([]);
  });
});

describe('--overwrite', () => {
  it.each([
    'dird descramble in.ts out --overwrite --report other',
    'cat in.ts | dird descramble - out --overwrite',
    'DIRD_OVERWRITE=1 dird descramble in.ts out',
    'DIRD_OVERWRITE=1 DIRD_CARD= b25 clear.ts out',
    'dird headend clear.ts out --overwrite',
    'dird remux in.mmts out --overwrite',
    'dird satellite encode clear.ts out --overwrite && dird satellite decode out other --overwrite',
    'dird pack p clear.ts && dird play p out --file clear.ts --buy --overwrite',
    'dird conform a.yaml --html out --overwrite',
  ])('keeps no backup in %s', async (line) => {
    const { sh, names, read } = shellIn({
      'in.ts': first,
      'clear.ts': clip,
      'in.mmts': Buffer.concat([
        ...clearStream(readFileSync(join(ROOT, 'card-emulator/headend/clip-hevc.m2ts'))),
      ]),
      'a.yaml': SCRIPT,
      out: 'old',
      other: 'old',
    });
    expect(await sh(line)).toMatchObject({ code: 0, stderr: expect.not.stringContaining('warning') });
    expect(read('out').length).toBeGreaterThan(100);
    expect(names().filter((name) => name.includes('~'))).toEqual([]);
  });

  it('is not turned on by DIRD_OVERWRITE=0, and spares the old file where the job fails', async () => {
    const { sh, digests } = shellIn({ 'in.ts': first, a: 'old', b: 'old' });
    await sh('DIRD_OVERWRITE=0 b25 in.ts a; dird descramble in.ts b --overwrite --card pcsc');
    expect(digests()).toMatchObject(digestsOf({ 'a.~1~': 'old', b: 'old' }));
  });

  it('is an option of the library', async () => {
    const { path, names, read } = shellIn({ in: clip, out: 'old' });
    await descrambleFile(path('in'), path('out'), { overwrite: true });
    expect(names()).toEqual(['in', 'out']);
    expect(digest(read('out'))).toBe(digest(clip));
  });
});

describe('an output that is there', () => {
  const asRoot = (context, programs = []) =>
    requireSystem(context, programs, process.getuid?.() === 0 ? [] : ['root']);
  const WAYS = ['b25 in.ts out.ts', 'cat in.ts | b25 - out.ts'];

  it.for(WAYS)('keeps its owner and mode in %s', async (line, context) => {
    asRoot(context);
    const { sh, path } = shellIn({ 'in.ts': first, 'out.ts': second });
    chownSync(path('out.ts'), 1234, 5678);
    chmodSync(path('out.ts'), 0o640);
    await sh(line);
    for (const name of ['out.ts', 'out.ts.~1~'])
      expect(statSync(path(name))).toMatchObject({ uid: 1234, gid: 5678, mode: 0o100640 });
  });

  it.for([0o777, 0o755])(
    "keeps another's ownership for a plain user, in a folder of mode %i",
    async (mode, context) => {
      asRoot(context, ['setpriv']);
      const { sh, path, read } = shellIn({ 'in.ts': clip, 'out.ts': second });
      for (const name of ['dist', 'package.json']) cpSync(join(ROOT, name), path(name), { recursive: true });
      cpSync(process.execPath, path('node'));
      await sh(`mkdir -m 777 tmp; chmod 666 out.ts; chown 1234 out.ts; chmod ${mode.toString(8)} .`);
      const b25 =
        'DIRD_CARD= TMPDIR=tmp setpriv --reuid 4321 --regid 4321 --clear-groups ./node dist/bin/dird-b25.cjs';
      const { code, stderr } = await sh(`${b25} in.ts out.ts && cat in.ts | ${b25} - out.ts`);
      expect([code, statSync(path('out.ts')).uid, digest(read('out.ts'))], stderr).toEqual([
        0,
        1234,
        digest(clip),
      ]);
      const left = readdirSync(path(), { recursive: true }).filter((name) => /~$|\.part$/.test(name));
      expect(left.map((name) => digest(read(name)))).toEqual([digest(second)]);
    },
  );

  it.each(WAYS)('stays a link, though it dangled, in %s', async (line) => {
    const { sh, path, read } = shellIn({ 'in.ts': first });
    await sh(`mkdir d; ln -s d/next out.ts; ln -s ../real.ts d/next; ${line}`);
    expect(lstatSync(path('out.ts')).isSymbolicLink()).toBe(true);
    expect(mediaOf(read('real.ts'))).toEqual(mediaOf(clip));
  });

  it('is refused where its links go round, or lead to the report', async () => {
    const { sh } = shellIn({ 'in.ts': first });
    expect((await sh('ln -s a a; b25 in.ts a')).stderr).toMatch(/Cannot write "a": its links go round/);
    expect((await sh('ln -s r b; dird descramble in.ts b --report r')).code).toBe(2);
  });

  it.for(WAYS)('is written though it is a mount point, in %s', async (line, context) => {
    const unshare = `unshare --mount ${process.getuid?.() === 0 ? '' : '--user --map-root-user'}`;
    const canMount = spawnSync('sh', ['-c', `${unshare} true`]).status === 0;
    requireSystem(context, ['mount'], canMount ? [] : ['private namespaces']);
    const { sh, read, names } = shellIn({ 'in.ts': first, 'host.ts': second, 'out.ts': '' });
    const job = line.replace('b25', '"$NODE" "$B25"');
    expect((await sh(`${unshare} sh -c 'mount --bind host.ts out.ts && ${job} && ${job}'`)).code).toBe(0);
    expect(mediaOf(read('host.ts'))).toEqual(mediaOf(clip));
    expect(digest(read('out.ts.~1~'))).toEqual(digest(second));
    expect(names().length).toBe(4);
  });
});
