import {
  existsSync,
  lstatSync,
  readFileSync,
  readdirSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { createCardFile, fileStore } from '../../dist/card-emulator/card/card-file.js';
import { createRmpFile, openRmpReceiver } from '../../dist/card-emulator/index.js';
import { Store } from '../../dist/src/viewer/store.js';
import { replaceIfUnchanged } from '../../src/config/shared-file.js';
import { start, until } from '../support/cli.js';
import { ROOT, fixture, scratch } from '../support/files.js';

const SAVED = readFileSync(fixture('viewer-v2.json'), 'utf8');
const jsonAt = (path) => JSON.parse(readFileSync(path, 'utf8'));
/** Spares the wait until the lock of a suspended process is stale. */
const age = (path) => utimesSync(`${path}.lock`, 0, 0);

/** Runs `body`, whose first `suspend()` freezes the process, timers and all. Resolves, once it has, with its cure. */
async function suspended(module, body) {
  const code = `import * as fs from 'node:fs';
    import * as it from '${pathToFileURL(`${ROOT}dist/${module}`)}';
    const suspend = () => fs.writeSync(2, 'suspended') && fs.readFileSync(0);
    ${body}`;
  const { child, result, stderr } = start(process.execPath, ['--input-type=module', '-e', code]);
  await until(stderr);
  return () => {
    child.stdin.end();
    return result;
  };
}

describe('a process that resumes after another has used its', () => {
  const viewerAt = (path) =>
    suspended(
      'src/viewer/store.js',
      `const store = await it.Store.open(${JSON.stringify(path)});
      suspend();
      await store.update((state) => (state.purchases = [])).catch((error) => console.log(error.message));
      console.log(store.state.purchases.length);
      await store.close();`,
    );

  it('state file saves nothing over what that one saved', async () => {
    const path = scratch()('viewer.json');
    writeFileSync(path, SAVED);
    const resume = await viewerAt(path);
    age(path);
    const second = await Store.open(path);
    await second.update((state) => state.purchases.push(state.purchases[0]));
    await second.close();
    expect((await resume()).stdout).toMatch(/changed by another program.*\n[1-9]/);
    expect(jsonAt(path)).toEqual(second.state);
  });

  it('state file goes on if that one has left it as it was', async () => {
    const path = scratch()('viewer.json');
    writeFileSync(path, SAVED);
    const resume = await viewerAt(path);
    age(path);
    await (await Store.open(path)).close();
    expect((await resume()).stdout).toBe('0\n');
    expect(jsonAt(path).purchases).toEqual([]);
  });

  it('state file leaves it to that one while it runs', async () => {
    const path = scratch()('viewer.json');
    writeFileSync(path, SAVED);
    const resume = await viewerAt(path);
    age(path);
    const second = await Store.open(path);
    expect((await resume()).stdout).toEqual(expect.stringMatching(/^Another dird/));
    expect(existsSync(`${path}.lock`)).toBe(true);
    await second.update((state) => (state.mail = []));
    await second.close();
    expect(jsonAt(path)).toEqual({ ...JSON.parse(SAVED), mail: [] });
  });

  it('card file adds its change to that one', async () => {
    const path = scratch()('card.json');
    await createCardFile(path, jsonAt(fixture('card-v1.json')));
    const resume = await suspended(
      'card-emulator/card/card-file.js',
      `const path = ${JSON.stringify(path)};
      await (await it.fileStore(path)).transact((state) => {
        if (fs.existsSync(path + '.lock')) suspend();
        state.broadcasters[0].tiers = [7];
      });`,
    );
    age(path);
    await (await fileStore(path)).transact((state) => (state.unusable = true));
    expect(await resume()).toMatchObject({ code: 0 });
    expect(jsonAt(path).unusable).toBe(true);
    expect(jsonAt(path).broadcasters[0].tiers).toEqual([7]);
  });

  it('receiver file says that it has saved nothing', async () => {
    const path = scratch()('rmp.json');
    await createRmpFile(path);
    const resume = await suspended(
      'card-emulator/index.js',
      `const receiver = await it.openRmpReceiver(${JSON.stringify(path)});
      suspend();
      receiver.state.individualId = '0000000000000001';
      receiver.keepChanges();
      await receiver.close().catch((error) => console.log(error.message));`,
    );
    age(path);
    const second = await openRmpReceiver(path);
    second.state.designatedId = '0000000000000002';
    second.keepChanges();
    await second.close();
    expect((await resume()).stdout).toContain('nothing was saved');
    expect(jsonAt(path)).toEqual(second.state);
  });
});

it('holds a state file by its real name, and keeps the link, even one that dangles', async () => {
  const path = scratch();
  symlinkSync('real.json', path('link.json'));
  const store = await Store.open(path('link.json'));
  await store.update(() => undefined);
  expect(readdirSync(path()).sort()).toEqual(['link.json', 'real.json', 'real.json.lock']);
  await store.close();
  expect(lstatSync(path('link.json')).isSymbolicLink()).toBe(true);
  expect(jsonAt(path('real.json'))).toEqual(store.state);
});

it('fails a writer that is overtaken between its check and its rename', async () => {
  const path = scratch();
  writeFileSync(path('file'), 'old');
  const overtaken = () => replaceIfUnchanged(path('file'), 'second', async () => true);
  expect(await replaceIfUnchanged(path('file'), 'first', overtaken)).toBe(false);
  expect(readdirSync(path())).toEqual(['file']);
  expect(readFileSync(path('file'), 'utf8')).toBe('second');
});
