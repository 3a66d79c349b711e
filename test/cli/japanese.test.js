import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { widthOf } from '../../src/cli/locale/width.js';
import { DIRD_B25, dird, run } from '../support/cli.js';
import { scramble } from '../support/clip.js';
import { CLIP, ROOT, fixture, sample, scratch } from '../support/files.js';

const JAPANESE = { LANG: 'ja_JP.UTF-8' };
const scrambled = await scramble();
const japanese = (args, options) => dird(args, { ...options, env: JAPANESE });
const b25 = (args, env, input) =>
  run(process.execPath, [DIRD_B25, ...args], { env: { ...JAPANESE, ...env }, input });

/** Lines with two English words in a row, other than in a command to type. */
function englishIn(text) {
  const COMMAND = /"[^"]*"|'[^']*'|(sudo|dird|dird-b25) [ -~]*|japan, brazil|--?[a-z][\w-]*/g;
  return text.split('\n').filter((line) => /\b[A-Za-z][a-z]+,? [a-z]{2,}\b/.test(line.replace(COMMAND, '')));
}

function expectJapanese({ stdout, stderr }, ...words) {
  expect(englishIn(stdout + stderr)).toEqual([]);
  for (const word of words) expect(stdout + stderr).toContain(word);
}

describe('under a Japanese locale', () => {
  it('gives all help in Japanese, within 80 columns', async () => {
    const visited = [];
    const visit = async (path) => {
      const help = await japanese([...path, '--help']);
      visited.push(path.join(' '));
      expectJapanese(help, '使い方: dird', 'オプション:');
      const wrapped = help.stdout.split('\n').filter((line) => /^ +(-|[^ -~])/.test(line));
      expect(wrapped.filter((line) => widthOf(line) > 80)).toEqual([]);
      const names = /^コマンド:\n(.+\n)+/m.exec(help.stdout)?.[0].match(/(?<=^ {2})[a-z]+/gm) ?? [];
      await Promise.all(names.filter((name) => name !== 'help').map((name) => visit([...path, name])));
    };
    await visit([]);
    expect(visited).toEqual(expect.arrayContaining(['descramble', 'card info']));
    expectJapanese(await b25(['--help']), 'NULL パケットを取り除く (既定: 0)');
  });

  it.each([
    [['doctor'], 1, 'pcscd'],
    [['readers'], 1, 'pcscd'],
    [['card', 'info'], 1, 'pcscd'],
    [['doctor', '--card', 'emulator'], 0, 'カードは正常です'],
    [['card', 'info', '--card', 'emulator'], 0, 'カード ID       '],
    [
      ['inspect', 'no such file'],
      1,
      '"no such file" の読み込みに失敗しました: ファイルまたはフォルダーがありません',
    ],
    [['inspect', '-'], 1, '入力が空です'],
    [['inspect', fixture('recordings/partial-ts.m2ts')], 0, 'パーシャル TS'],
    [['inspect'], 2, "引数 'in' を指定してください"],
    [['inspect', '--jsno', 'a'], 2, '（--json の間違いではありませんか？）'],
    [['inspect', '--region', 'mars', 'a'], 2, '指定できるのは japan'],
    [['descramble', '--threads', '99'], 2, '0〜64 の整数'],
    [['descramble', '--rmp', '--card', 'pcsc'], 2, '同時に指定できません'],
    [['descramble', CLIP, CLIP], 2, '出力と入力が同じファイルです'],
    [['check', CLIP, 'absent.ts'], 1, '正常 1、未解除 0、破損 0、読取不可 1'],
    [['alert', '-'], 1, '標準入力 '],
    [['in.ts', 'out.ts'], 2, 'dird descramble in.ts out.ts'],
    [['guide', fixture('recordings/details-across-sections.m2ts')], 0, ' 分  イベント '],
    [['readers', 'a'], 2, '引数が多すぎます'],
  ])('dird %j', async (args, code, words) => {
    const result = await japanese(args);
    expectJapanese(result, words);
    expect(result.code).toBe(code);
  });

  it('explains a blank card, and writes the same stream and report as in English', async () => {
    const file = scratch();
    writeFileSync(file('in.ts'), scrambled);
    await dird(['emulator', 'new', '--blank', file('card')]);
    const card = `emulator:${file('card')}`;
    const args = (name) => [
      'descramble',
      '--card',
      card,
      '--report',
      file(`${name}.json`),
      file('in.ts'),
      file(name),
    ];
    expectJapanese(await japanese(args('ja')), 'dird: 警告: ', 'ワーク鍵がありません', '未解除');
    await dird(args('en'));
    expect(readFileSync(file('ja.json'), 'utf8')).toBe(readFileSync(file('en.json'), 'utf8'));
    expect(readFileSync(file('ja')).equals(readFileSync(file('en')))).toBe(true);
    expectJapanese(
      await b25([file('in.ts'), file('b25')], { DIRD_CARD: card }),
      'dird-b25: 警告: ',
      'ワーク鍵がありません',
    );
  });

  it('tells dird-b25 in Japanese what is wrong, from a catalogue that it does not carry', async () => {
    expectJapanese(await b25([], {}, scrambled).then(({ stderr }) => ({ stdout: '', stderr })), 'pcscd');
    expectJapanese(await b25(['-r', '0']), '-r には 1〜255 の数値を指定してください。');
    const bundles = ['dird.bundle', 'dird-b25.bundle', 'japanese'].map((name) =>
      join(ROOT, `dist/bin/${name}.cjs`),
    );
    // esbuild escapes what is not ASCII. This is に失敗.
    const hasCatalogue = (path) => readFileSync(path, 'utf8').includes('\\u306B\\u5931\\u6557');
    expect(bundles.map(hasCatalogue)).toEqual([false, false, true]);
  });

  it('tells of a batch, and of a check', async () => {
    const file = scratch();
    writeFileSync(file('none.ts'), scrambled);
    writeFileSync(file('empty.ts'), '');
    expectJapanese(await japanese(['check', file()]), `未解除    ${file('none.ts')}  スクランブル残り`);
    const repair = () => japanese(['descramble', '--card', 'emulator', '--in-place', file()]);
    expectJapanese(await repair(), 'none.ts: 解除しました。', 'ファイル数: 解除 1');
    expectJapanese(await repair(), 'none.ts: 解除済みです。');
  });

  it('does not take the name of a file for a message', async () => {
    const file = scratch();
    for (const name of ['none', 'copy never']) writeFileSync(file(name), scrambled);
    const options = { env: { ...JAPANESE, DIRD_CARD: 'emulator' }, cwd: file() };
    const { stderr } = await run(process.execPath, [DIRD_B25, 'none', 'a', 'copy never', 'b'], options);
    expect(stderr).toMatch(/^none\n.*解除.*\ncopy never\n/);
  });

  it('summarises a real broadcast', async (context) => {
    const file = scratch();
    writeFileSync(file('in.ts'), sample(context, 'bs-scrambled.m2ts'));
    expectJapanese(
      await japanese(['descramble', '--card', 'emulator', file('in.ts'), file('out.ts')]),
      '警告',
    );
    expectJapanese(await japanese(['inspect', file('in.ts')]), 'ドロップ', 'MPEG-2 映像');
  });

  it.each([
    [['inspect', '--json', fixture('recordings/partial-ts.m2ts')]],
    [['guide', '--json', fixture('recordings/details-across-sections.m2ts')]],
    [['guide', '--xmltv', fixture('recordings/details-across-sections.m2ts')]],
    [['check', '--json', CLIP, 'absent.ts']],
    [['card', 'info', '--json', '--card', 'emulator']],
  ])('changes no byte of %j', async (args) => {
    const [english, other] = await Promise.all([dird(args), japanese(args)]);
    expect(english.stdout.length).toBeGreaterThan(100);
    expect(other.stdout).toBe(english.stdout);
  });
});
