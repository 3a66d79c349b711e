import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { digest } from '../support/bytes.js';
import { until } from '../support/cli.js';
import { clip, mediaOf, scramble } from '../support/clip.js';
import { ROOT } from '../support/files.js';
import { requireSystem } from '../support/pcscd.js';
import { shellIn } from '../support/shell.js';

const scrambled = await scramble();
const PRIVATE = 'chmod 600 a.ts; setfacl -m u:1234:r a.ts';
const LISTED = `${PRIVATE}; setfattr -n user.title -v 録画 a.ts; setfattr -n user.empty a.ts`;
const INHERITING = 'chmod 640 a.ts; setfacl -d -m u:1234:rw .';

async function prepared(context, line, programs = []) {
  const needsRoot = programs.length > 0 && process.getuid?.() !== 0;
  requireSystem(context, ['setfacl', 'getfattr', ...programs], needsRoot ? ['root'] : []);
  const shell = shellIn({ 'in.ts': scrambled, 'a.ts': scrambled });
  expect(await shell.sh(`touch -d @1500000000 *.ts; ${line}`)).toMatchObject({ code: 0, stderr: '' });
  const accessOf = async (name) =>
    (await shell.sh(`getfacl -cn ${name}; getfattr -d ${name} | grep = | sort`)).stdout;
  return { ...shell, accessOf };
}

describe.each([
  ['its own list and attributes', LISTED],
  ["no list, under a folder's default list", INHERITING],
])('a file with %s', (_, setUp) => {
  it.for([
    'dird descramble --in-place a.ts',
    'b25 in.ts a.ts',
    'cat in.ts | b25 - a.ts',
    'ln a.ts other; cat in.ts | dird descramble - a.ts --overwrite',
  ])('is the same in that after %s', async (line, context) => {
    const { sh, accessOf, read, names } = await prepared(context, setUp);
    const before = await accessOf('a.ts');
    expect(await sh(line)).toMatchObject({ code: 0, stderr: expect.not.stringContaining('could not') });
    expect(mediaOf(read('a.ts'))).toBe(mediaOf(clip));
    for (const name of names().filter((one) => one.startsWith('a.ts')))
      expect(await accessOf(name)).toBe(before);
  });
});

it('lets nobody else read the draft', async (context) => {
  const { start, names, sh } = await prepared(context, `${PRIVATE}; setfacl -d -m u:4321:rw .`);
  const { child, result } = start('exec "$NODE" "$DIRD" descramble in.ts a.ts --card "emulator?slow=2000"');
  await until(() => names().some((name) => name.endsWith('.part')));
  expect((await sh('stat -c %a .*.part')).stdout).toBe('600\n');
  child.kill();
  await result;
});

it("gives an output of --out-dir its input's list, and not the mask as the group's right", async (context) => {
  const { sh, accessOf } = await prepared(context, PRIVATE);
  await sh('dird descramble --out-dir out a.ts');
  expect(await accessOf('out/a.ts')).toBe('user::rw-\nuser:1234:r--\ngroup::---\nmask::r--\nother::---\n\n');
});

it.for([
  [PRIVATE, 'group::---\nother::---', true],
  [INHERITING, 'user:1234:rw-\t#effective:---', true],
  ['chmod 644 a.ts', 'group::r--\nother::r--', false],
])('lets nobody in where koffi is missing, after %s', async ([line, entries, isWarned], context) => {
  const { sh, path, read, accessOf } = await prepared(context, line);
  for (const name of ['dist/bin', 'dist/src', 'package.json'])
    cpSync(join(ROOT, name), path(name), { recursive: true });
  const { stderr } = await sh('b25 in.ts c.ts; DIRD_CARD= "$NODE" dist/bin/dird-b25.cjs c.ts a.ts');
  expect(stderr.includes('"a.ts" could not keep its access list')).toBe(isWarned);
  expect(await accessOf('a.ts')).toContain(entries);
  expect(digest(read('a.ts'))).toBe(digest(read('c.ts')));
});

it.for([
  ['chmod 664 a.ts', 'user::rw-\ngroup::r--\nother::r--\n\n'],
  ['chmod 660 a.ts; setfacl -m u:1234:r a.ts', 'user::rw-\ngroup::---\nother::---\n\n'],
])('lets no other group in where the group cannot be kept, after %s', async ([line, expected], context) => {
  const { sh, accessOf } = await prepared(context, `chgrp 5678 a.ts; ${line}`, ['setpriv']);
  await sh('setpriv --bounding-set -chown "$NODE" "$B25" in.ts a.ts');
  expect(await accessOf('a.ts.~1~')).toBe(expected);
  expect((await sh('stat -c %g a.ts')).stdout).toBe('5678\n');
});
