/** STD-B25 4.5.1.4, each end against literal bytes. The CRCs come from the clause's long division. */
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { answerCall } from '../../card-emulator/centre/host-side.js';
import { TestCentre } from '../../card-emulator/index.js';
import { sendHostNumber } from '../../src/centre/host-number.js';
import { centreLineOver } from '../../src/centre/line.js';
import { Modem } from '../../src/centre/modem.js';
import { crc16, encodeText } from '../../src/centre/text.js';
import { Transfer } from '../../src/centre/transfer.js';
import { isCallWanted } from '../../src/card/due-call.js';
import { Card, DirdError, callCentre, sendDirdData } from '../../src/index.js';
import { hex, noise, spaced } from '../support/bytes.js';
import { INT_RESPONSE, NOW, buy, connectTestCard, recitingReader } from '../support/cards.js';
import { fakeClock } from '../support/fake-clock.js';
import { linePair, scriptedLine } from '../support/line.js';

const FIRST = '10 02 01 FE 41 10 10 42 10 03 5D 4D';
const SECOND = '10 02 02 FD 43 10 03 79 E1';
const THIRD = '10 02 03 FC 43 10 03 45 B1';

async function play(work, encode, answers, first = '') {
  const clock = fakeClock();
  const line = scriptedLine(clock, answers.map(encode), encode(first));
  const outcome = await clock.run(work(line, clock).catch((error) => error));
  return { outcome, written: line.written, seconds: Math.floor(clock.now() / 1000) };
}

const asHex = ({ written }) => written.map(({ bytes }) => spaced(bytes));
const asText = ({ written }) => written.map(({ bytes }) => bytes.toString());
const text = (characters) => Buffer.from(characters);

it('computes the CRC of the standard’s example, and the check value of CRC-16/ARC', () => {
  expect(crc16([0x10])).toBe(0xcc01);
  expect(crc16(text('123456789'))).toBe(0xbb3d);
});

describe('the host number, tables 4-66 and 4-67', () => {
  const logIn = (...answers) => play((line, clock) => sendHostNumber(line, clock, 'AB345678'), text, answers);
  const INVALID = 'AB345678\r\n\r\nERR INV\r\n';

  it.each([
    [['AB345678\r\n\r\nCOM\r\n']],
    [['noiseAB345678\r\nnoise\r\nCOM\r\n']],
    [[INVALID, INVALID, INVALID, 'AB345678\r\n\r\nCOM\r\n']],
  ])('connects on %j', async (answers) => {
    const result = await logIn(...answers);
    expect(result.outcome).toBe(undefined);
    expect(asText(result)).toEqual(answers.map(() => 'AB345678\r'));
  });

  it.each([
    [['AB345679\r\n'], /another host number/, 0],
    [['\r\n'], /another host number/, 0],
    [['AB345678'], /did not answer/, 30],
    [['AB345678\r\n\r\nCO'], /did not answer/, 30],
    [['AB345678\r\n\r\nCOMx'], /unknown service signal/, 0],
    [['AB345678\r\n\r\nERRx'], /unknown service signal/, 0],
    [['AB345678\r\n\r\n\r\n'], /unknown service signal/, 0],
    [[INVALID, INVALID, INVALID, INVALID], /does not know host number/, 0],
  ])('cuts the line on %j', async (answers, message, seconds) => {
    const result = await logIn(...answers);
    expect(result.outcome.message).toMatch(message);
    expect(result.seconds).toEqual(seconds);
    expect(result.written.length).toEqual(answers.length);
  });

  it('is echoed by the host, which takes corrections and then waits in R1 (figures 4-30 to 4-32)', async () => {
    const host = (...script) =>
      play((line, clock) => answerCall(new TestCentre(), line, clock), text, ...script);
    expect(asText(await host(['DIRDTEZ\bST\r', '\x05'], 'DIRDTESX\r')).slice(0, 3)).toEqual([
      'DIRDTESX\r\n\r\nERR INV\r\n',
      'DIRDTEZ\bST\r\n\r\nCOM\r\n',
      '\x06',
    ]);
    expect(await host([], 'DIRD')).toMatchObject({ written: [], seconds: 30 });
  });
});

describe('the sender, table 4-69', () => {
  const send = (answers, data = hex('41 10 42')) =>
    play((line, clock) => new Transfer(line, clock).send(data), hex, answers);

  it.each([
    ['follows figure 4-39', ['06', '06', '06'], ['05', FIRST, '04'], 0],
    ['repeats on NAK', ['15', '06', '15', '06', '15', '06'], ['05', '05', FIRST, FIRST, '04', '04'], 0],
    ['repeats after T2', ['', '06', '', '06', '', '06'], ['05', '05', FIRST, FIRST, '04', '04'], 30],
    ['ignores ENQ, EOT and data', ['05 04 41 06', '05 04 41 06', '05 04 41 06'], ['05', FIRST, '04'], 0],
  ])('%s', async (_, answers, written, seconds) => {
    const result = await send(answers);
    expect(result.outcome).toBe(undefined);
    expect(asHex(result)).toEqual(written);
    expect(result.seconds).toEqual(seconds);
    expect(result.written[0].at).toBeGreaterThanOrEqual(10);
  });

  it.each([
    [[], ['05', '05', '05', '05']],
    [
      ['06', '15', '15', '15', '15'],
      ['05', FIRST, FIRST, FIRST, FIRST],
    ],
    [
      ['06', '06'],
      ['05', FIRST, '04', '04', '04', '04'],
    ],
  ])('gives up after C1 retries: %j', async (answers, written) => {
    const result = await send(answers);
    expect(result.outcome instanceof DirdError).toBe(true);
    expect(asHex(result)).toEqual(written);
  });

  it('splits at 2,048 bytes, and does not double a block number of 10', async () => {
    const texts = asHex(await send(Array(18).fill('06'), Buffer.alloc(15 * 2048 + 1, 0x41))).slice(1, -1);
    expect(texts.map((line) => hex(line).length)).toEqual([...Array(15).fill(2056), 9]);
    expect(texts[15]).toMatch(/^10 02 10 EF 41 10 03/);
  });
});

describe('the receiver, table 4-69', () => {
  const receive = (answers, first = '05') =>
    play((line, clock) => new Transfer(line, clock).receive(), hex, answers, first);
  const tooLong = spaced(encodeText({ blockNumber: 1, data: Buffer.alloc(2049, 4) }));

  it.each([
    ['follows figure 4-43', [FIRST, SECOND, '04'], '06 06 06 06'],
    ['ignores ENQ, ACK and NAK in R2', [`05 06 15 ${FIRST}`, SECOND, '04'], '06 06 06 06'],
    ['acknowledges and drops a repeat', [FIRST, FIRST, SECOND, '04'], '06 06 06 06 06'],
    ['sends NAK after T2', ['', FIRST, SECOND, '04'], '06 15 06 06 06'],
    ...[
      ['a wrong complement', FIRST.replace('FE', 'FD')],
      ['a wrong CRC', FIRST.replace('41', '04')],
      ['no DLE STX', FIRST.slice(6)],
      ['no DLE ETX', FIRST.slice(0, 23)],
      ['a lone DLE', FIRST.replace('10 10', '10')],
      ['a text that is too long', tooLong],
    ].map(([name, bad]) => [`sends one NAK for ${name}`, [bad, FIRST, SECOND, '04'], '06 15 06 06 06']),
  ])('%s', async (_, answers, written) => {
    const result = await receive(answers);
    expect(result.outcome).toEqual(hex('41 10 42 43'));
    expect(asHex(result).join(' ')).toEqual(written);
  });

  it.each([
    ['a block out of order', [FIRST, THIRD], '05', '06 06', 0],
    ['silence in R2', [], '05', '06 15 15 15', 40],
    ['anything but ENQ in R1', [], `06 15 04 ${FIRST}`, '15 15 15', 40],
  ])('cuts the line on %s', async (_, answers, first, written, seconds) => {
    const result = await receive(answers, first);
    expect(result.outcome).toBeInstanceOf(DirdError);
    expect(asHex(result).join(' ')).toEqual(written);
    expect(result.seconds).toEqual(seconds);
  });

  it('gives a message or a clear error for any bytes', () => {
    const piece = fc.oneof(fc.uint8Array().map(spaced), fc.constantFrom(FIRST, SECOND, '04', '05', '10 02'));
    return fc.assert(
      fc.asyncProperty(fc.array(piece), async (answers) => {
        const { outcome } = await receive(answers);
        expect(Buffer.isBuffer(outcome) || outcome instanceof DirdError).toBe(true);
      }),
    );
  });

  it('gets a message whole when any one write is lost or damaged', () =>
    fc.assert(
      fc.asyncProperty(fc.nat(6), fc.nat(), fc.boolean(), async (victim, place, isLost) => {
        const clock = fakeClock();
        const message = noise(place, 5000);
        let writes = 0;
        // The ACK for ENQ is spared: table 4-69 ignores a repeated ENQ in R2, and so ends that call.
        const [near, far] = linePair(clock, (bytes) => {
          if (writes++ !== victim || victim === 1) return bytes;
          return isLost
            ? Buffer.of()
            : bytes.map((byte, at) => (at === place % bytes.length ? byte ^ 0x40 : byte));
        });
        const work = [new Transfer(far, clock).receive(), new Transfer(near, clock).send(message)];
        expect((await clock.run(Promise.all(work)))[0]).toEqual(message);
      }),
    ));
});

describe('the modem', () => {
  const dial = (answers, then = async () => undefined) =>
    play(
      async (line, clock) => {
        const modem = new Modem(line, clock);
        await modem.dial('0312345678', { pulse: true, prefix: '0,' });
        return then(line).finally(() => modem.hangUp());
      },
      text,
      answers,
    );
  const CONNECTS = ['ATE0Q0V1&D2\r\r\nOK\r\n', '\r\nCARRIER 2400\r\n\r\nCONNECT 2400/MNP\r\n'];

  it('dials, and hangs up behind a guard time', async () => {
    const result = await dial([...CONNECTS, '\r\nOK\r\n', '\r\nOK\r\n']);
    expect(asText(result)).toEqual(['ATE0Q0V1&D2\r', 'ATDP0,0312345678\r', '+++', 'ATH0\r']);
    expect(result.written.map(({ at }) => at)).toEqual([0, 0, 1100, 2200]);
  });

  it.each(['BUSY', 'NO CARRIER', 'NO DIALTONE', 'NO ANSWER'])('reports %s', async (word) => {
    expect((await dial(['\r\nOK\r\n', `\r\n${word}\r\n`])).outcome.message).toContain(word);
  });

  it('says when there is no modem, and when the carrier is lost', async () => {
    expect((await dial([])).outcome.message).toMatch(/No modem answers/);
    const lost = await dial(CONNECTS, (line) => {
      for (const piece of ['\r\nNO CAR', 'RIER\r\n']) line.inbox.push(text(piece));
      return line.inbox.read(1, 1000);
    });
    expect(lost.outcome.message).toEqual(expect.stringMatching(/lost the carrier/));
    expect(lost.written.length).toBe(2);
  });
});

describe('while dialling, tables 4-71 and 4-74', () => {
  const UTN = '00 13 0000 2100 4142333435363738 0312345678FFFF 9000';

  it.each([
    ['the card says "hang up"', '00 04 0040 2100 9000', /stopped the call/],
    ['the card fails', '6581', /memory/],
  ])('the call stops when %s, and the card is told that it failed', async (_, answer, message) => {
    const clock = fakeClock();
    const answers = [INT_RESPONSE, UTN, '00 04 0000 2100 9000', answer, '00 04 0040 9104 9000'];
    const sent = [];
    const card = await Card.connect(recitingReader(...answers), {
      onExchange: ({ command }) => sent.push(spaced(command)),
    });
    let signal;
    const dial = (_number, given) => new Promise(() => (signal = given));
    await expect(clock.run(callCentre(card, dial, { clock }))).rejects.toThrow(message);
    expect(signal.aborted).toBe(true);
    expect(clock.now()).toBe(4000);
    expect(sent.at(-1)).toBe('90 52 00 00 02 00 01 00');
  });
});

it('carries DIRD data of several texts over the line, table 4-75', async () => {
  const clock = fakeClock();
  const { card } = await connectTestCard();
  const message = noise(1, 5000);
  const [near, far] = linePair(clock);
  answerCall(new TestCentre({ onDirdData: (data) => data.subarray(1000) }), far, clock).catch(
    () => undefined,
  );
  const dial = () => centreLineOver(near, clock, 'DIRDTEST', async () => undefined);
  const answers = await clock.run(sendDirdData(card, { broadcaster: 1, centreId: 1 }, [message], dial));
  expect(answers).toEqual([message.subarray(1000)]);
});

it('neither loses a purchase nor bills it twice when the line is cut at any byte', async () => {
  const call = (card, centre, limit) => {
    const clock = fakeClock();
    let left = limit;
    const [near, far] = linePair(clock, (bytes) =>
      bytes.subarray(0, Math.max(0, (left -= bytes.length) + bytes.length)),
    );
    answerCall(centre, far, clock).catch(() => undefined);
    const dial = ({ hostNumber }) => centreLineOver(near, clock, hostNumber, async () => undefined);
    return clock.run(
      callCentre(card, dial).then(
        () => true,
        () => false,
      ),
    );
  };
  let limit = 0;
  for (let isDone = false; !isDone; limit++) {
    const { card } = await connectTestCard();
    const centre = new TestCentre({ now: () => NOW });
    await buy(card, 9);
    expect(await isCallWanted(card, NOW)).toBe(true);
    isDone = await call(card, centre, limit);
    expect(await isCallWanted(card, new Date(NOW.getTime() + 3_600_000))).toBe(!isDone);
    if (!isDone) expect(await call(card, centre, 1e6)).toBe(true);
    expect(centre.purchases.map(({ price }) => price)).toEqual([300, 100]);
  }
  expect(limit).toBeGreaterThan(100);
});
