import { describe, expect, it } from 'vitest';
import { memoryLine } from '../../card-emulator/hosts/memory-line.js';
import { inProcessTarget } from '../../card-emulator/conformance/in-process-target.js';
import { lab } from '../../card-emulator/conformance/lab.js';
import { readerTarget } from '../../card-emulator/conformance/reader-target.js';
import { virtualClock } from '../../card-emulator/conformance/virtual-clock.js';
import { TestCard } from '../../card-emulator/index.js';
import { ScriptLoader } from '../../src/conformance/load.js';
import { htmlReport } from '../../src/conformance/reports/html.js';
import { junitReport } from '../../src/conformance/reports/junit.js';
import { closingLines, resultLines } from '../../src/conformance/reports/text.js';
import { exitCodeOf } from '../../src/conformance/results.js';
import { runScripts } from '../../src/conformance/runner.js';
import { PcscLink } from '../../src/readers/pcsc/link.js';
import { PcscSession } from '../../src/readers/pcsc/session.js';
import { CardError } from '../../src/readers/reader.js';
import { linkOverPort } from '../../src/readers/serial/serial-reader.js';
import { hex, spaced } from '../support/bytes.js';

const loader = new ScriptLoader(lab);
const step = (text) => `steps:\n  - ${text}`;
const runAll = async (text, target = inProcessTarget(), options = {}) =>
  runScripts(loader.parse(text, 's.yaml'), await target, { lab, showKeys: false, ...options });
const run = async (...args) => (await runAll(...args)).scripts[0];

const ATR = '3B F0 12 00 FF 91 81 B1 7C 45 1F 03 99';
const OTHER_ATR = '3B F0 12 00 FF 91 81 B1 7C 45 1F 01 9B';
const BAD_TCK = '3B F0 12 00 FF 91 81 B1 7C 45 1F 03 98';
const linkTo = (transmit) => ({ readerName: 'r', atr: hex(ATR), transmit, close: async () => {} });
const answering = (answer) => readerTarget({ connect: async () => linkTo(async () => hex(answer)) }, true);

/** A serial card that gives the next of `atrs` at each reset, and lets `onBlock` answer blocks. */
function serialCard(atrs, onBlock = () => {}) {
  const clock = virtualClock();
  const reply = (text, ms = 10) => clock.after(ms, () => line.card.write(hex(text)));
  const sendAtr = () => reply(atrs.length > 1 ? atrs.shift() : atrs[0]);
  const line = memoryLine(clock, (bytes, from) => {
    if (from === 'reader' && bytes[0] === 0xff) sendAtr();
    else if (from === 'reader') onBlock(spaced(bytes), reply);
    return bytes;
  });
  const connect = () => (
    sendAtr(),
    linkOverPort(line.reader, 'serial', { reset: 'none', echo: false }, clock)
  );
  const open = async () => ({ link: await connect(), clock, release: async () => {} });
  return { clock, connect, target: { name: 'serial', hasBlocks: true, open } };
}

describe('an expectation', () => {
  const EITHER = 'expect: { anyOf: [{ returnCode: 2100 }, { status: 6D00 }] }';
  const BALANCE = '00 07 0000 2100 00 0001 9000';
  it.each([
    ['PRP, expect: { returnCode: { not: [A101, A1FF] } }', BALANCE, 'passed'],
    ['PRP, expect: { returnCode: { not: [A101, A1FF] } }', '00 04 0000 A1FF 9000', 'failed'],
    ['PRP, expect: { status: { not: 6D00 } }', '6700', 'passed'],
    ['PRP, expect: { status: { not: 6D00 } }', '6D00', 'failed'],
    [`PRP, ${EITHER}`, BALANCE, 'passed'],
    [`PRP, ${EITHER}`, '6D00', 'passed'],
    [`PRP, ${EITHER}`, '6700', 'failed'],
    [`PRP, ${EITHER}`, '00 04 0000 2100 9000', 'failed'],
    ['ECM, with: { ecm: 00 }, expect: { returnCode: 0800 }', '00 04 0000 0800 9000', 'failed'],
    ['ECM, with: { ecm: 00 }, expect: { returnCode: A103 }', '00 04 0000 A103 9000', 'passed'],
    ['90 34 00 00 01 00 00', '00 04 0000 0800 9000', 'failed'],
    ['90 34 00 00 01 00 00, skipUnless: { returnCode: 8901 }', '00 04 0000 0800 9000', 'failed'],
    ['UTN, skipUnless: { returnCode: 2100 }', '00 04 0000 9105 9000', 'skipped'],
    ['UTN, skipUnless: { returnCode: 2100 }', '00 04 0000 DEAD 9000', 'failed'],
    ['UTN, skipUnless: { returnCode: 2100 }', 'DEAD', 'failed'],
    ['UTN, skipUnless: { returnCode: 2100 }', '6D00', 'failed'],
    ['PRP, skipUnless: { status: 9000 }', '6D00', 'skipped'],
  ])('of %s, answered with %s, is %s', async (text, answer, outcome) => {
    expect((await run(step(`{ send: ${text} }`), answering(answer))).outcome).toBe(outcome);
  });

  it.each([
    ['{ send: IDI, skipUnless: { fields: { ids.0.mkaer: D } } }', 'Did you mean "ids.0.maker"?'],
    ['{ send: IDI, skipUnless: { anyOf: [{ fields: { ids.lenght: 1 } }] } }', 'Did you mean "ids.length"?'],
    ['{ send: INT, capture: { a: cardId.size } }', 'no field "cardId.size"'],
    ['{ send: 90 1A 00 00 00, skipUnless: { fields: { cardId: 00 } } }', 'It has none'],
    ['{ do: reset, skipUnless: { fields: { protocols.first: 1 } } }', 'no field "protocols.first"'],
    ['{ block: 00 C0 00 C0, capture: { a: status } }', 'no field "status"'],
    ['{ send: INT, expect: { within: 500 } }', 'such as 500ms or 2s'],
    ['wait: 601s', 'from 1ms to 600s'],
    ['{ repeat: 7, steps: [{ wait: 100s }] }', 'more than 600 s'],
  ])('that is mistyped is an error with its line: %s', (text, message) => {
    const load = () => loader.parse(step(text), 's.yaml');
    expect(load).toThrow(message);
    expect(load).toThrow(/^s.yaml:[12]: /);
  });
});

describe('time', () => {
  const slowCard = () =>
    serialCard([ATR], (block, reply) =>
      block === '00 E3 01 05 E7' ? reply('00 00 02 67 00 65', 6000) : reply('00 C3 01 05 C7'),
    ).target;
  const ask = (tests, target = slowCard()) =>
    run(step(`{ block: 00 00 07 90 58 00 00 01 00 00 CE, expect: { ${tests} } }`), target);

  it('is granted in full to a card that asks with WTX, and counts against a limit', async () => {
    expect((await ask('bytes: 00 00 02 67 00 65, within: 7s')).outcome).toBe('passed');
    expect((await ask('within: 5.5s')).failure.mismatches).toMatchObject([
      { field: 'time', expected: 'at most 5500 ms' },
    ]);
  });

  it('is not granted where the step expects the request, nor for ever', async () => {
    expect((await ask('bytes: 00 C3 01 ?? ??')).outcome).toBe('passed');
    expect((await ask('fields: { type: WTX }')).outcome).toBe('passed');
    const { target } = serialCard([ATR], (_, reply) => reply('00 C3 01 01 C3', 1000));
    expect((await ask('fields: { kind: I }', target)).failure.mismatches[0].actual).toBe(
      'one request after another',
    );
  });

  it("passes on the card's clock in a wait, which a stop ends", async () => {
    const { clock, target } = serialCard([ATR]);
    await run(step('wait: 500s'), target);
    expect(clock.now()).toBeGreaterThan(500_000);
    const stopped = await run(step('wait: 500s'), answering('9000'), { signal: AbortSignal.timeout(20) });
    expect(stopped).toMatchObject({ outcome: 'skipped', reason: 'the run was stopped' });
  });
});

describe('the ATR', () => {
  const RESET = step(
    `{ do: readAtr, expect: { bytes: ${ATR} } }\n  - { do: reset, expect: { bytes: ${OTHER_ATR} } }`,
  );

  it('is read anew at a reset, over serial and over PC/SC', async () => {
    expect((await run(RESET, serialCard([ATR, OTHER_ATR]).target)).outcome).toBe('passed');
    const context = {
      transmit: async () => hex('6D00'),
      reconnect: async () => {},
      list: async () => [{ name: 'r', atr: hex(OTHER_ATR) }],
    };
    const connect = async () =>
      new PcscLink(new PcscSession('koffi', context), { name: 'r', atr: hex(ATR) }).toCardLink();
    expect((await run(RESET, readerTarget({ connect }, false))).outcome).toBe('passed');
  });

  it('fails a reset that brings a bad one', async () => {
    const { failure } = await run(step('reset'), serialCard([ATR, BAD_TCK]).target);
    expect(failure.mismatches).toMatchObject([{ actual: 'its check character TCK is wrong' }]);
  });

  it.each([
    [BAD_TCK, /TCK is wrong\. Clean/],
    ['3B F0 12 00 FF 91 81 B1 7C 45', /cut short/],
    ['03 F0 12 00 FF 91 81 B1 7C 45 1F 03 99', /does not start with 3B/],
    ['3B 02 14 50', /does not start in T=1/],
  ])('%s is a quick failed check', async (atr, cause) => {
    const card = serialCard([atr]);
    const suite = await runAll(
      'scripts: [{ steps: [INT], level: wise }, { steps: [IDI] }]',
      readerTarget(card, false),
    );
    expect(suite.scripts).toMatchObject([
      { failure: { clause: '4.3.2.3 (4)', mismatches: [{ actual: expect.stringMatching(cause) }] } },
      { reason: "the card's ATR cannot be used" },
    ]);
    expect(exitCodeOf(suite)).toBe(1);
    expect(card.clock.now() < 4000).toBe(true);
  });
});

describe('a run', () => {
  it('goes on to its report when the card goes, and looks for it once', async () => {
    let connects = 0;
    const connect = async () => {
      if (connects++ > 0) throw new CardError('no-card', 'No card.');
      return linkTo(() => Promise.reject(new Error('unplugged')));
    };
    const suite = await runAll(
      'scripts: [{ steps: [INT] }, { steps: [IDI] }]',
      readerTarget({ connect }, false),
    );
    expect(connects).toBe(2);
    expect(suite.failed).toBe(1);
    expect(suite.scripts[1].reason).toBe('the card has gone');
  });

  it('takes what it needs from a profile, and never shows a secret', async () => {
    const text =
      'needs: [slot, key]\nsteps:\n  - { send: WUI, with: { index: $slot } }\n  - { send: INT, expect: { fields: { cbcInit: $key } } }';
    expect((await run(text)).reason).toMatch(/needs slot, key .*--profile/);
    const given = new Map([
      ['slot', { value: 0 }],
      ['Key', { value: hex('C0FFEE0000000000'), isSecret: true }],
    ]);
    const { failure } = await run(text, undefined, { given });
    expect(failure.mismatches).toMatchObject([{ field: 'cbcInit', expected: '$key' }]);
    expect(JSON.stringify(failure)).not.toMatch(/C0 ?FF/);
  });

  it('advises --allow-changes only where that helps', async () => {
    const card = TestCard.create();
    const text = 'scripts: [{ card: test, steps: [CRQ] }, { steps: [CRQ, pull] }, { steps: [CRQ] }]';
    const connect = async () => linkTo((apdu) => card.execute(apdu));
    const { scripts } = await runAll(text, readerTarget({ connect }, false));
    expect(scripts.map(({ reason }) => reason.match(/--allow-changes|our test card|pulls/g))).toEqual([
      ['our test card'],
      ['pulls'],
      ['--allow-changes'],
    ]);
  });

  it('ends with what it covered, in each report', async () => {
    const suite = await runAll(`scripts:
      - { clause: '1', steps: [INT, { send: 90 58 00 00 01 00 00, expect: { status: 6700 } }] }
      - { clause: '2', steps: [{ send: IDI, expect: { returnCode: A1FF } }] }
      - { clause: '3', needs: x, steps: [PRP] }
      - { clause: '4', steps: [INT] }
      - { clause: '4', needs: x, steps: [INT] }`);
    expect(suite.coverage).toEqual({
      commands: {
        covered: ['INT'],
        partly: ['UDT'],
        failed: ['IDI'],
        notCovered: expect.objectContaining({ length: 19 }),
      },
      clauses: { covered: ['1'], partly: ['4'], failed: ['2'], notCovered: ['3'] },
    });
    const reports = (result) => [closingLines(result).join('\n'), junitReport(result), htmlReport(result)];
    for (const report of reports(suite))
      expect(report).toMatch(
        /Commands not covered \(19 of 22\).{1,9}ECM; EMM;.*Clauses not covered \(1 of 4\)/s,
      );
    for (const report of reports({ ...suite, subject: 'receiver' })) expect(report).not.toContain('Commands');
  });

  it('is not failed by a warning', async () => {
    const suite = await runAll(`level: wise\n${step('{ send: INT, expect: { returnCode: A1FF } }')}`);
    expect(exitCodeOf(suite)).toBe(0);
    expect(suite.failed).toBe(0);
    expect(suite.warnings).toBe(1);
    expect(resultLines(suite.scripts[0])[0]).toBe('warn  s.yaml  [wise]');
    expect(junitReport(suite)).not.toContain('<failure');
    expect(htmlReport(suite)).toContain('<h2>Warnings</h2>');
  });

  it('in which nothing ran fails, and says why', async () => {
    const suite = await runAll('needs: x\nsteps: [INT]');
    expect(exitCodeOf(suite)).toBe(1);
    for (const report of [closingLines(suite).join('\n'), htmlReport(suite)])
      expect(report).toMatch(/Nothing was tested.*it needs x/);
    expect(junitReport(suite)).toMatch(/errors="1".*<error message="Nothing was tested/s);
  });
});
