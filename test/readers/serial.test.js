import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Inbox } from '../../src/util/byte-pipe.js';
import { UsageError } from '../../src/util/errors.js';
import { EchoCanceller } from '../../src/readers/serial/echo.js';
import { linkOverPort } from '../../src/readers/serial/serial-reader.js';
import { parseSerialTarget } from '../../src/readers/serial/settings.js';
import { hex, spaced } from '../support/bytes.js';
import { fakeClock } from '../support/fake-clock.js';

const ANSWERS = { '00 C1 01 FE 3E': '00 E1 01 FE 1E', '00 00 05 90 58 00 00 00 CD': '00 00 02 90 00 92' };

/** A Phoenix reader with a card, which starts when `line` changes to `level`. Bytes come one at a time. */
function phoenix({
  line = 'rts',
  level = false,
  echoes = true,
  firstEcho,
  atrs = ['3B F0 12 00 FF 91 81 B1 7C 45 1F 03 99'],
}) {
  const clock = fakeClock();
  const inbox = new Inbox(clock);
  const arrive = (bytes, after) =>
    bytes.forEach((byte, index) => clock.after(after + index / 2, () => inbox.push(Buffer.of(byte))));
  let lines = {};
  const port = {
    inbox,
    baudRates: [],
    setBaudRate: async (rate) => port.baudRates.push(rate),
    async setLines(next) {
      expect(Object.keys(next).sort()).toEqual(['dtr', 'rts']);
      if (next[line] === level && lines[line] === !level)
        arrive(hex(atrs.length > 1 ? atrs.shift() : atrs[0]), 10);
      lines = next;
    },
    async write(bytes) {
      if (echoes) arrive(firstEcho === undefined ? bytes : hex(firstEcho), 0);
      firstEcho = undefined;
      arrive(hex(ANSWERS[spaced(bytes)] ?? ''), 20);
    },
  };
  const connect = (settings) => clock.run(linkOverPort(port, 'test', settings, clock));
  return {
    port,
    connect,
    ask: async (settings) =>
      spaced(await clock.run((await connect(settings)).transmit(hex('90 58 00 00 00')))),
  };
}

describe('a serial reader', () => {
  it.each([
    ['rts', false],
    ['rts', true],
    ['dtr', false],
    ['dtr', true],
  ])('resets with %s going to %s, then changes speed without PPS', async (line, level) => {
    const { port, ask } = phoenix({ line, level });
    expect(await ask({ reset: line, echo: true })).toBe('90 00');
    expect(port.baudRates).toEqual([19245]);
  });

  it.each([true, false])('finds out by itself that its echo is %s', async (echoes) => {
    expect(await phoenix({ echoes }).ask({})).toBe('90 00');
  });

  it.each([
    ['damaged', '00 C1 03 FE 3E'],
    ['cut short', '00 C1 FE 3E'],
    ['behind a glitch', 'FF 00 C1 01 FE 3E'],
    ['lost', ''],
  ])('still finds its echo when the first is %s', async (_, firstEcho) => {
    expect(await phoenix({ firstEcho }).ask({})).toBe('90 00');
  });

  it("does not take the card's R-block for the echo of an equal one", () => {
    const echo = new EchoCanceller(undefined);
    const exchange = (sent, received) => (
      echo.forget(),
      echo.feedSent(hex(sent)),
      spaced(echo.filter(hex(received)))
    );
    expect(exchange('00 82 00 82', '00 82 00 82')).toBe('00 82 00 82');
    expect(exchange('00 C0 00 C0', '00 E0 00 E0')).toBe('00 E0 00 E0');
  });

  it('takes the speed from the clock and the ATR', async () => {
    const { port, connect } = phoenix({ atrs: ['3B F0 13 00 FF 91 81 B1 FE 46 1F 03 19'] });
    await connect({ clockHz: 4e6 });
    expect(port.baudRates).toEqual([43011]);
  });

  it('passes over a glitch before the ATR, and resets again after a bad one', async () => {
    const atrs = ['3B F0 12 00 FF 91 81 B1 7C 45 1F 03 98', '00 3B F0 12 00 FF 91 81 B1 7C 45 1F 03 99'];
    expect(await phoenix({ atrs }).ask({})).toBe('90 00');
  });

  it.each([
    [{ line: 'dtr' }, {}, 'no-card', /try reset=rts, dtr or none/],
    [{}, { reset: 'none' }, 'no-card', /Insert the card/],
    [{ atrs: ['3B 02 14 50'] }, {}, 'wrong-card', /does not start in T=1/],
    [{ atrs: ['3B F0 12'] }, {}, 'bad-response', /cut short/],
  ])('says what is wrong with %j', async (reader, settings, kind, message) => {
    await expect(phoenix(reader).connect(settings)).rejects.toMatchObject({
      kind,
      message: expect.stringMatching(message),
    });
  });

  it('reads its settings, or says which is wrong', () => {
    expect(parseSerialTarget('/dev/ttyUSB0?reset=DTR&echo=off&clock=4000000')).toEqual({
      path: '/dev/ttyUSB0',
      reset: 'dtr',
      echo: false,
      clockHz: 4e6,
    });
    fc.assert(
      fc.property(
        fc.constantFrom('reset', 'echo', 'clock', 'baud'),
        fc.stringMatching(/^[a-c0-9-]{0,5}$/),
        (name, value) => {
          expect(() => parseSerialTarget(`COM3?${name}=${value}`)).toThrow(UsageError);
        },
      ),
    );
  });
});
