import { existsSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { wantsJapanese } from '../../src/cli/locale/language.js';
import { widthOf, wrap } from '../../src/cli/locale/width.js';
import { damageLines, scrambledLines } from '../../src/cli/summary.js';
import { AREAS } from '../../src/eew/areas.js';
import { encodeAlertFrame } from '../../src/index.js';
import { refusalReason } from '../../src/keys/reasons.js';
import { JAPANESE } from '../../src/messages/ja/index.js';
import { DIRD_B25, dird, run } from '../support/cli.js';
import { scramble } from '../support/clip.js';
import { CLIP, scratch } from '../support/files.js';
import { fieldsOf } from '../../src/card/card.js';

const LANG = 'ja_JP.UTF-8';
const japanese = (args, options) => dird(args, { ...options, env: { LANG } });

it.each([
  [{}, false],
  [{ LANG: 'ja_JP.UTF-8' }, true],
  [{ LANG: 'ja_JP.utf8', LC_ALL: '', LANGUAGE: '' }, true],
  [{ LANG: 'ja_JP.eucJP' }, false],
  [{ LANG: 'ja_JP' }, false],
  [{ LANG: 'jam_JM.UTF-8' }, false],
  [{ LANG: 'ja_JP.UTF-8', LC_ALL: 'C' }, false],
  [{ LANG: 'ja_JP.UTF-8', LC_MESSAGES: 'en_US.UTF-8' }, false],
  [{ LANG: 'ja_JP.UTF-8', LC_CTYPE: 'ja_JP.SJIS' }, false],
  [{ LANG: 'ja_JP.UTF-8', LC_CTYPE: 'UTF-8' }, true],
  [{ LANG: 'ja_JP.UTF-8', LANGUAGE: 'en:ja' }, false],
  [{ LANG: 'en_US.UTF-8', LANGUAGE: 'fr:ja:en' }, true],
  [{ LANG: 'C.UTF-8', LANGUAGE: 'ja' }, false],
  [{ LC_MESSAGES: 'ja_JP.UTF-8' }, true],
  [{ LC_ALL: 'ja_JP.UTF-8', LC_MESSAGES: 'C', LANG: 'C' }, true],
])('the locale %j is Japanese: %s', (environment, expected) =>
  expect(wantsJapanese(environment)).toBe(expected),
);

it('wraps by columns, and keeps flags and punctuation whole', () => {
  expect(widthOf('EMM を送る。')).toBe(12);
  expect(wrap('あいう。えお --strip-null かき', 6)).toEqual(['あい', 'う。え', 'お', '--strip-null', 'かき']);
});

describe("commander's errors", () => {
  it.each([
    ['inspect', "error: missing required argument 'in'", "エラー: 引数 'in' を指定してください"],
    [
      'inspect --region',
      "error: option '--region <region>' argument missing",
      "エラー: オプション '--region <region>' には値が必要です",
    ],
    [
      'card call',
      "error: required option '--line <line>' not specified",
      "エラー: オプション '--line <line>' を指定してください",
    ],
    [
      'readers a',
      "error: too many arguments for 'readers'. Expected 0 arguments but got 1.",
      "エラー: 'readers' の引数が多すぎます。0 個までのところ、1 個あります。",
    ],
    [
      'guide --json --xmltv a',
      "error: option '--xmltv' cannot be used with option '--json'",
      "エラー: オプション '--xmltv' と '--json' は同時に指定できません",
    ],
    [
      'chekc',
      "error: unknown command 'chekc'\n(Did you mean check?)",
      "エラー: 'chekc' というコマンドはありません\n（check の間違いではありませんか？）",
    ],
    [
      'descramble --rmm',
      "error: unknown option '--rmm'\n(Did you mean one of --emm, --rmp?)",
      "エラー: '--rmm' というオプションはありません\n（--emm, --rmp のどれかの間違いではありませんか？）",
    ],
    [
      "descramble --threads it's",
      "error: option '--threads <n>' argument 'it's' is invalid. Give a whole number from 0 to 64.",
      "エラー: オプション '--threads <n>' に 'it's' は指定できません。0〜64 の整数を指定してください。",
    ],
    [
      'completion csh',
      "error: command-argument value 'csh' is invalid for argument 'shell'. Allowed choices are bash, zsh, fish.",
      "エラー: 引数 'shell' に 'csh' は指定できません。指定できるのは bash, zsh, fish です。",
    ],
  ])('dird %s', async (line, english, translated) => {
    expect(await dird(line.split(' '))).toMatchObject({ code: 2, stderr: `${english}\n` });
    expect(await japanese(line.split(' '))).toMatchObject({ code: 2, stderr: `${translated}\n` });
  });
});

it('writes the same completion script in every locale', async () => {
  const { stdout } = await japanese(['completion', 'zsh']);
  expect(stdout).toContain("'card:talk to the card'");
  expect(stdout).toBe((await dird(['completion', 'zsh'])).stdout);
});

describe('a Japanese line that is made of several messages', () => {
  it.runIf(existsSync('/dev/full'))('tells of a full disk', async () => {
    const { stderr } = await japanese(['descramble', '--card', 'emulator', CLIP, '/dev/full']);
    expect(stderr).toBe(
      'dird: "/dev/full" への書き込みに失敗しました: ディスクがいっぱいです。空き容量を増やしてください。\n',
    );
  });

  it('leaves a file name as it is, even one made of messages', async () => {
    const name = 'none: 3 packets, {path} $&. standard input';
    const { stderr } = await japanese(['inspect', name]);
    expect(stderr).toBe(
      `dird: "${name}" の読み込みに失敗しました: ファイルまたはフォルダーがありません。パスを確認してください。\n`,
    );
  });

  it("gives dird-b25's warning with the reason and the cure", async () => {
    const card = scratch()('card.json');
    await dird(['emulator', 'new', '--blank', card]);
    const env = { LANG, DIRD_CARD: `emulator:${card}` };
    const { stderr } = await run(process.execPath, [DIRD_B25, '-v', '0', '-p', '0'], {
      env,
      input: await scramble(),
    });
    expect(stderr.replace(/サービス \d+: [\d,]+/, 'サービス 1: 5')).toBe(
      'dird-b25: 警告: サービス 1: 5 パケットのスクランブルを解除できませんでした: カードにこの放送局のワーク鍵がありません。このチャンネルで EMM を受信させてください（リターンコード A103）。-m 1 を付けるか、引数を渡せない場合は DIRD_EMM=1 を設定すると、EMM をカードに送ります。\n',
    );
  });

  it('says why a stored stream has no key yet', async () => {
    const path = scratch();
    writeFileSync(path('plan.yaml'), 'services: [{ playback: { price: 300 } }]');
    await dird(['headend', '--plan', path('plan.yaml'), CLIP, path('in.ts')]);
    await dird(['store', '--card', 'emulator', path('in.ts'), path('stored')]);
    // The stored stream has lost the ECMs that give its key.
    const { stderr } = await japanese([
      'store',
      '--card',
      'emulator',
      path('stored/stream.m2ts'),
      path('again'),
    ]);
    expect(stderr).toContain(
      'dird: 警告: 事業体 1 のコンテンツ 1 の鍵がまだありません: カードがコンテンツ鍵を受信していません。このチャンネルで EMM を受信させてください。\n',
    );
  });

  it('names many services and stray PIDs', () => {
    const reasons = { why: 5 };
    const services = Array.from({ length: 11 }, (_, index) => ({ serviceId: index + 1, pids: [], reasons }));
    const explanations = { why: refusalReason(0x8902).explanation };
    const [line] = scrambledLines({ services, pids: [{ pid: 0x100, reasons }], reasons, explanations });
    expect(line.textIn(JAPANESE)).toBe(
      'サービス 1, 2, 3, 4, 5, 6, 7, 8 ほか 3 件、PID 0x0100: 5 パケットのスクランブルを解除できませんでした: 契約の期限が切れています。更新してから、カードに EMM を受信させてください（リターンコード 8902）。',
    );
  });

  it("gives the meaning of a card's refusal", async () => {
    const error = await Promise.resolve()
      .then(() => fieldsOf('INT', { returnCode: 0xa1ff }))
      .catch((refusal) => refusal);
    expect(error.detail.textIn(JAPANESE)).toBe(
      'カードが INT を拒否しました（A1FF: このカードは使用できません。事業者にカードの交換を依頼してください）。',
    );
  });

  it('counts the damage in an input', () => {
    const [line] = damageLines({ pids: [{ drops: 1, transportErrors: 1200 }] });
    expect(line.textIn(JAPANESE)).toBe('入力に異常があります: ドロップ 1 件、エラーパケット 1,200 個。');
  });

  it('tells of a test warning with corrected bits', async () => {
    const alert = { kind: 'areas', isTest: true, isInCoverage: false, update: 0, time: 5, areas: AREAS };
    const bits = [...encodeAlertFrame(alert)].map((bit, at) => (at === 50 || at === 90 ? 1 - bit : bit));
    const { stdout } = await japanese(['alert', '-'], { input: `${bits.join('')}\n` });
    expect(stdout).toBe(
      `1 行目: 試験信号: 緊急地震速報 対象地域: ${AREAS.join(', ')} （この局の放送区域外）（2 ビットを訂正）\n`,
    );
  });
});
