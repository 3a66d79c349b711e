import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { lab } from '../../card-emulator/conformance/lab.js';
import { newRmpState, rmpSuite } from '../../card-emulator/crypto/rmp.js';
import { openEcm } from '../../src/rmp/ecm.js';
import { receiveEmm } from '../../src/rmp/emm.js';
import { parseEcm, parseEmmOrders, parseEmms, parseRightsChecks } from '../../src/rmp/layouts.js';
import { parseMessageOrders, parseMessages, parsePreset } from '../../src/rmp/message-layouts.js';
import { automaticMessage, receiveMessage } from '../../src/rmp/messages.js';
import { checkRights } from '../../src/rmp/rights.js';
import { rmpStateSchema } from '../../src/rmp/state-schema.js';
import { hex, spaced } from '../support/bytes.js';
import { NOW } from '../support/cards.js';
import { made, mac, rmpCipher } from '../support/outside.js';

const sent = (product, order) => spaced(lab.makers[product].parse(order)(NOW));
const digits = (bytes) => bytes.toString('hex').toUpperCase();
const KEYS = '1112131415161718 2122232425262728';
const TIME = 'EECB 210000';
const MAKER = '4000000000000100';
const f0Key = (id) => digits(made(16, `rmp f0 258 ${id}`));
const f1Key = (id, pointer) => digits(made(16, `rmp f1 258 ${id} ${pointer}`));
const newState = () => newRmpState('2026-04-01');
const station = { group: 258, f0: [{ id: 7, key: f0Key(7) }], f1: [{ id: 7, pointer: 1, key: f1Key(7, 1) }] };
const opened = { oddKey: hex('1112131415161718'), evenKey: hex('2122232425262728') };

describe('ECMs', () => {
  it('F0 is table 3-1, with the descriptor of table 3-6', () => {
    const key = hex(f0Key(7));
    const header = hex('80 0102 07');
    const clear = hex(`${KEYS} ${TIME} E0 10 0400 03 02 C1 00 84D0E429 DE 01 70000000`);
    const body = Buffer.concat([
      header,
      rmpCipher(key, 2, clear),
      mac(mac(key, 'tag'), header, clear).subarray(0, 16),
    ]);
    const checks = [
      {
        serviceId: 1024,
        threshold: 3,
        items: [
          { tag: 0xc1, level: 0, code: 0x84d0e429 },
          { tag: 0xde, level: 1, code: 0x70000000 },
        ],
      },
    ];
    expect(sent('rmpEcm', { group: 258, workKey: 7, cbc: 2, checks })).toBe(spaced(body));
    expect(openEcm(body, station, rmpSuite)).toEqual({ ...opened, checks });
  });

  it('F1 is table 3-4', () => {
    const pairs = [0, 1].map((pointer) => rmpCipher(hex(f1Key(7, pointer)), 1, hex(KEYS)));
    const body = Buffer.concat([hex(`41 0102 ${TIME} 07 02`), ...pairs]);
    expect(sent('rmpEcm', { group: 258, workKey: 7, cbc: 1, form: 'f1', pairs: 2 })).toBe(spaced(body));
    expect(openEcm(body, station, rmpSuite)).toEqual(opened);
  });

  it('F1 has 1 to 254 pairs', () => {
    const withPairs = (count) =>
      parseEcm(Buffer.concat([hex(`01 0102 ${TIME} 07`), Buffer.of(count), Buffer.alloc(count * 16)]))?.pairs
        .length;
    expect([0, 1, 254, 255].map(withPairs)).toEqual([undefined, 1, 254, undefined]);
  });

  it('stop the tamper counter at FF', () => {
    const guards = new Map();
    const check = { serviceId: 1, threshold: 255, items: [{ tag: 0xc1, level: 0, code: 0 }] };
    const after = Array.from({ length: 300 }, () => {
      checkRights(guards, [check], [{ serviceId: 1, pmt: { descriptors: [], streams: [] } }], 1);
      return guards.get(1);
    });
    expect([253, 254, 299].map((at) => [after[at].counter, after[at].isTampered])).toEqual([
      [254, false],
      [255, true],
      [255, true],
    ]);
  });
});

describe('EMMs (table 3-9)', () => {
  const f0 = [
    { id: 7, key: f0Key(7) },
    { id: 8, key: f0Key(8) },
  ];
  const f1 = [
    { id: 7, pointer: 20, key: f1Key(7, 20) },
    { id: 8, pointer: 20, key: f1Key(8, 20) },
  ];
  const F0 = `07 ${f0Key(7)} 08 ${f0Key(8)}`;
  const F1 = `07 14 ${f1Key(7, 20)} 08 14 ${f1Key(8, 20)}`;
  const keys = { workKeys: [7, 8], pointer: 20 };

  it.each([
    ['3-13', keys, '5E', `F0 47 00 ${F0} ${F1}`, { revoked: false, f0, f1 }],
    [
      '3-13, revoking',
      { ...keys, revoked: true },
      '5E',
      `F0 47 01 ${'00'.repeat(70)}`,
      { revoked: true, f0: [], f1: [] },
    ],
    [
      '3-14 and 3-15',
      { renew: { generation: 3, parameter: 'A1A2A3A4' } },
      '25',
      'F2 06 000000000000 F1 06 02 03 A1A2A3A4',
      { maker: { number: 3, parameter: 'A1A2A3A4' } },
    ],
    ['3-16', { ...keys, only: 'f0' }, '39', `F3 22 ${F0}`, { f0, f1: [] }],
    ['3-17', { ...keys, only: 'f1' }, '3B', `F4 24 ${F1}`, { f0: [], f1 }],
    [
      '3-18',
      { revoked: true, notice: '無効です' },
      '25',
      'F2 03 000000 F5 09 01 4C35 387A 2447 2439',
      { revoked: true, notice: '4C35387A24472439' },
    ],
  ])('carry table %s', (_table, order, length, descriptors, stored) => {
    const header = hex(`${MAKER} ${length} C0 0102 0009`);
    const clear = hex(descriptors);
    const check = mac(made(16, `rmp check ${MAKER}`), header, clear).subarray(0, 16);
    const body = Buffer.concat([header, rmpCipher(made(16, `rmp device ${MAKER}`), 3, clear), check]);
    expect(sent('rmpEmm', { group: 258, updateNumber: 9, cbc: 3, ...order })).toBe(spaced(body));
    const state = newState();
    expect(receiveEmm(parseEmms(body)[0], state, 0x7fe0, rmpSuite)).toBe('ok');
    expect(state.stations).toMatchObject([
      { transportStreamId: 0x7fe0, group: 258, updateNumber: 9, ...stored },
    ]);
  });

  it('with a pointer that no ECM can have are passed over', () => {
    expect(parseEmmOrders(hex(`F4 24 ${F1.replace('07 14', '07 FE')}`))).toEqual([]);
  });
});

describe('messages', () => {
  const ID = '0D1BD00000000001';
  const parameter = digits(made(2, 'rmp group 3'));
  const checked = (rest) =>
    `${digits(mac(made(16, 'rmp message'), hex(`${ID} 0102 05 ${rest}`)).subarray(0, 4))} ${rest}`;
  const receive = (body, state = newState()) => [
    receiveMessage(parseMessages(hex(body))[0], state, rmpSuite),
    state,
  ];
  const shown = (other) =>
    `${ID} 4021 FF 0102 05 FA 08 1122334455667788 FB 11 ${checked(`EECC 0203 01 0002 2422 0003 ${other}`)}`;
  const display = { expires: '2026-04-02', presetNumber: 0x203, extraFormat: 1, extra: '2422' };

  it('are tables 3-22, 3-25 and 3-26', () => {
    const order = {
      group: 258,
      messageId: 5,
      designate: '1122334455667788',
      preset: 0x203,
      text: 'あ',
      expires: '2026-04-02',
      alsoFor: [3],
    };
    expect(sent('rmpMessage', order)).toBe(spaced(hex(shown(parameter))));
    const [outcome, state] = receive(shown(parameter));
    expect(outcome).toBe('ok');
    expect(state.individualId).toBe(undefined);
    expect(state.designatedId).toBe('1122334455667788');
    expect(state.groups).toEqual([
      { group: 3, messageId: 0, display },
      { group: 258, messageId: 5, display },
    ]);
  });

  it('leave out a group whose check parameter is wrong', () => {
    expect(receive(shown('0000'))[1].groups.map(({ group }) => group)).toEqual([258]);
  });

  it('are deleted by table 3-27', () => {
    const body = (other) => `${ID} 400F FF 0102 05 FC 09 ${checked(`04 0003 ${other}`)}`;
    const left = (other) =>
      receive(body(other), {
        ...newState(),
        groups: [3, 258].map((group) => ({ group, messageId: 1, display })),
      })[1].groups.map((entry) => 'display' in entry);
    expect(sent('rmpMessage', { group: 258, messageId: 5, delete: true, alsoFor: [3] })).toBe(
      spaced(hex(body(parameter))),
    );
    expect(left(parameter)).toEqual([false, false]);
    expect(left('0000')).toEqual([true, false]);
  });

  it('are discarded under an unknown cipher, and ignored with over 20 bytes of text', () => {
    expect(receive(`${ID} 4006 3E 0102 05 F2 00`)[0]).toBe('rmpMalformed');
    expect(parseMessageOrders(hex(`FB 20 00000000 EECC 0001 01 0015 ${'20'.repeat(21)}`))).toEqual([]);
  });

  it('without a common text show their own', () => {
    const state = { ...newState(), groups: [{ group: 1, display: { ...display, presetNumber: 0 } }] };
    expect(automaticMessage(state, 1, new Map(), '2026-04-01')).toMatchObject({ text: '', extra: '2422' });
  });

  it('have the common text of table 3-20', () => {
    const body = '0102 01 0A 14 1E 04 01 0506 02 03 07 EECB 08 0002 41 2422';
    const same = {
      group: 258,
      erasure: 'forbidden',
      cycles: 4,
      receiverType: 0x506,
      partialId: 2,
      mask: 3,
      exceptionDays: 7,
      validFrom: '2026-04-01',
      delayDays: 8,
      position: 0x41,
    };
    expect(
      sent('rmpPreset', { ...same, minutesBefore: 1, minutesShown: 2, minutesAfter: 3, text: 'あ' }),
    ).toBe(spaced(hex(body)));
    expect(parsePreset(hex(body))).toEqual({
      ...same,
      secondsBefore: 60,
      secondsShown: 120,
      secondsAfter: 180,
      text: '2422',
    });
  });
});

describe('any bytes', () => {
  const bytes = fc.uint8Array({ maxLength: 90, size: 'max' }).map((array) => Buffer.from(array));
  const descriptors = fc
    .array(
      fc.tuple(
        fc.constantFrom(0xe0, 0xf0, 0xf1, 0xf3, 0xf4, 0xf5, 0xfa, 0xfb, 0xfc),
        fc.uint8Array({ maxLength: 12, max: 2 }),
      ),
      { maxLength: 4 },
    )
    .map((list) => Buffer.from(list.flatMap(([tag, data]) => [tag, data.length, ...data])));

  it('are parsed without an exception, and open nothing under an ECM-F0', () => {
    fc.assert(
      fc.property(fc.oneof(bytes, descriptors), (input) => {
        for (const parse of [
          parseEcm,
          parseEmms,
          parseEmmOrders,
          parsePreset,
          parseMessages,
          parseMessageOrders,
        ])
          parse(input);
        parseRightsChecks(Buffer.concat([Buffer.alloc(21), input]));
        expect(openEcm(Buffer.concat([hex('00 0102 07'), input]), station, rmpSuite)).toMatch(
          /^rmp(Malformed|EcmTampered)$/,
        );
      }),
    );
  });

  it('in a sound EMM or message leave a state that the file can hold, or change nothing', () => {
    fc.assert(
      fc.property(fc.oneof(descriptors, bytes), (input) => {
        const state = newState();
        const order = { append: input.subarray(0, 64).toString('hex') };
        const outcomes = [
          receiveEmm(parseEmms(hex(sent('rmpEmm', order)))[0], state, 1, rmpSuite),
          receiveMessage(parseMessages(hex(sent('rmpMessage', order)))[0], state, rmpSuite),
        ];
        expect(rmpStateSchema.parse(state)).toEqual(state);
        expect([state.stations.length, state.groups.length]).toEqual(
          outcomes.map((outcome) => Number(outcome === 'ok')),
        );
      }),
    );
  });
});
