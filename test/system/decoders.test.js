import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { isScrambled, packetsOf } from '../support/bytes.js';
import { until } from '../support/cli.js';
import { clip, mediaOf } from '../support/clip.js';
import { decoder } from '../support/decoder.js';
import { BINDING, pcscStack } from '../support/pcscd.js';

const isRunning = (pid) =>
  existsSync(`/proc/${pid}/stat`) && !/\) Z/.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));

describe('decoders that a server starts', () => {
  it('eight receivers share one card, all byte-exact, and leave no process behind', async (context) => {
    const stack = await pcscStack(context);
    await stack.insert(0, ['--fault', 'slow=20']);
    const decoders = Array.from({ length: 8 }, () => decoder(stack));
    const outputs = await Promise.all(decoders.map(({ play }, index) => play({ seed: `tuner ${index}` })));
    expect(outputs.map(mediaOf)).toEqual(Array(8).fill(mediaOf(clip)));

    const [survivor, ...others] = decoders;
    const helpers = others.flatMap(({ child: { pid } }) =>
      readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean),
    );
    for (const { child } of others) child.kill('SIGKILL');
    await until(() => !helpers.some(isRunning));
    expect(helpers.length).toEqual(BINDING === 'koffi' ? 0 : 7);
    expect(mediaOf(await survivor.play())).toEqual(mediaOf(clip));
    expect(survivor.stderr()).toBe('');
  });

  it('one receiver outlives a pulled card, a restart of pcscd and a reader that has gone, with one warning each', async (context) => {
    const stack = await pcscStack(context);
    const { play, stderr, child } = decoder(stack);
    const descriptors = [];
    const faults = {
      'no card at the start': [async () => undefined, async () => undefined],
      'a pulled card': [async () => undefined, async () => undefined],
      'a stopped pcscd': [() => stack.stopPcscd(), () => stack.startPcscd()],
      'a reader that has gone': [
        () => stack.stopPcscd().then(() => stack.startPcscd({ withReader: false })),
        () => stack.stopPcscd().then(() => stack.startPcscd()),
      ],
    };
    for (const [index, [name, [harm, mend]]] of Object.entries(faults).entries()) {
      await harm();
      expect(packetsOf(await play()).filter(isScrambled).length, name).toBeGreaterThan(1800);
      await mend();
      const card = await stack.insert();
      await until(() => stderr().split('The card is back').length === index + 2);
      expect(mediaOf(await play()), name).toBe(mediaOf(clip));
      expect(stderr().trimEnd().split('\n'), name).toHaveLength(2 * (index + 1));
      descriptors.push(readdirSync(`/proc/${child.pid}/fd`).length);
      card.child.kill('SIGKILL');
      await stack.untilSlots((slots) => !slots[0].atr);
    }
    expect(descriptors.at(-1)).toBeLessThanOrEqual(descriptors[0]);
  });

  it('loses nothing when another program resets the card, or the card refuses for a while', async (context) => {
    const stack = await pcscStack(context, ['scriptor']);
    await stack.insert();
    const { play, stderr } = decoder(stack);
    expect(packetsOf(await play({ services: [{ tiers: [2] }] })).filter(isScrambled).length).toBeGreaterThan(
      1800,
    );
    await stack.run('scriptor', ['-r', 'Virtual PCD 00 00'], { input: 'reset\n' });
    expect(mediaOf(await play())).toEqual(mediaOf(clip));
    expect(stderr()).toBe('');
  });
});
