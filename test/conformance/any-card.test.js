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

const because = (reason, ...names) =>
  Object.fromEntries(names.map((name) => [name, expect.stringContaining(reason)]));

/** These start with IRS, so they are skipped on a card that knows no centre for DIRD data. */
const WITHOUT_CENTRE = because(
  'this card gives 9103',
  'IRS gives a split length that is a multiple of 8',
  'CRY is refused until the line is connected',
  'CRY is refused until the centre has answered',
  'A made-up answer does not open the way for DIRD data',
  'The greeting is complete in the answer to TLS, and leaves RQD nothing to fetch',
  'A piece of DIRD data is no longer than the IFSC, since nothing is chained',
);

/** For each legal card, the scripts that it may not pass, with the reason that the run has to give. */
const NOT_PASSED = {
  // The script's raw block holds INT with a P2 of 00, which an ACAS card refuses.
  'is an ACAS card': because(
    'this card gives 6A 86',
    'With an IFSD of 254, a long answer comes in one block',
  ),
  'has no contract, no call and no power-on control': {
    ...WITHOUT_CENTRE,
    ...because(
      'it needs instructions 0008 (call) set',
      'A card that asks for a call gives a number, greets the centre, and refuses a made-up answer',
    ),
    // The card has no call time for UDT, and no entry for WUI.
    ...because(
      'this card gives A101',
      'b1 falls once UDT has given the time',
      'UDT gives a real time, the same each time',
      'b0 falls once WUI has given the only entry',
      'WUI has the layout of table 4-48, and its entries agree on the last',
    ),
  },
  // Both are about cards without group IDs.
  'has a group ID': {
    ...because(
      'this card gives 0100 (getCardIds)',
      'A card whose INT does not point to IDI has no group IDs',
    ),
    ...because('it needs ids.length 1', 'INT points to IDI only on a card that has group IDs'),
  },
  // The script is of the level "wise", so its failure is only a warning.
  'gives its telephone number at any time': because(
    'returnCode is 2100',
    'UTN has no number while the card has not asked for a call',
  ),
  'has no balance to tell': because('this card gives A1FE', 'The name that PRP gives has at most 20 bytes'),
  'has no centre for DIRD data': WITHOUT_CENTRE,
};

/** The scripts for any card that did not pass, each with why it was skipped or how it failed. */
function notPassedIn(results) {
  const others = results.filter(
    ({ name, outcome }) => outcome !== 'passed' && forAnyCard.some((script) => script.name === name),
  );
  const mismatchesOf = ({ mismatches }) =>
    mismatches.map(({ field, actual }) => `${field} is ${actual}`).join('; ');
  return Object.fromEntries(
    others.map(({ name, reason, failure }) => [name, reason ?? mismatchesOf(failure)]),
  );
}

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
    expect(forAnyCard).toHaveLength(100);
    expect(passed).toBe(100);
    const names = sent.flatMap(([, ins]) => commandWithIns(ins) ?? []);
    expect(new Set(names)).toEqual(new Set(STANDARD_COMMAND_NAMES));
  });

  it('is left as it was without --allow-changes', async () => {
    const { failures, passed, state } = await judge({}, { mayChange: false });
    expect(failures).toEqual([]);
    expect(passed).toBe(51);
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
    const { failures, scripts } = await judge(LEGAL_CARDS[name]);
    expect(failures).toEqual([]);
    expect(notPassedIn(scripts)).toEqual(NOT_PASSED[name] ?? {});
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
