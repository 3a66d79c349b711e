import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { memoryLine } from '../../card-emulator/hosts/memory-line.js';
import { SerialCard } from '../../card-emulator/hosts/serial.js';
import { Slot } from '../../card-emulator/hosts/slot.js';
import { linkOverPort } from '../../src/readers/serial/serial-reader.js';
import { hex, noise, spaced } from '../support/bytes.js';
import { fakeClock } from '../support/fake-clock.js';

const ATR = '3B F0 12 00 FF 91 81 B1 7C 45 1F 03 99';
const APDU = '90 58 00 00 00';
const COMMAND_0 = '00 00 05 90 58 00 00 00 CD';
const COMMAND_1 = '00 40 05 90 58 00 00 00 8D';
const ANSWER_0 = '00 00 02 90 00 92';
const ANSWER_1 = '00 40 02 90 00 D2';
const R0_EDC = '00 81 00 81';
const R0_OTHER = '00 82 00 82';
const R1_EDC = '00 91 00 91';
const IFS = ['00 C1 01 FE 3E', '00 E1 01 FE 1E'];
const RESYNCH = ['00 C0 00 C0', '00 E0 00 E0'];
const WTX = ['00 C3 01 01 C3', '00 E3 01 01 E3'];
const KNOCK = 'FF FF FF FF';

/** A step is what the reader sends and what the card answers. "x" marks a block that is damaged on the way. */
const FIGURES = {
  '4-19, all goes well': [IFS, [COMMAND_0, ANSWER_0], [COMMAND_1, ANSWER_1]],
  '4-20, the command is damaged': [IFS, [`x${COMMAND_0}`, R0_EDC], [COMMAND_0, ANSWER_0]],
  '4-21, the answer and an R-block are damaged': [
    IFS,
    [COMMAND_0, `x${ANSWER_0}`],
    [`x${R0_EDC}`, R1_EDC],
    [R0_EDC, ANSWER_0],
    [COMMAND_1, ANSWER_1],
  ],
  '4-22, an S-block is damaged': [[`x${IFS[0]}`, `x${R0_EDC}`], IFS, [COMMAND_0, ANSWER_0]],
  // The figure leaves out the IFS exchange that (7-3) demands after RESYNCH.
  '4-23, two retries do not help': [
    IFS,
    [COMMAND_0, `x${ANSWER_0}`],
    [`x${R0_EDC}`, `x${R1_EDC}`],
    [`x${R0_EDC}`, `x${R1_EDC}`],
    RESYNCH,
    IFS,
    [COMMAND_0, ANSWER_0],
  ],
};

const asSent = (text) => text.replace('x', '');
const asReceived = (text) =>
  hex(asSent(text)).map((byte, index, { length }) =>
    text.startsWith('x') && index === length - 1 ? byte ^ 1 : byte,
  );
const withLrc = (text) => spaced([...hex(text), hex(text).reduce((sum, byte) => sum ^ byte)]);

/** Our reader against a card that only recites `steps`. */
async function readerAgainst(steps, atr = ATR) {
  const clock = fakeClock();
  const sent = [];
  const times = [];
  const { reader } = memoryLine(clock, (bytes) => {
    const [, answer = '', delay = 1] = steps[sent.length] ?? [];
    sent.push(spaced(bytes));
    times.push(clock.now());
    clock.after(delay, () => reader.inbox.push(asReceived(answer)));
    return Buffer.of();
  });
  reader.inbox.push(hex(atr));
  const link = await clock.run(linkOverPort(reader, 'test', { reset: 'none', echo: false }, clock));
  const transmit = async (apdu = APDU, repeatable = false) =>
    spaced(await clock.run(link.transmit(hex(apdu), repeatable)));
  return {
    transmit,
    sent,
    times,
    expectAllSent: () => expect(sent).toEqual(steps.map(([block]) => asSent(block))),
  };
}

function startCard(clock, line, { faults, respond = () => hex('90 00') } = {}) {
  const executed = [];
  const card = {
    atr: hex(ATR),
    reset: () => undefined,
    execute: async (apdu) => (executed.push(spaced(apdu)), respond(apdu)),
  };
  new SerialCard(line.card, new Slot(card, faults, clock), {}).run().catch(() => undefined);
  return executed;
}

/** Our card against a reader that only recites `steps`. */
async function cardAgainst(steps, options) {
  const clock = fakeClock();
  const line = memoryLine(clock);
  const executed = startCard(clock, line, options);
  const read = async () => spaced(await clock.run(line.reader.inbox.read(300, 1600)));
  expect(await read()).toBe(ATR);
  for (const [block, answer] of steps) {
    await line.reader.write(asReceived(block));
    expect(await read(), `the answer to ${block}`).toBe(asSent(answer));
  }
  return executed;
}

describe.each(Object.entries(FIGURES))('figure %s', (name, steps) => {
  const commands = steps.filter(([, answer]) => [ANSWER_0, ANSWER_1].includes(answer)).length;

  it("the reader's end", async () => {
    const { transmit, expectAllSent } = await readerAgainst(steps);
    for (let count = 0; count < commands; count++) expect(await transmit(APDU, true)).toBe('90 00');
    expectAllSent();
  });

  it("the card's end", async () => {
    expect(await cardAgainst(steps)).toEqual(Array(name.startsWith('4-23') ? 2 : commands).fill(APDU));
  });
});

describe('chaining', () => {
  const long = spaced(noise(1, 130));
  const command = [
    IFS,
    [withLrc(`00 20 7C ${long.slice(0, 124 * 3)}`), '00 90 00 90'],
    [withLrc(`00 40 06 ${long.slice(124 * 3)}`), ANSWER_0],
  ];

  it('carries a command that is longer than the IFSC of 124', async () => {
    const { transmit, expectAllSent } = await readerAgainst(command);
    expect(await transmit(long)).toBe('90 00');
    expectAllSent();
    expect(await cardAgainst(command)).toEqual([long]);
  });

  it('carries an answer in pieces, of 32 bytes until the reader has announced more', async () => {
    const answer = spaced(noise(2, 40));
    const steps = [
      [COMMAND_0, withLrc(`00 20 20 ${answer.slice(0, 96)}`)],
      ['00 90 00 90', withLrc(`00 40 08 ${answer.slice(96)}`)],
    ];
    const { transmit, expectAllSent } = await readerAgainst([IFS, ...steps]);
    expect(await transmit()).toBe(answer);
    expectAllSent();
    await cardAgainst(steps, { respond: () => hex(answer) });
  });
});

describe("the reader's end", () => {
  it('waits BWT for an answer, and BGT before it sends', async () => {
    const { transmit, times, expectAllSent } = await readerAgainst([
      IFS,
      [COMMAND_0, ''],
      [R0_OTHER, ANSWER_0],
    ]);
    await transmit();
    expectAllSent();
    expect(times[1] - times[0] - 1).toBeCloseTo(1.143, 2);
    expect(times[2] - times[1]).toBeGreaterThan(1597);
    expect(times[2] - times[1]).toBeLessThan(1700);
  });

  it('waits longer after WTX, and takes a new IFSC from the card', async () => {
    const steps = [
      IFS,
      [COMMAND_0, '00 C3 01 03 C1'],
      ['00 E3 01 03 E1', '00 C1 01 04 C4', 4500],
      ['00 E1 01 04 E4', ANSWER_0],
      ['00 60 04 90 58 00 00 AC', '00 80 00 80'],
      ['00 00 01 00 01', ANSWER_1],
    ];
    const { transmit, expectAllSent } = await readerAgainst(steps);
    expect(await transmit()).toBe('90 00');
    expect(await transmit()).toBe('90 00');
    expectAllSent();
  });

  it.each([
    ['a wrong sequence number', ANSWER_1],
    ['a wrong NAD', '01 00 02 90 00 93'],
    ['a block that breaks off', '00 00 02 90'],
    ['ABORT', '00 C2 00 C2'],
  ])('asks again after %s', async (_, answer) => {
    const { transmit, expectAllSent } = await readerAgainst([IFS, [COMMAND_0, answer], [R0_OTHER, ANSWER_0]]);
    expect(await transmit()).toBe('90 00');
    expectAllSent();
  });

  it.each([0, 1, 2, 3, 4, 5])('asks again when the port drops byte %i for its parity', async (index) => {
    const rest = spaced(hex(ANSWER_0).filter((_, at) => at !== index));
    const { transmit, expectAllSent } = await readerAgainst([IFS, [COMMAND_0, rest], [R0_OTHER, ANSWER_0]]);
    expect(await transmit()).toBe('90 00');
    expectAllSent();
  });

  const silence = [IFS, [COMMAND_0], [R0_OTHER], [R0_OTHER]];

  it('does not repeat, after RESYNCH, a command that may have changed the card', async () => {
    const { transmit, expectAllSent } = await readerAgainst([...silence, RESYNCH]);
    await expect(transmit()).rejects.toMatchObject({ kind: 'unanswered' });
    expectAllSent();
  });

  it('does not repeat such a command for a card that has restarted', async () => {
    const { transmit, expectAllSent } = await readerAgainst([IFS, [COMMAND_0, ATR], RESYNCH]);
    await expect(transmit()).rejects.toMatchObject({ kind: 'unanswered' });
    expectAllSent();
  });

  it('resets the card when RESYNCH fails three times, and gives up when that fails too', async () => {
    const deaf = [...silence, [RESYNCH[0]], [RESYNCH[0]], [RESYNCH[0]]];
    const revived = await readerAgainst([...deaf, [KNOCK, ATR], IFS, [COMMAND_0, ANSWER_0]]);
    expect(await revived.transmit(APDU, true)).toBe('90 00');
    revived.expectAllSent();
    await expect((await readerAgainst(deaf)).transmit()).rejects.toMatchObject({ kind: 'lost' });
  });

  it('never takes the answer to a command that it gave up on for the next one', async () => {
    const steps = [
      ...silence,
      [RESYNCH[0]],
      [RESYNCH[0]],
      [RESYNCH[0]],
      [KNOCK],
      RESYNCH,
      IFS,
      [COMMAND_0, ANSWER_0],
    ];
    const { transmit, expectAllSent } = await readerAgainst(steps);
    await expect(transmit()).rejects.toMatchObject({ kind: 'lost' });
    await transmit();
    expectAllSent();
  });

  it('leaves the extra guard time of TC1 between characters', async () => {
    const { transmit, sent, times } = await readerAgainst([], '3B F0 12 00 08 91 81 B1 7C 45 1F 03 6E');
    await transmit().catch(() => undefined);
    expect(sent.slice(0, 5).join(' ')).toBe(IFS[0]);
    expect(times[1] - times[0]).toBeCloseTo((20 * 372 * 1000) / 2 / 3579545, 5);
  });
});

describe("the card's end", () => {
  it('does not carry out a repeated block, and refuses one beyond its IFSC', async () => {
    const steps = [
      IFS,
      [COMMAND_0, ANSWER_0],
      [COMMAND_0, '00 92 00 92'],
      [withLrc(`00 40 7D ${'00'.repeat(125)}`), '00 92 00 92'],
    ];
    expect(await cardAgainst(steps)).toEqual([APDU]);
  });

  it('asks for more time while it is slow, and asks again if that is not answered', async () => {
    expect(
      await cardAgainst([IFS, [COMMAND_0, WTX[0]], [R0_EDC, WTX[0]], [WTX[1], WTX[0]], [WTX[1], ANSWER_0]], {
        faults: { slow: 2000 },
      }),
    ).toEqual([APDU]);
  });

  it.each([
    [{ lrc: 1 }, '00 00 02 90 00 6D'],
    [{ sequence: 1 }, ANSWER_1],
    [{ wtx: 1 }, WTX[0]],
    [{ lost: 1 }, ''],
    [{ mute: 1 }, ''],
  ])('misbehaves on request: %j', async (faults, answer) => {
    expect((await cardAgainst([[COMMAND_0, answer]], { faults })).length).toBeLessThanOrEqual(1);
  });
});

describe('both ends on a bad line', () => {
  it('carry out each APDU once or fail clearly, and never hang', async () => {
    const harm = fc.oneof(
      { weight: 6, arbitrary: fc.constant({ type: 'none' }) },
      {
        weight: 4,
        arbitrary: fc.record({
          type: fc.constantFrom('lose', 'flip', 'cut', 'pad'),
          at: fc.nat(300),
          bits: fc.integer({ min: 1, max: 255 }),
        }),
      },
    );
    const rate = fc.constantFrom(0, 0, 0.2);
    const scenario = fc.record({
      harms: fc.array(harm, { maxLength: 60, size: 'max' }),
      lengths: fc.array(fc.integer({ min: 5, max: 600 }), { minLength: 1, maxLength: 5 }),
      faults: fc.record({
        seed: fc.nat(),
        lrc: rate,
        lost: rate,
        sequence: rate,
        wtx: rate,
        mute: rate,
        slow: fc.constantFrom(0, 2500),
      }),
    });
    const outcomes = new Set();
    const property = fc.asyncProperty(scenario, async ({ harms, lengths, faults }) => {
      const clock = fakeClock();
      let next = -1;
      const line = memoryLine(clock, (bytes) => {
        const { type, at, bits } = harms[next++] ?? {};
        if (type === 'flip')
          return bytes.map((byte, index) => (index === at % bytes.length ? byte ^ bits : byte));
        return type === 'lose'
          ? Buffer.of()
          : type === 'cut'
            ? bytes.subarray(0, at % bytes.length)
            : type === 'pad'
              ? Buffer.of(bits, ...bytes)
              : bytes;
      });
      const executed = startCard(clock, line, { faults, respond: (apdu) => Buffer.from(apdu).reverse() });
      const link = await clock.run(linkOverPort(line.reader, 'test', { reset: 'none', echo: false }, clock));
      const apdus = lengths.map((length, index) => noise(index, length));
      const answers = [];
      for (const apdu of apdus) answers.push(await clock.run(link.transmit(apdu)).catch((error) => error));
      await clock.advance(5000);
      expect(executed).toEqual(apdus.map(spaced).filter((apdu) => executed.includes(apdu)));
      answers.forEach((answer, index) => {
        outcomes.add(answer.kind ?? 'answered');
        if (answer instanceof Error) expect(['unanswered', 'lost']).toContain(answer.kind);
        else expect(spaced(answer)).toBe(spaced(Buffer.from(apdus[index]).reverse()));
      });
    });
    await fc.assert(property, { numRuns: Math.max(300, fc.readConfigureGlobal().numRuns) });
    expect([...outcomes]).toEqual(expect.arrayContaining(['answered', 'unanswered']));
  });
});
