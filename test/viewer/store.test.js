import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { emulatorReader } from '../../card-emulator/index.js';
import { demoBroadcast } from '../../card-emulator/demo/broadcast.js';
import { DirdError, Viewer } from '../../src/index.js';
import { Store } from '../../src/viewer/store.js';
import { fixture, scratch } from '../support/files.js';
import { CINEMA, DRAMA, FILM, watching } from '../support/viewer.js';

const V1 = readFileSync(fixture('viewer-v1.json'), 'utf8');

async function load(content, path = scratch()('viewer.json')) {
  writeFileSync(path, content);
  const store = await Store.open(path).catch((error) => error);
  await store.close?.();
  expect(readFileSync(path)).toEqual(Buffer.from(content));
  return store.state ?? store;
}

it('opens version 2 as it is', async () => {
  const text = readFileSync(fixture('viewer-v2.json'), 'utf8');
  expect(await load(text)).toEqual(JSON.parse(text));
});

it('opens version 1 whole, however it was saved', async () => {
  const old = JSON.parse(V1);
  const [purchase] = old.purchases;
  const [reservation] = old.reservations;
  const migrated = {
    ...old,
    version: 2,
    purchases: [{ ...purchase, airTime: null }],
    reservations: [
      {
        ...reservation,
        order: { ...reservation.order, mayRecord: false },
        allowedAge: 0,
        mayExceedLimits: true,
      },
    ],
  };
  for (const content of [V1, `\uFEFF${V1.replaceAll('\n', '\r\n')}`, Buffer.from(`\uFEFF${V1}`, 'utf16le')])
    expect(await load(content)).toEqual(migrated);
});

it('keeps purchases and a hashed password for the next run', async () => {
  const statePath = scratch()('viewer.json');
  writeFileSync(statePath, V1);
  const first = await watching({ statePath });
  await first.viewer.setPassword('correct horse', '1234');
  await first.viewer.buy(CINEMA, FILM);
  await first.viewer.close();
  expect(readFileSync(statePath, 'utf8')).not.toContain('horse');
  const { viewer } = await watching({ statePath });
  await viewer.unlock(DRAMA, 'correct horse');
  expect(viewer.status().spentThisMonth).toBe(1200);
  await expect(Store.open(statePath)).rejects.toThrow(/Another dird/);
});

it('refuses a later version, and leaves it alone', async () => {
  expect((await load(V1.replace('"version": 1', '"version": 3'))).message).toMatch(/later dird/);
});

it('gives a state or a clear error for any damage', () => {
  const path = scratch()('viewer.json');
  return fc.assert(
    fc.asyncProperty(fc.nat(V1.length), fc.nat(20), fc.string(), async (at, length, text) => {
      const result = await load(V1.slice(0, at) + text + V1.slice(at + length), path);
      expect(result instanceof DirdError || result.version === 2).toBe(true);
    }),
  );
});

it('has saved the mail of a stream by the time that it has ended', async () => {
  const statePath = scratch()('viewer.json');
  const broadcast = demoBroadcast();
  const viewer = await Viewer.open({ card: emulatorReader(), statePath });
  await viewer.write(Buffer.concat(Array.from({ length: 35 }, () => broadcast.next().value)));
  await viewer.end();
  const { mail } = JSON.parse(readFileSync(statePath, 'utf8'));
  await viewer.close();
  expect(mail).toHaveLength(1);
});
