import { expect, it } from 'vitest';
import { Progress } from '../../dist/src/cli/progress.js';

/** `after` lets time pass and gives the lines that an update shows. */
function watched(files, columns = 200) {
  let now = 0;
  let lines = [];
  const screen = { columns: () => columns, show: (line) => lines.push(line) };
  const progress = new Progress(files, screen, { now: () => now });
  progress.begin(files[0].path);
  const after = (ms, bytes) => {
    [now, lines] = [now + ms, []];
    progress.update(bytes);
    return lines;
  };
  return { progress, after };
}

it('shows the time left for the file and for all, four times a second at most', () => {
  const { progress, after } = watched(['a.ts', 'b.ts', 'c.ts'].map((path) => ({ path, size: 1e9 })));
  expect(after(1000, 1e8)).toEqual([
    '[1/3] a.ts  10%  100.0 MB of 1000.0 MB  100.0 MB/s  0:00:09 left  0:00:29 for all',
  ]);
  expect(after(100, 1e8)).toEqual([]);
  progress.begin('b.ts');
  progress.begin('c.ts');
  expect(after(900, 1e8)).toEqual(['[3/3] c.ts  10%  100.0 MB of 1000.0 MB  100.0 MB/s  0:00:09 left']);
});

it('gives live input no time left, and a URL no password', () => {
  expect(watched([{ path: 'http://me:secret@host/s' }]).after(1000, 2e6)).toEqual([
    'http://host/s  2.0 MB  2.0 MB/s',
  ]);
});

it('fits a narrow terminal, where a kanji takes two columns', () => {
  const files = [{ path: '録画/とても長い番組の名前\n第十二話.ts', size: 1e9 }];
  expect(watched(files, 54).after(1000, 1e8)).toEqual([
    '...前\\u000a第十二話.ts  10%  100.0 MB/s  0:00:09 left',
  ]);
  expect(watched(files, 12).after(1000, 1e8)).toEqual(['10%  100.0 ']);
});
