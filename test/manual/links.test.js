import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/files.js';
import { PAGES, anchorsOf, linksOf, sourcePathsOf, textOf } from './pages.js';

function isBroken(page, link) {
  const [path, anchor] = decodeURI(link).split('#');
  const target = path ? join(dirname(page), path) : page;
  if (!existsSync(join(ROOT, target))) return true;
  return anchor !== undefined && !anchorsOf(textOf(target)).includes(anchor);
}

test.for(PAGES)('the links of %s lead somewhere', (page) => {
  expect(linksOf(textOf(page)).filter((link) => isBroken(page, link))).toEqual([]);
});

test('a missing page or heading is a broken link', () => {
  const links = linksOf(
    '[a](none.md) [b](cards.md#none) [c](cards.md#serial-readers) [d](../../README.ja.md#インストール)',
  );
  expect(links.map((link) => isBroken('docs/guide/cards.md', link))).toEqual([true, true, false, false]);
});

test.for(PAGES)('the source paths in %s exist', (page) => {
  expect(sourcePathsOf(textOf(page)).filter((path) => !existsSync(join(ROOT, path)))).toEqual([]);
});

test('a source path is one in backquotes that has no placeholder', () => {
  expect(sourcePathsOf('`src/none.ts`, `src/cli/commands/NAME`, `dird/emulator` and test/x')).toEqual([
    'src/none.ts',
  ]);
});

test('the index links to every page of the four parts', () => {
  const linked = linksOf(textOf('docs/README.md')).map((link) => join('docs', link));
  expect(PAGES.filter((page) => /^docs\/\w+\//.test(page) && !linked.includes(page))).toEqual([]);
});

test.for(['README.md', 'README.ja.md'])('%s leads to every page, in at most two steps', (readme) => {
  const targetsOf = (page) => linksOf(textOf(page)).map((link) => join(dirname(page), link.split('#')[0]));
  const near = targetsOf(readme).filter((page) => PAGES.includes(page));
  const reached = [readme, ...near, ...near.flatMap(targetsOf)];
  expect(PAGES.filter((page) => !reached.includes(page))).toEqual([]);
});
