import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { TestCard } from '../../card-emulator/card/test-card.js';
import { emulatorReader } from '../../card-emulator/hosts/in-process.js';
import { lab } from '../../card-emulator/conformance/lab.js';
import { exampleProfile } from '../../card-emulator/conformance/profile-example.js';
import { readerTarget } from '../../card-emulator/conformance/reader-target.js';
import { DirdError } from '../../src/util/errors.js';
import { COMMANDS, commandWithIns } from '../../src/card/commands.js';
import { loadShippedScripts } from '../../src/cli/commands/conform/run.js';
import { ScriptLoader } from '../../src/conformance/load.js';
import { givenBy, parseProfile } from '../../src/conformance/profile.js';
import { Recorder } from '../../src/conformance/recorder.js';
import { runScripts } from '../../src/conformance/runner.js';

const loader = new ScriptLoader(lab);
const scripts = (await loadShippedScripts(loader)).filter(({ file }) => file.includes('profile'));
const parse = (text) => parseProfile(text, 'p.yaml', loader);
const EXAMPLE = exampleProfile();
const profile = parse(EXAMPLE);
const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const ODD = '0F1E2D3C4B5A6978';
const EVEN = '8796A5B4C3D2E1F0';

/** A maker's card: it has only the standard's commands, and `fault` may answer in its place. */
function makersCard(fault = ({ pass }) => pass(), options = {}) {
  let card = TestCard.create(options);
  const sent = [];
  const memory = {};
  return {
    sent,
    atr: card.atr,
    reset() {
      if (fault === FORGETS) card = TestCard.create();
      card.reset();
    },
    async execute(apdu) {
      const name = commandWithIns(apdu[1]);
      if (!(name in COMMANDS)) return hex('6D00');
      sent.push(name);
      const pass = async (other = apdu) => Buffer.from(await card.execute(other));
      const answer = await fault({ name, apdu: Buffer.from(apdu), pass, memory });
      // Another system key, so that nothing takes it for a test card.
      if (name === 'INT') answer[20] ^= 1;
      return answer;
    },
  };
}
const FORGETS = ({ pass }) => pass();

async function judge(card, used = profile, { mayChange = true, showKeys = false, onExchange } = {}) {
  const target = await readerTarget(emulatorReader(card), mayChange);
  try {
    return await runScripts(scripts, target, { lab, showKeys, onExchange, given: givenBy(used, showKeys) });
  } finally {
    await target.close();
  }
}

const named = (suite, outcome) =>
  suite.scripts.filter((one) => one.outcome === outcome).map(({ name }) => name);

/** Alters the answers of a command that have a return code. The code is at 4, and the fields start at 6. */
const altering =
  (command, code, alter) =>
  async ({ name, pass }) => {
    const answer = await pass();
    if (name === command && answer.readUInt16BE(4) === code) alter(answer);
    return answer;
  };
const recoding = (command, from, to) => altering(command, from, (answer) => answer.writeUInt16BE(to, 4));
const swapKeys = (answer) => hex(EVEN + ODD).copy(answer, 6);
const leakKeys = (answer) => hex(ODD + EVEN).copy(answer, 6);

const FAULTS = {
  'a wrong key': [altering('ECM', 0x0800, (answer) => (answer[21] ^= 1)), /under contract has the keys/],
  'odd and even swapped': [altering('ECM', 0x0800, swapKeys), /under contract has the keys/],
  'keys of zeros': [altering('ECM', 0x0800, (answer) => answer.fill(0, 6, 22)), /same keys each time/],
  'swapped keys in a preview': [altering('ECM', 0x4280, swapKeys), /preview has the keys/],
  'swapped keys from a purchase': [altering('PPV', 0x0200, swapKeys), /purchase gives the keys/],
  'keys without a contract': [altering('ECM', 0x8901, leakKeys), /outside the contract gives no keys/],
  'keys before a purchase': [altering('ECM', 0x8300, leakKeys), /for sale gives no keys/],
  'keys after the contract': [altering('ECM', 0x8902, leakKeys), /after the end/],
  'keys for a forged ECM': [altering('ECM', 0xa106, leakKeys), /ECM with one bit changed/],
  'a forged ECM opened': [recoding('ECM', 0xa106, 0x0800), /ECM with one bit changed/],
  'a forged EMM accepted': [recoding('EMM', 0xa107, 0x2100), /forged EMM/],
  'forged contract information accepted': [recoding('CHK', 0xa104, 0x0800), /information with one bit/],
  'a restriction ignored': [recoding('ECM', 0x8903, 0x0800), /closes its programme/],
  'no preview': [recoding('ECM', 0x4280, 0x8300), /in its preview opens/],
  'a missing work key called a forgery': [recoding('ECM', 0xa103, 0xa106), /work key that the card lacks/],
  'a contract check that ignores the day': [recoding('CHK', 0x8902, 0x0800), /day after the contract/],
  'a contract check that ignores tiers': [recoding('CHK', 0x8901, 0x0800), /check refuses a programme/],
  'a contract check that ignores purchases': [recoding('CHK', 0x0200, 0x8300), /knows of a purchase/],
  'a wrong price in PVS': [altering('PVS', 0x2100, (answer) => answer[11]++), /number and price/],
  'a wrong price in CHK': [altering('CHK', 0x8300, (answer) => answer[11]++), /terms of its ECM/],
  'a recording rule that is none': [altering('ECM', 0x0800, (answer) => (answer[22] = 2)), /same keys each/],
  'a purchase that is not logged': [
    async ({ name, apdu, pass }) =>
      name === 'PPV' ? Buffer.from(await TestCard.create().execute(apdu)) : pass(),
    /has been bought opens/,
  ],
  'an EMM without effect': [
    async ({ name, apdu, pass }) =>
      name === 'EMM' ? Buffer.from(await TestCard.create().execute(apdu)) : pass(),
    /An EMM opens/,
  ],
  'an order that ignores the number': [
    ({ name, apdu, pass }) => pass(name === 'PPV' ? apdu.fill(hex('0067'), 6, 8) : apdu),
    /another number/,
  ],
  'a charge for each repeat': [
    async ({ name, pass, memory }) => {
      const answer = await pass();
      if (name === 'PPV') memory.orders = (memory.orders ?? 0) + 1;
      if (name === 'PRP') answer.writeUInt16BE(9000 - 500 * memory.orders, answer.length - 4);
      return answer;
    },
    /not charged/,
  ],
  'a memory that a reset clears': [FORGETS, /contract outlasts a reset.*purchase outlasts a reset/],
};

describe("a maker's card with its profile", () => {
  it('passes every script, and a second time all but those that need it untouched', async () => {
    const card = makersCard();
    const first = await judge(card);
    expect(first.scripts.filter(({ outcome, checks }) => outcome !== 'passed' || checks === 0)).toEqual([]);
    expect(first.passed).toBe(27);
    const second = await judge(card);
    expect(named(second, 'failed')).toEqual([]);
    expect(named(second, 'skipped')).toEqual([
      'A forged EMM is refused, and opens nothing',
      'An order with another number or a forged ECM buys nothing',
    ]);
  });

  it('passes as a prepaid card', async () => {
    const terms = { ppv: { programmeNumber: 9, price: 100, prepaid: true } };
    const ecm = lab.makers.ecm.parse(terms)(new Date('2026-04-01T12:00Z'));
    const card = makersCard(undefined, { kind: 'prepaid' });
    expect(await judge(card, { purchase: { ecm, broadcaster: 1, programmeNumber: 9 } })).toMatchObject({
      passed: 4,
      failed: 0,
    });
    expect((await card.execute(hex('90 44 00 00 00'))).subarray(-4)).toEqual(hex('0384 9000'));
  });

  it.each(Object.entries(FAULTS))('fails with %s', async (_, [fault, catcher]) => {
    expect(named(await judge(makersCard(fault)), 'failed').join()).toMatch(catcher);
  });

  it('gets no order unless the profile names a programme to buy', async () => {
    const card = makersCard();
    expect(await judge(card, { ...profile, purchase: undefined })).toMatchObject({ failed: 0, skipped: 6 });
    expect(card.sent).not.toContain('PPV');
  });

  it('is only read without leave to change it', async () => {
    const card = makersCard();
    await judge(card, profile, { mayChange: false });
    expect([...new Set(card.sent)].sort()).toEqual(['CHK', 'INT', 'PVS']);
  });

  it('has its keys and those of the profile masked, unless they are asked for', async () => {
    const wrong = parse(EXAMPLE.replaceAll(ODD, 'DEADBEEFDEADBEEF'));
    const report = async (showKeys) =>
      JSON.stringify(await judge(makersCard(), wrong, { showKeys })).replaceAll(' ', '');
    expect(await report(false)).not.toMatch(new RegExp(`DEADBEEF|${ODD}|${EVEN}`, 'i'));
    expect(await report(true)).toMatch(new RegExp(`DEADBEEF.*${ODD}`));
  });
});

describe('a recording as a profile', () => {
  async function recording(showKeys) {
    const recorder = new Recorder(showKeys);
    await judge(makersCard(), profile, { onExchange: (exchange) => recorder.record(exchange) });
    return recorder.text;
  }

  it('gives the cases that were played', async () => {
    // The cancelled programme was never seen open.
    expect(parse(await recording(true))).toEqual({
      ...profile,
      cancellation: undefined,
      format: undefined,
      version: undefined,
    });
  });

  it('passes with masked keys, and still catches faults', async () => {
    const recorded = parse(await recording(false));
    expect([...givenBy(recorded, false).keys()].filter((name) => /(odd|even)Key/.test(name))).toEqual([]);
    expect(await judge(makersCard(), recorded)).toMatchObject({ passed: 22, failed: 0 });
    for (const name of ['a purchase that is not logged', 'an EMM without effect', 'keys of zeros'])
      expect(named(await judge(makersCard(FAULTS[name][0]), recorded), 'failed').join()).toMatch(
        FAULTS[name][1],
      );
  });

  const ecm = (byte, code) =>
    `- {send: 90340000 08 ${byte.repeat(8)} 00, expect: {bytes: '00 15 0000 ${code} ${'??'.repeat(16)} 01 9000'}}`;
  const emm = (byte) => `- {send: 90360000 02 ${byte}${byte} 00, expect: {bytes: 00 04 0000 2100 9000}}`;
  const recorded = (...steps) => parse(['steps:', ...steps].join('\n'));

  it('takes no refusal from before an EMM, which may have ended it', () => {
    expect(recorded(ecm('01', 'A103'), emm('AA'), ecm('02', '0800'), emm('AA'))).toEqual({
      entitled: { ecm: hex('0202020202020202') },
    });
  });

  it('finds the EMM that closed a programme, unless there are two that might have', () => {
    expect(recorded(ecm('01', '0800'), emm('AA'), ecm('01', '8901'))).toEqual({
      cancellation: { ecm: hex('0101010101010101'), emm: hex('AAAA') },
    });
    expect(() => recorded(ecm('01', '0800'), emm('AA'), emm('BB'), ecm('01', '8901'))).toThrow(
      /holds no ECM/,
    );
  });

  it('survives any answers', () => {
    const bytes = (maxLength) =>
      fc.uint8Array({ minLength: 1, maxLength }).map((some) => Buffer.from(some).toString('hex'));
    const step = fc
      .tuple(
        fc.constantFrom('34', '36', '3C', '40', '42'),
        bytes(6),
        fc.constantFrom('0800', '2100', '0200', '8300'),
        bytes(20),
      )
      .map(
        ([ins, data, code, body]) =>
          `- {send: 90${ins}0000 0${data.length / 2} ${data} 00, expect: {bytes: 00150000${code}${body}9000}}`,
      );
    fc.assert(
      fc.property(fc.array(step, { minLength: 1 }), (steps) => {
        try {
          expect(givenBy(recorded(...steps), false).size).toBeGreaterThan(0);
        } catch (error) {
          expect(error).toBeInstanceOf(DirdError);
        }
      }),
      { seed: 17, numRuns: 40 },
    );
  });
});

describe('reading a profile', () => {
  const HEAD = 'format: dird-card-profile\nversion: 1\n';
  const ECM = 'ecm: 0001020304050607';

  it('gives scripts these bytes', () => {
    const typed = `${HEAD}ENTITLED:\n  ${ECM}\n  contract_info: 10 11 12 13 14 15 16 17\n  date: 2026-04-01`;
    const values = [...givenBy(parse(typed), false)].map(([name, { value }]) => [
      name,
      value.toString('hex'),
    ]);
    expect(Object.fromEntries(values)).toEqual({
      entitled_ecm: '0001020304050607',
      entitled_damagedEcm: '0001020305050607',
      entitled_forgedEcm: '0001020304050606',
      entitled_contractInfo: '1011121314151617',
      // MJD 61131
      entitled_contractCheck: '0aeecb1011121314151617',
      entitled_forgedContractCheck: '0aeecb1011121314151616',
    });
  });

  it.each([
    [HEAD, /^p.yaml:1: the profile has no case/],
    [HEAD.replace('1', '2'), /^p.yaml:2: version: .*Update dird/],
    [`${HEAD}entitled:\n  ${ECM}\n  workKey: 0011`, /^p.yaml:5: entitled: "workKey" is not known here/],
    [`${HEAD}entitled:\n  ${ECM}\n  oddKey: ${ODD}`, /^p.yaml:5: .*oddKey and evenKey go together/],
    [
      `${HEAD}entitled:\n  ${ECM}\n  oddKey: ${ODD}00`,
      /^p.yaml:5: entitled.oddKey: it is not a scramble key. Give 8 bytes in hex.$/,
    ],
    [`${HEAD}entitled:\n  ecm: ${'00'.repeat(252)}`, /^p.yaml:4: .*8 to 251 bytes/],
    [`${HEAD}purchase:\n  ${ECM}`, /^p.yaml:3: purchase.broadcaster: it is missing/],
    [`${HEAD}entitled:\n  ${ECM}\nexpired:\n  ${ECM}`, /^p.yaml:6: .*also the ECM of entitled/],
    [`${HEAD}entitled:\n  ecm: zz\nexpired:\n  ecm: zz`, /^p.yaml:4: .*"zz" is not an ECM/],
    [`${HEAD}cancellation:\n  ${ECM}\n  emm: ${'84'.repeat(20)}`, /^p.yaml:5: .*without section header/],
    [EXAMPLE.replace('Number: 103', 'Number: 102'), /must stay unbought/],
    ['scripts: [{steps: [INT]}]', /is a list of scripts/],
    ['steps: [INT]', /holds no ECM/],
  ])('refuses mistake %#', (text, message) => expect(() => parse(text)).toThrow(message));

  it('reads a damaged one, or names the line', () => {
    const edit = fc.tuple(fc.nat(EXAMPLE.length), fc.nat(40), fc.string({ maxLength: 4 }));
    fc.assert(
      fc.property(edit, ([at, cut, put]) => {
        try {
          givenBy(parse(EXAMPLE.slice(0, at) + put + EXAMPLE.slice(at + cut)), false);
        } catch (error) {
          expect(error).toBeInstanceOf(DirdError);
          expect(error.message).toMatch(/^p\.yaml:\d+: /);
        }
      }),
      { seed: 17, numRuns: 80 },
    );
  });
});
