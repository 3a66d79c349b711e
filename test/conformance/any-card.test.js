import { describe, expect, it } from 'vitest';
import { newCardState } from '../../card-emulator/card/new-card.js';
import { lab } from '../../card-emulator/conformance/lab.js';
import { COMMANDS, STANDARD_COMMAND_NAMES, commandWithIns } from '../../src/card/commands.js';
import { loadShippedScripts } from '../../src/cli/commands/conform/run.js';
import { ScriptLoader } from '../../src/conformance/load.js';
import { allSteps, runScripts } from '../../src/conformance/runner.js';
import { DEFECTS_OF_ANY_COMMAND, KEYLESS_DEFECTS, LEGAL_CARDS, makersCard } from './makers-cards.js';
import { commandOf } from './command-of.js';

const shipped = await loadShippedScripts(new ScriptLoader(lab));
const forAnyCard = shipped.filter(({ card, file }) => card === 'any' && !file.includes('profile'));

const isFailure = ({ outcome, level }) => outcome === 'failed' && level !== 'wise';

async function judge(options, { scripts = shipped, mayChange = true } = {}) {
  const card = await makersCard(options, mayChange);
  const failed = new AbortController();
  const suite = await runScripts(scripts, card.target, {
    lab,
    showKeys: false,
    signal: failed.signal,
    onResult: (result) => isFailure(result) && failed.abort(),
  });
  await card.target.close();
  return { ...card, ...suite, failures: suite.scripts.filter(isFailure) };
}

describe("another maker's card", () => {
  it('passes every script for any card, and is sent all 22 commands and no other', async () => {
    const { failures, passed, sent } = await judge();
    expect(failures).toEqual([]);
    expect([passed, forAnyCard.length]).toEqual([100, 100]);
    const names = sent.flatMap(([, ins]) => commandWithIns(ins) ?? []);
    expect(new Set(names)).toEqual(new Set(STANDARD_COMMAND_NAMES));
  });

  it('is left as it was without --allow-changes', async () => {
    const { failures, passed, state } = await judge({}, { mayChange: false });
    expect([failures, passed]).toEqual([[], 51]);
    expect(await state()).toEqual(newCardState());
  });

  it.each(['standard', 'prepaid'])('buys nothing, and keeps its contracts and its log: %s', async (kind) => {
    const { sent, state } = await judge({ state: newCardState({ kind }) });
    const { balance, purchases, viewingLog, broadcasters, previews } = newCardState({ kind });
    expect(sent.some(([, ins]) => ins === COMMANDS.PPV.ins)).toBe(true);
    expect(await state()).toMatchObject({ balance, purchases, viewingLog, broadcasters, previews });
  });

  it('is sent nothing that a head-end or a centre made, and no order with bytes from elsewhere', () => {
    const steps = forAnyCard.flatMap((script) => allSteps(script.steps));
    const isMade = (step) =>
      step.headend ||
      step.centre ||
      Object.values(step.with ?? {}).some((value) => typeof value !== 'string');
    expect(steps.filter(isMade)).toEqual([]);
    const orders = steps.filter((step) => commandOf(step) === 'PPV');
    expect(orders.filter((step) => JSON.stringify([step.send, step.with]).includes('$'))).toEqual([]);
  });

  it.each(Object.keys(LEGAL_CARDS))('passes if it %s', async (name) => {
    const { failures, passed } = await judge(LEGAL_CARDS[name]);
    expect(failures).toEqual([]);
    // A card with no call and no centre skips the scripts that need one.
    expect(passed).toBeGreaterThanOrEqual(forAnyCard.length - 11);
  });

  it.each(Object.keys(KEYLESS_DEFECTS))('fails if %s', async (name) => {
    expect((await judge(KEYLESS_DEFECTS[name], { scripts: forAnyCard })).failed).toBe(1);
  });

  describe.each(Object.keys(DEFECTS_OF_ANY_COMMAND))('fails if one command %s', (kind) => {
    it.each(STANDARD_COMMAND_NAMES)('%s', async (name) => {
      // The scripts named after a command have to find its defects by themselves.
      const scripts = forAnyCard.filter((script) => script.name.startsWith(name));
      expect((await judge(DEFECTS_OF_ANY_COMMAND[kind](name), { scripts })).failed).toBe(1);
    });
  });

  it.each([KEYLESS_DEFECTS['UTN answers DEAD'], DEFECTS_OF_ANY_COMMAND['is missing']('UTN')])(
    'fails on a broken UTN without --allow-changes too',
    async (defect) => {
      expect((await judge(defect, { mayChange: false })).failures).toMatchObject([
        { clause: '4.3.3.3 (14)' },
      ]);
    },
  );
});
