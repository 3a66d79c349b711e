import { closeSync, openSync, readFileSync, readdirSync } from 'node:fs';
import { expect, it } from 'vitest';
import { clip, mediaOf, scramble } from '../support/clip.js';
import { fixture } from '../support/files.js';
import { shellIn } from '../support/shell.js';

const scrambled = await scramble();
// 表/ア.ts and 表/ヂ.ts. The second byte of 表 is a backslash, and those of the others are A and a.
const FOLDER = '\x95\x5c';
const NAMES = ['\x83\x41.ts', '\x83\x61.ts'];
const typed = (latin1) =>
  `"$(printf '${latin1.replace(/[^\w./]/g, (byte) => `\\${byte.charCodeAt(0).toString(8)}`)}')"`;

async function library(content = scrambled, names = NAMES) {
  const shell = shellIn({ source: content });
  const copies = names.map((name) => `cp -p source in/${typed(`${FOLDER}/${name}`)}`);
  await shell.sh(`touch -d @1500000000 source; mkdir -p in/${typed(FOLDER)}; ${copies.join(';')}`);
  const at = (top, name = '') =>
    Buffer.concat([Buffer.from(shell.path(top)), Buffer.from(`/${FOLDER}/${name}`, 'latin1')]);
  const expectClear = (top) => {
    expect(readdirSync(at(top), 'latin1').sort()).toEqual(names);
    for (const name of names) expect(mediaOf(readFileSync(at(top, name)))).toBe(mediaOf(clip));
  };
  return { ...shell, at, expectClear };
}

it('go into --out-dir byte for byte, and are then done', async () => {
  const { sh, read, expectClear } = await library();
  expect((await sh('dird descramble --out-dir out in')).code).toBe(0);
  expectClear('out');
  expect((await sh('dird descramble --out-dir out in --card pcsc --report r.json')).code).toBe(0);
  expect(JSON.parse(read('r.json')).files).toEqual([
    { input: 'in/表/ア.ts', result: 'done', output: 'out/表/ア.ts' },
    { input: 'in/表/ヂ.ts', result: 'done', output: 'out/表/ヂ.ts' },
  ]);
});

it('are descrambled in place, also behind a link, unless a recorder has them open', async () => {
  const { sh, at, expectClear } = await library();
  const held = openSync(at('in', NAMES[1]), 'a');
  const { stderr } = await sh(
    `ln -s ${typed(`${FOLDER}/${NAMES[0]}`)} in/link.ts; dird descramble --in-place in`,
  ).finally(() => closeSync(held));
  expect(stderr).toMatch(/in\/link.ts: descrambled\.[^]*in\/表\/ヂ.ts: still being written/);
  expect((await sh('dird descramble --in-place in')).stderr).toContain('in/表/ヂ.ts: descrambled.');
  expectClear('in');
});

it('are checked', async () => {
  const { stdout } = await (await library()).sh('dird check in --json');
  expect(JSON.parse(stdout)).toMatchObject([
    { path: 'in/表/ア.ts', verdict: 'scrambled' },
    { path: 'in/表/ヂ.ts', verdict: 'scrambled' },
  ]);
});

it('give their guide', async () => {
  const { sh } = await library(readFileSync(fixture('recordings/details-across-sections.m2ts')));
  const { stdout } = await sh('dird guide source --json');
  expect(JSON.parse(stdout).length).toBeGreaterThan(0);
  expect(await sh('dird guide in --json')).toMatchObject({ code: 0, stdout });
});

it('are run as scripts', async () => {
  const { sh } = await library('name: mine\nsteps: [INT]\n', ['\x83\x41.yaml']);
  expect(await sh('mv in/*/* in; dird conform in')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('mine'),
  });
});
