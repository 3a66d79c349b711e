/** Decoders as Mirakurun runs them: no arguments, no shell, no regard for back-pressure, and SIGKILL at the end. */
import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { chunked, isScrambled, packetsOf } from '../support/bytes.js';
import { DIRD_B25, until } from '../support/cli.js';
import { clip, mediaOf, scramble } from '../support/clip.js';
import { pcscStack } from '../support/pcscd.js';

const CHUNK = 188 * 20;

function decoder(stack) {
  const started = stack.start(process.execPath, [DIRD_B25]);
  let written = 0;
  let loops = 0;
  return {
    ...started,
    /** Sends the clip under new keys, and gives what came out for it. */
    async play(plan = {}) {
      const stream = await scramble({ seed: `loop ${loops++}`, ...plan });
      for (const chunk of chunked(stream, [CHUNK])) started.child.stdin.write(chunk);
      written += stream.length;
      await until(() => started.bytes().length >= written);
      return started.bytes().subarray(-stream.length);
    },
  };
}

const isRunning = (pid) =>
  existsSync(`/proc/${pid}/stat`) && !/\) Z/.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));

describe('under Mirakurun', () => {
  it('eight receivers share one card, all byte-exact, and leave no process behind', async (context) => {
    const stack = await pcscStack(context);
    await stack.insert(0, ['--fault', 'slow=20']);
    const decoders = Array.from({ length: 8 }, () => decoder(stack));
    const outputs = await Promise.all(decoders.map(({ play }, index) => play({ seed: `tuner ${index}` })));
    expect(outputs.map(mediaOf)).toEqual(Array(8).fill(mediaOf(clip)));

    const [survivor, ...others] = decoders;
    const helpers = others.flatMap(({ child: { pid } }) =>
      readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').trim().split(' '),
    );
    for (const { child } of others) child.kill('SIGKILL');
    await until(() => !helpers.some(isRunning));
    expect([helpers.length, mediaOf(await survivor.play()), survivor.stderr()]).toEqual([
      7,
      mediaOf(clip),
      '',
    ]);
  });

  it('one receiver outlives a pulled card, a restart of pcscd and a reader that has gone, with one warning each', async (context) => {
    const stack = await pcscStack(context);
    const { play, stderr } = decoder(stack);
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
      card.child.kill('SIGKILL');
      await until(async () => !(await stack.slots())[0].atr);
    }
  });

  it('loses nothing when another program resets the card, or the card refuses for a while', async (context) => {
    const stack = await pcscStack(context, ['scriptor']);
    await stack.insert();
    const { play, stderr } = decoder(stack);
    expect(packetsOf(await play({ services: [{ tiers: [2] }] })).filter(isScrambled).length).toBeGreaterThan(
      1800,
    );
    await stack.run('scriptor', ['-r', 'Virtual PCD 00 00'], { input: 'reset\n' });
    expect([mediaOf(await play()), stderr()]).toEqual([mediaOf(clip), '']);
  });
});

describe('dird doctor', () => {
  it('names the first thing that fails, at each stage', async (context) => {
    const stack = await pcscStack(context);
    const verdict = async (...flags) => {
      const { code, stdout } = await stack.dird(['doctor', ...flags]);
      return `${code} ${stdout
        .split('\n')
        .filter((line) => /^(ok|FAIL)/.test(line))
        .map((line) => line.slice(0, 22).trim().replace(/^ok +/, '').replace(/ +/, ' '))
        .join(', ')}`;
    };
    expect(await verdict()).toBe('1 PC/SC binding, pcscd, Permission, Reader, FAIL ATR');
    expect(await verdict('--card', 'pcsc:other')).toBe('1 PC/SC binding, pcscd, Permission, FAIL Reader');
    await stack.plugForeignCard();
    expect(await verdict()).toBe('1 PC/SC binding, pcscd, Permission, Reader, ATR, FAIL INT');
    await stack.insert(1);
    expect(await verdict()).toBe('0 PC/SC binding, pcscd, Permission, Reader, ATR, INT');
    await stack.stopPcscd();
    expect(await verdict()).toBe('1 PC/SC binding, FAIL pcscd');
  });
});
