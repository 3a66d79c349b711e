import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { TestCard, emulatorReader } from '../../card-emulator/index.js';
import { inProcessTarget } from '../../card-emulator/conformance/in-process-target.js';
import { lab } from '../../card-emulator/conformance/lab.js';
import { readerTarget } from '../../card-emulator/conformance/reader-target.js';
import { ScriptLoader } from '../../src/conformance/load.js';
import { matchesPattern, parsePattern } from '../../src/conformance/pattern.js';
import { runScripts } from '../../src/conformance/runner.js';
import { DirdError } from '../../src/index.js';
import { hex, spaced } from '../support/bytes.js';
import { INT_RESPONSE, recitingReader } from '../support/cards.js';
import { scratch } from '../support/files.js';

const loader = new ScriptLoader(lab);
const load = (text) => loader.parse(text, 's.yaml');
const run = async (text, target = inProcessTarget()) =>
  (await runScripts(load(text), target, { lab, showKeys: false })).scripts[0];
const step = (text) => `steps:\n  - ${text}`;

describe('a mistyped script', () => {
  it.each([
    [
      'name: a\nsteps:\n  - send: INT\n  - send: EMC',
      's.yaml:4: steps[2].send: "EMC" is not a command or an APDU in hex. Did you mean "ECM"?',
    ],
    [
      step('send: INT\n    expcet: { status: 9000 }'),
      's.yaml:3: steps[1]: "expcet" is not known here. Did you mean "expect"?',
    ],
    [
      step('send: INT\n    expect:\n      fields:\n        cardid: 00\n        cardTipe: 1'),
      's.yaml:6: the answer has no field "cardTipe". Did you mean "cardType"?',
    ],
    [
      step('send: ECM\n    with:\n      ecm:\n        teirs: [1]'),
      's.yaml:5: steps[1].with.ecm: "teirs" is not known here. Did you mean "tiers"?',
    ],
    [step('{ send: INT, expect: { returnCode: tierExpird } }'), 'Did you mean "tierExpired"?'],
    [step('{ send: INT, expect: { status: 900 } }'), '"900" is not a status word. Give four hex digits.'],
    [
      step('{ send: INT, capture: { cardId: cardId } }\n  - send: 90 $cradId'),
      's.yaml:3: $cradId has not been captured. Did you mean "cardId"?',
    ],
    [step('WUI'), 's.yaml:2: WUI needs the field "index".'],
    [step('{ send: WUI, with: { index: 300 } }'), 'index: must be a whole number from 0 to 255.'],
    [step('{ send: INT, with: { index: 0 } }'), 'INT has no field "index".'],
    [step('send: INT\n    clock: +1s'), 's.yaml:3: "clock" does not go with "send".'],
    [step('send: INT\n  - expect: { status: 9000 }'), 's.yaml:3: the step does nothing.'],
    [step('{ send: INT, expect: {} }'), 'it checks nothing.'],
    [step('rest'), 'Did you mean "reset"?'],
    [step('send: 90 3'), 'Give two hex digits for each byte.'],
    [step('{ repeat: 1000, steps: [{ repeat: 1000, steps: [INT] }] }'), 'more than 100000 steps'],
    ['steps: []', 'the list is empty'],
    [
      'scripts:\n  - steps: [INT]\n  - steps: [INT]\n    card: tset',
      's.yaml:4: scripts[2].card: "tset" is not a kind of card. Did you mean "test"?',
    ],
    ['reset\n90 30 00 0G', 's.yaml:2: "90 30 00 0G" is not an APDU.'],
  ])('gets its line and a cure: %#', (text, message) => {
    expect(() => load(text)).toThrow(message);
  });

  it('gets a result or a clear error, whatever its steps hold', async () => {
    const leaf = fc.constantFrom(
      'INT',
      'ECM',
      'WUI',
      'reset',
      'pull',
      'insert',
      '90 58 00 00 00',
      '00 C0 00 C0',
      '9000',
      '$now',
      '$x',
      'x',
      '+1d',
      '1',
      '',
      '*',
      'ids.0',
      'bytes',
    );
    const key = fc.constantFrom(
      'send',
      'with',
      'block',
      'do',
      'clock',
      'fault',
      'headend',
      'centre',
      'as',
      'repeat',
      'steps',
      'expect',
      'skipUnless',
      'anyOf',
      'not',
      'capture',
      'fields',
      'bytes',
      'status',
      'ecm',
      'index',
      'x',
      'cardId',
      'min',
    );
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        leaf,
        fc.dictionary(key, tie('value'), { minKeys: 1, maxKeys: 2 }),
        fc.array(tie('value'), { maxLength: 2 }),
      ),
    }));
    await fc.assert(
      fc.asyncProperty(fc.array(value, { minLength: 1, maxLength: 2 }), async (steps) => {
        const result = await run(JSON.stringify({ steps })).catch((error) => error);
        expect(result instanceof DirdError || 'outcome' in result).toBe(true);
      }),
      { numRuns: 600 },
    );
  });
});

describe('a script', () => {
  it('may be typed in any case, with hex in any style', async () => {
    const text =
      'STEPS:\n  - Send: ecm\n    WITH: { ECM: {} }\n    Expect: { Status: 9000, return_code: 0800, fields: { ODDKEY: "11:12:13:14:15:16:17:18" } }\n  - { send: "0x80 0x30 0x00 0x00", expect: { status: 6e00 } }';
    expect(await run(text)).toMatchObject({ outcome: 'passed', checks: 2 });
  });

  it('that fails gives line, clause, field, both values and the exchange, and no key', async () => {
    const result = await run(
      'clause: 4.3\nsteps:\n  - IDI\n  - send: ECM\n    with: { ecm: {} }\n    expect: { returnCode: 8901, fields: { recordingControl: 0, oddKey: "00 *" }, bytes: 90 00 }',
    );
    expect(result.failure).toMatchObject({
      line: 4,
      clause: '4.3',
      mismatches: [
        {
          field: 'returnCode',
          expected: expect.stringMatching(/^8901: /),
          actual: expect.stringMatching(/^0800: /),
        },
        { field: 'recordingControl', expected: '0', actual: '1' },
        { field: 'oddKey' },
        { field: 'bytes', expected: '90 00' },
      ],
      exchange: expect.arrayContaining(['    recordingControl: 0x01']),
    });
    expect(JSON.stringify(result)).not.toMatch(/11 ?12 ?13/);
  });

  it.each([
    '{ send: IDI, expect: { fields: { ids.5.id: "*" } } }',
    '{ send: IDI, expect: { fields: { ids.length: { min: 2 } } } }',
    '{ send: IDI, expect: { fields: { ids.*.maker: { not: D } } } }',
    '{ send: IDI, expect: { instructions: { set: b9 } } }',
    '{ send: IDI, expect: { noAnswer: true } }',
    '{ send: 90 31 00 00 00, expect: { returnCode: 2100 } }',
    '{ send: UDT, expect: { fields: { callTime: $now } } }',
    'fault: { memory: 1 }\n  - INT',
    'fault: { mute: 1 }\n  - send: 90 30 00 00 00',
    'fault: { short: 1 }\n  - INT',
  ])('can fail: %s', async (text) => {
    expect((await run(step(text))).outcome).toBe('failed');
  });

  it('is skipped, not passed, where its condition is not met', async () => {
    expect(await run(step('{ send: UDT, skipUnless: { returnCode: A101 } }'))).toMatchObject({
      outcome: 'skipped',
      reason: expect.stringMatching(/needs returnCode A101/),
    });
  });

  it('of scriptor runs as it is', async () => {
    const { transcript, outcome } = await run(
      '# a comment\nreset\n905800 \\\n00 00\n\n80 30 00 00 00\nexit\nnot hex',
    );
    expect(outcome).toBe('passed');
    expect(transcript.filter((line) => /^[<>]/.test(line)).map((line) => line.slice(0, 16))).toEqual([
      '< 3B F0 12 00 FF',
      '> 90 58 00 00 00',
      '< 00 09 00 00 21',
      '> 80 30 00 00 00',
      '< 6E 00',
    ]);
  });

  it('matches bytes as the equal regular expression would', () => {
    fc.assert(
      fc.property(
        fc.array(fc.constantFrom('00', '01', '??', '0?', '*'), { maxLength: 6 }),
        fc.uint8Array({ maxLength: 6, max: 1 }),
        (items, bytes) => {
          const expression = new RegExp(`^${items.join('').replaceAll('?', '.').replaceAll('*', '(..)*')}$`);
          expect(matchesPattern(parsePattern(items.join(' ')), bytes)).toBe(
            expression.test(Buffer.from(bytes).toString('hex')),
          );
        },
      ),
      { numRuns: 2000 },
    );
  });
});

describe('on a card in a reader', () => {
  async function onRealCard(text, mayChange = false) {
    const reader = recitingReader(INT_RESPONSE, ...Array(5).fill('00 07 0000 2100 00 0042 9000'));
    const blocks = [];
    const connect = async () => ({
      ...(await reader.connect()),
      exchangeBlock: async (block) => (blocks.push(spaced(block)), hex('00 82 00 82')),
    });
    return {
      ...(await run(text, await readerTarget({ connect }, mayChange))),
      sent: [...reader.sent.slice(1), ...blocks],
    };
  }

  it.each([
    ['by name', step('UDT\n  - { send: EMM, with: { emm: 00 } }')],
    ['an ECM, which can use up a preview', step('{ send: ECM, with: { ecm: 00 } }')],
    ['in hex', step('send: 90 42 00 00 05 01 00 07 00 00 00')],
    ['inside a repeat', step('{ repeat: 1, steps: [CRQ] }')],
    ['on another logical channel', step('send: 91 42 00 00 01 00 00')],
    ['under an INS that the standard does not list', step('send: 90 1A 00 00 00')],
    ['in a block', step('block: 00 00 07 90 36 00 00 01 00 00 A0')],
    ['in a chain of blocks', step('block: 00 20 01 90 B1')],
    ['behind a harmless block', step('block: 00 C0 00 C0 00 00 07 90 36 00 00 01 00 00 A0')],
    ['from a scriptor file', '90 36 00 00 01 00 00'],
  ])('a command that may change it is not sent %s', async (_, text) => {
    expect(await onRealCard(text)).toMatchObject({
      outcome: 'skipped',
      reason: expect.stringContaining('--allow-changes'),
      sent: [],
    });
    expect((await onRealCard(text, true)).sent).not.toEqual([]);
  });

  it('nor is one that is put together from captured values', async () => {
    const text = step(
      '{ send: 90 44 00 00 00, capture: { a: returnCode } }\n  - { headend: { emm: { to: 904200000000, length: 2 } }, as: head }\n  - send: $head 00 00 01 00 00',
    );
    expect(await onRealCard(text)).toMatchObject({
      outcome: 'skipped',
      reason: expect.stringContaining('it sends PPV'),
      sent: ['90 44 00 00 00'],
    });
  });

  it('a script for a test card, or with a fault, is skipped even where changes are allowed', async () => {
    expect(await onRealCard('card: test\nsteps: [INT]', true)).toMatchObject({
      outcome: 'skipped',
      reason: 'it needs our test card, and this is another card',
      sent: [],
    });
    expect(await onRealCard(step('pull'), true)).toMatchObject({
      outcome: 'skipped',
      reason: expect.stringContaining('--card emulator'),
    });
  });

  it('a test card that has a file is never issued afresh', async () => {
    const reader = emulatorReader(await TestCard.createFile(scratch()('card.json')));
    expect(await run('card: blank\nsteps: [INT]', await readerTarget(reader, true))).toMatchObject({
      outcome: 'skipped',
      reason: expect.stringContaining('without a card file'),
    });
  });
});
