import { writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { dird } from '../support/cli.js';
import { scratch } from '../support/files.js';

it('judges the card by the profile that is named, and shows no key', async () => {
  const path = scratch()('profile.yaml');
  const example = await dird(['conform', '--example-profile']);
  writeFileSync(path, example.stdout.replace('oddKey: 0F1E', 'oddKey: FFFF'));
  const args = ['--card', 'emulator', '--profile', path, '--filter', 'keys of the profile', '--trace'];
  const { code, stdout, stderr } = await dird(['conform', ...args]);
  expect(code).toBe(1);
  expect(stdout).toEqual(expect.stringContaining('3 passed, 1 failed, 0 skipped'));
  expect((stdout + stderr).replaceAll(' ', '')).not.toMatch(/2D3C4B5A/i);
});

it.each([
  [['--vpcd', '127.0.0.1:1'], /go with --receiver/],
  [['--receiver', 'cat', '--profile', 'profile.yaml'], /cannot be used with/],
  [['--receiver', 'cat'], /Say where to plug the card in/],
])('refuses %j', async (args, message) => {
  expect(await dird(['conform', ...args])).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
});
