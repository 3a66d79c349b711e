import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { exampleProfile } from '../../card-emulator/conformance/profile-example.js';
import { DIRD, dird } from '../support/cli.js';
import { scratch } from '../support/files.js';
import { IS_FIRST_BINDING, ccidStack, pcscStack } from '../support/pcscd.js';
import { serialCard } from '../support/serial-pair.js';

function outcomeOf({ code, stdout }) {
  const { passed, scripts } = JSON.parse(stdout);
  expect(code).toBe(0);
  expect(scripts.filter(({ outcome }) => outcome === 'failed')).toEqual([]);
  return {
    passed,
    reasons: [
      ...new Set(
        scripts.flatMap(({ reason }) => reason?.replace(/sends .*, which may/, 'sends X, which may') ?? []),
      ),
    ].sort(),
  };
}

function withProfile() {
  const path = scratch()('profile.yaml');
  writeFileSync(path, exampleProfile());
  return ['--profile', path];
}

const NEEDS_EMULATOR = 'it pulls the card or switches on a fault, which only --card emulator allows';
const NEEDS_BLOCKS = 'it sends T=1 blocks, which PC/SC does not allow';

describe('the shipped suite', () => {
  it('runs read-only through pcscd, and leaves the card as it was', async (context) => {
    const stack = await pcscStack(context);
    await stack.dird(['emulator', 'new', stack.path('card.json')]);
    const before = readFileSync(stack.path('card.json'), 'utf8');
    await stack.insert(0, [stack.path('card.json')]);
    expect(outcomeOf(await stack.dird(['conform', '--json'])).passed).toBeGreaterThanOrEqual(18);
    expect(readFileSync(stack.path('card.json'), 'utf8')).toBe(before);
  });

  it('passes through pcscd when changes are allowed', async (context) => {
    const stack = await pcscStack(context);
    await stack.insert();
    expect(
      outcomeOf(await stack.dird(['conform', '--json', '--allow-changes', ...withProfile()])).reasons,
    ).toEqual([NEEDS_EMULATOR, NEEDS_BLOCKS]);
  });

  it('passes behind libccid, read-only and in full', async (context) => {
    const stack = await ccidStack(context, (line) => [DIRD, 'emulator', 'serve', '--ccid', line]);
    expect(outcomeOf(await stack.dird(['conform', '--json'])).passed).toBeGreaterThanOrEqual(18);
    expect(
      outcomeOf(await stack.dird(['conform', '--json', '--allow-changes', ...withProfile()])).reasons,
    ).toEqual([NEEDS_EMULATOR, NEEDS_BLOCKS]);
  });

  if (IS_FIRST_BINDING)
    it('passes over the serial pair, read-only and in full', async (context) => {
      const { card } = await serialCard(context);
      expect(outcomeOf(await dird(['conform', '--json', '--card', card])).passed).toBeGreaterThanOrEqual(28);
      expect(
        outcomeOf(await dird(['conform', '--json', '--card', card, '--allow-changes', ...withProfile()]))
          .reasons,
      ).toEqual([NEEDS_EMULATOR]);
    });
});
