import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { STANDARD_COMMAND_NAMES } from '../../src/card/commands.js';
import { describeCommand, describeResponse } from '../../src/card/describe.js';
import {
  Card,
  CardError,
  ReturnCode,
  StatusWord,
  describeReturnCode,
  describeStatusWord,
  formatCardId,
} from '../../src/index.js';
import { hex, spaced } from '../support/bytes.js';
import { EVEN_KEY, INT_RESPONSE, NOW, ODD_KEY, recitingReader } from '../support/cards.js';
import { fakeClock } from '../support/fake-clock.js';

const KEYS = '1112131415161718 2122232425262728';
const ID = hex('010203040506');
const centre = { broadcaster: 2, centreId: 3 };

/** Name, request, its bytes, the response's bytes and its fields, laid out from tables 4-9 to 4-52. MJD EECB is 2026-04-01. */
const TABLE = [
  [
    'INT',
    {},
    '90 30 00 00 00',
    INT_RESPONSE,
    {
      caSystemId: 5,
      cardId: ID,
      cardType: 1,
      messageSplitLength: 80,
      systemKey: Buffer.alloc(32, 0xaa),
      cbcInit: Buffer.alloc(8, 0xbb),
      systemManagementIds: [0x0201],
    },
  ],
  [
    'ECM',
    { ecm: hex('A1A2A3') },
    '90 34 00 00 03 A1A2A3 00',
    `00 15 0000 0800 ${KEYS} 10 9000`,
    { oddKey: ODD_KEY, evenKey: EVEN_KEY, recordingControl: 0x10 },
  ],
  ['EMM', { emm: hex('B1B2') }, '90 36 00 00 02 B1B2 00', '00 04 0000 2100 9000', {}],
  [
    'CHK',
    { date: '2026-04-01', contractInfo: hex('C1') },
    '90 3C 00 00 03 EECB C1 00',
    '00 10 0000 8300 02 10 0007 01F4 02BC 0130 0064 9000',
    {
      broadcaster: 2,
      recordingControl: 0x10,
      programmeNumber: 7,
      price: 500,
      recordingPrice: 700,
      reservationDeadline: 0x0130,
      minimumBalance: 100,
    },
  ],
  [
    'EMG',
    { cardId: ID, protocol: 4, broadcaster: 2, messageControl: 1, messageCode: hex('D1D2') },
    '90 38 00 00 0B 010203040506 04 02 01 D1D2 00',
    '00 06 0000 2100 E1E2 9000',
    { messageCode: hex('E1E2') },
  ],
  [
    'EMD',
    { date: '2026-04-01', broadcaster: 2, gracePeriod: 30 },
    '90 3A 00 00 04 EECB 02 1E 00',
    '00 0D 0000 2100 EECC 0009 01 0002 F1F2 9000',
    { expires: '2026-04-02', presetNumber: 9, extraFormat: 1, extra: hex('F1F2') },
  ],
  [
    'PVS',
    { ecm: hex('A1') },
    '90 40 00 00 01 A1 00',
    '00 0E 0000 2100 02 0007 10 01F4 02BC 0064 9000',
    {
      broadcaster: 2,
      programmeNumber: 7,
      recordingControl: 0x10,
      price: 500,
      recordingPrice: 700,
      minimumBalance: 100,
    },
  ],
  [
    'PPV',
    { broadcaster: 2, programmeNumber: 7, recordingRequest: 1, ecm: hex('A1') },
    '90 42 00 00 05 02 0007 01 A1 00',
    `00 15 0000 0200 ${KEYS} 01 9000`,
    { oddKey: ODD_KEY, evenKey: EVEN_KEY, recordingControl: 1 },
  ],
  [
    'PRP',
    {},
    '90 44 00 00 00',
    '00 09 0000 2100 4142 00 03E8 9000',
    { broadcasterName: hex('4142'), balance: 1000 },
  ],
  ['CRQ', { now: NOW }, '90 50 00 00 05 EECB 210000 00', '00 04 0000 2100 9000', {}],
  [
    'TLS',
    { pduNumber: 0, lineState: 2 },
    '90 52 00 00 02 00 02 00',
    '00 07 0000 2100 00 00 51 9000',
    { pduNumber: 0, lastPduNumber: 0, data: hex('51') },
  ],
  [
    'RQD',
    { pduNumber: 1 },
    '90 54 00 00 01 01 00',
    '00 07 0000 2100 01 02 52 9000',
    { pduNumber: 1, lastPduNumber: 2, data: hex('52') },
  ],
  [
    'CRD',
    { pduNumber: 0, data: hex('6162') },
    '90 56 00 00 03 00 6162 00',
    '00 07 0000 2100 00 02 53 9000',
    { pduNumber: 0, lastPduNumber: 2, data: hex('53') },
  ],
  ['UDT', {}, '90 58 00 00 00', '00 09 0000 2100 EECB 210000 9000', { callTime: NOW }],
  [
    'UTN',
    {},
    '90 5A 00 00 00',
    '00 13 0000 2100 4142434431323334 0123456789FFFF 9000',
    { hostNumber: 'ABCD1234', phoneNumber: '0123456789' },
  ],
  ['UUR', { now: NOW }, '90 5C 00 00 05 EECB 210000 00', '00 04 0000 2100 9000', {}],
  ['IRS', centre, '90 70 00 00 02 02 03 00', '00 06 0000 2100 0080 9000', { splitLength: 128 }],
  [
    'CRY',
    { ...centre, totalLength: 258, pduNumber: 1, lastPduNumber: 2, data: hex('71') },
    '90 72 00 00 07 02 03 0102 01 02 71 00',
    '00 06 0000 2100 01 54 9000',
    { pduNumber: 1, data: hex('54') },
  ],
  [
    'UNC',
    { ...centre, pduNumber: 1, lastPduNumber: 2, data: hex('72') },
    '90 74 00 00 05 02 03 01 02 72 00',
    '00 06 0000 2100 01 55 9000',
    { pduNumber: 1, data: hex('55') },
  ],
  [
    'IRR',
    centre,
    '90 76 00 00 02 02 03 00',
    '00 07 0000 2100 00 00 56 9000',
    { pduNumber: 0, lastPduNumber: 0, data: hex('56') },
  ],
  [
    'WUI',
    { index: 1 },
    '90 80 00 00 01 01 00',
    '00 10 0000 2100 01 02 03 EECB 0E 07 02 0004 4010 9000',
    {
      index: 1,
      lastIndex: 2,
      broadcaster: 3,
      baseDate: '2026-04-01',
      startOffsetDays: 14,
      periodDays: 7,
      holdHours: 2,
      networkId: 4,
      transportStreamId: 0x4010,
    },
  ],
  [
    'IDI',
    {},
    '90 32 00 00 00',
    '00 0F 0000 2100 01 54 02 010203040506 3039 9000',
    { ids: [{ maker: 'T', version: 2, id: ID, checkCode: 12345 }] },
  ],
];

async function answering(...answers) {
  const reader = recitingReader(INT_RESPONSE, ...answers);
  return { card: await Card.connect(reader), sent: reader.sent };
}

describe('the 22 commands', () => {
  it('are all in the table below', () => {
    expect(TABLE.map(([name]) => name)).toEqual(STANDARD_COMMAND_NAMES);
    expect(STANDARD_COMMAND_NAMES.length).toBe(22);
  });

  it.each(TABLE)('%s has the bytes of its table', async (name, request, command, response, fields) => {
    const { card, sent } = await answering(response);
    expect(await card.call(name, request)).toEqual({
      returnCode: hex(response).readUInt16BE(4),
      instructions: 0,
      fields,
      otherUnits: [],
    });
    expect(sent[1]).toBe(spaced(hex(command)));
  });

  it('refuses a value that does not fit its field before it sends anything', async () => {
    const { card, sent } = await answering();
    await expect(card.call('WUI', { index: 256 })).rejects.toThrow(
      'index must be a whole number from 0 to 255',
    );
    await expect(card.call('CHK', { date: '1999-01-01', contractInfo: ID })).rejects.toThrow(
      'date must be a date',
    );
    expect(sent).toHaveLength(1);
  });

  it('names and explains the 37 return codes and 8 status words of the standard', () => {
    const codes =
      '2100 A1FF A1FE A101 A102 A103 A104 A105 A106 A107 0800 8901 8902 8903 0400 4480 8500 8501 8502 8503 850F 0200 4280 8300 8301 8302 8303 8108 8109 8141 4040 1102 11FF 9103 9104 9105 9106';
    const numbers = (text) => text.split(' ').map((code) => parseInt(code, 16));
    expect(Object.values(ReturnCode).filter((code) => code < 0xe200)).toEqual(numbers(codes));
    expect(Object.values(StatusWord)).toEqual(numbers('9000 6400 6581 6700 6800 6A86 6D00 6E00'));
    expect(describeReturnCode(0x8902).name).toBe('tierExpired');
    expect(describeStatusWord(0x6a86).meaning).toBe('P1 or P2 is wrong');
    expect(describeReturnCode(0x1234).name).toBe('code1234');
  });

  it('shows an ID as the 20 digits of 4.2.10', () => {
    expect(formatCardId({ id: hex('000000000001'), checkCode: 2 })).toBe('0000 0000 0000 0010 0002');
    expect(formatCardId({ id: hex('FFFFFFFFFFFF'), checkCode: 65535 })).toBe('7351 8437 2088 8316 5535');
  });
});

describe('answers as real cards give them', () => {
  it('skips unknown protocol units and further fields', async () => {
    const { card } = await answering('07 01 EE  00 07 0203 2100 0080 99  01 02 AABB 9000');
    expect(await card.call('IRS', centre)).toEqual({
      returnCode: 0x2100,
      instructions: 0x0203,
      fields: { splitLength: 128 },
      otherUnits: [
        { number: 7, payload: hex('EE') },
        { number: 1, payload: hex('AABB') },
      ],
    });
  });

  it('takes a short body with a refusal, and not with a success', async () => {
    const { card } = await answering('00 04 0000 8901 9000', '00 04 0000 0800 9000', '6581');
    const ask = () => card.call('ECM', { ecm: ID });
    expect(await ask()).toMatchObject({ returnCode: 0x8901, fields: undefined });
    await expect(ask()).rejects.toMatchObject({ kind: 'bad-response' });
    await expect(ask()).rejects.toMatchObject({ kind: 'status', status: 0x6581 });
  });

  it('falls back to the parameters of ACAS', async () => {
    const reader = recitingReader('6A86', INT_RESPONSE, ...Array(5).fill('00 04 0000 A1FE 9000'));
    const card = await Card.connect(reader);
    for (const name of ['ECM', 'EMM', 'IDI', 'WUI', 'UDT'])
      await card.call(name, TABLE.find((row) => row[0] === name)[1]);
    expect(reader.sent.map((apdu) => apdu.slice(3, 11))).toEqual([
      '30 00 00',
      '30 00 02',
      '34 00 02',
      '36 00 01',
      '32 00 01',
      '80 00 01',
      '58 00 00',
    ]);
  });

  it.each([
    ['6E00', 'wrong-card'],
    ['9000', 'wrong-card'],
    ['6400', 'status'],
    ['00 04 0200 A1FF 9000', 'refused'],
  ])('takes %s to INT for %s', async (answer, kind) => {
    await expect(Card.connect(recitingReader(answer, answer))).rejects.toMatchObject({ kind });
  });

  it('gives up on a mute card, and never takes its late answer for the next one', async () => {
    const clock = fakeClock();
    const reader = recitingReader(INT_RESPONSE, () => new Promise(() => undefined));
    const card = await Card.connect(reader, { clock });
    await expect(clock.run(card.call('UDT', {}))).rejects.toMatchObject({ kind: 'timeout' });
    await expect(card.call('UDT', {})).rejects.toMatchObject({ kind: 'timeout' });
    expect(clock.now()).toBe(5000);
    expect(reader.sent.length).toBe(2);
  });

  it('gives a reply or a CardError, and a description, for any bytes', async () => {
    const damaged = fc.tuple(
      fc.constantFrom(...TABLE),
      fc.nat(70),
      fc.nat(3),
      fc.uint8Array({ maxLength: 4 }),
      fc.oneof(fc.constant(undefined), fc.uint8Array()),
    );
    await fc.assert(
      fc.asyncProperty(damaged, async ([[name, request, command, response], at, cut, inserted, instead]) => {
        const bytes = Buffer.from(
          instead ?? [...hex(response)].toSpliced(at % hex(response).length, cut, ...inserted),
        );
        const outcome = await (
          await answering(spaced(bytes))
        ).card
          .call(name, request)
          .catch((error) => error);
        expect(outcome instanceof CardError || Number.isInteger(outcome.returnCode)).toBe(true);
        expect(describeResponse(hex(command), bytes, true)[0]).toBe(`< ${spaced(bytes)}`);
        expect(describeCommand(bytes)[0]).toContain(spaced(bytes));
      }),
      { numRuns: 1500 },
    );
  });
});

describe('the trace', () => {
  const command = hex('90 34 00 00 01 A1 00');

  it('decodes each field', () => {
    expect([
      ...describeCommand(command),
      ...describeResponse(command, hex(`00 15 0201 0800 ${KEYS} 01 9000`), false),
    ]).toEqual([
      '> 90 34 00 00 01 A1 00  (ECM: receive an ECM)',
      '    ecm: A1',
      `< 00 15 02 01 08 00 ${'** '.repeat(16)}01 90 00`,
      '    instructions: 0201: getPowerOnControl, replaceCard',
      '    returnCode: 0800: the contract covers this programme',
      '    oddKey: 8 bytes, masked',
      '    evenKey: 8 bytes, masked',
      '    recordingControl: 0x01',
      '    status: 9000: the command was understood',
    ]);
  });

  it.each([
    `00 15 0000 0800 ${KEYS} 01  01 02 1718 9000`,
    `00 14 0000 0800 ${KEYS} 01 9000`,
    '00 0B 0000 0800 11121314151617 9000',
  ])('masks keys even in %s', (response) => {
    expect(describeResponse(command, hex(response), false).join('\n')).not.toMatch(
      /1[2-8] ?1[3-8]|2[2-8] ?2[3-8]/,
    );
  });
});
