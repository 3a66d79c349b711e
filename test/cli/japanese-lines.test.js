/** Lines that are put together in the user's language. The language is chosen once, when the modules load. */
import { expect, it, vi } from 'vitest';
import { checkLine } from '../../src/cli/commands/check/output.js';
import { Progress } from '../../src/cli/progress.js';

vi.hoisted(() => (process.env.LANG = 'ja_JP.UTF-8'));

it('lists the faults of a recording', () => {
  const counts = { garbage: 3, drop: 2, error: 5, junk: 9, badTable: 2 };
  const incidents = Object.keys(counts).flatMap((kind) =>
    (kind === 'drop' ? [1, 600, 1200, 1800] : [2]).map((from) => ({ kind, from, to: from })),
  );
  expect(checkLine({ path: 'a, b: c.ts', verdict: 'damaged', seconds: 3600, counts, incidents })).toBe(
    '破損      a, b: c.ts  誤った鍵で解除された PES ヘッダー 3 個 (0:00:02)、ドロップ 2 件 (0:00:01, 0:10:00, 0:20:00, …)、エラーパケット 5 個 (0:00:02)、不要なデータ 9 バイト (0:00:02)、不正なセクション 2 個 (0:00:02)',
  );
});

it('shows the progress of one file of two', () => {
  const files = [
    { path: '1 of 2.ts', size: 2e6 },
    { path: 'b.ts', size: 8e6 },
  ];
  const show = vi.fn();
  let now = 0;
  const progress = new Progress(files, { columns: () => Infinity, show }, { now: () => now });
  progress.begin('1 of 2.ts');
  now = 1000;
  progress.update(1e6);
  expect(show).toHaveBeenCalledWith(
    '[1/2] 1 of 2.ts  50%  1.0 MB / 2.0 MB  1.0 MB/s  残り 0:00:01  全体 0:00:09',
    true,
  );
});
