/** Cards as another maker might build them: the emulator behind a relay that passes only the standard's commands. */
import { inProcessTarget } from '../../card-emulator/conformance/in-process-target.js';
import { readerTarget } from '../../card-emulator/conformance/reader-target.js';
import { newCardState } from '../../card-emulator/card/new-card.js';
import { TestCard } from '../../card-emulator/card/test-card.js';
import { hex } from '../support/bytes.js';
import { relay } from '../support/relay.js';
import { DEFECTS, answer, card, code, memory, request, sound, status, sticks } from './defects.js';

/** One card in a reader for the whole run, behind both ends of T=1. The options are those of `inProcessTarget`. */
export async function makersCard(options = {}, mayChange = true) {
  const { makeCard = (store) => new TestCard(store) } = options;
  const sent = [];
  let store;
  const { link } = await inProcessTarget({
    ...options,
    makeCard: (given) => relay(makeCard((store = given)), (apdu) => sent.push(Buffer.from(apdu))),
  }).open('any');
  const target = await readerTarget({ connect: async () => link }, mayChange);
  return { target, sent, state: () => store.transact((state) => structuredClone(state)) };
}

const without = (name) => card(name, async () => hex('6D00'));

const holding = (changes, options = {}) => ({ ...options, state: { ...newCardState(), ...changes } });
const GROUPS = { groups: [{ id: '200000000001', masterKey: '00'.repeat(16) }] };
const always = (name, returnCode) => answer(name, (bytes) => bytes.writeUInt16BE(returnCode, 4));
const shows = (name, bits) => answer(name, (bytes) => bytes.writeUInt16BE(bytes.readUInt16BE(2) | bits, 2));
const isRefusal = (bytes) => bytes[4] >= 0x90;
const withBody = (bytes, body) => Buffer.concat([Buffer.of(0, body.length), body, bytes.subarray(-2)]);
const recoded = (codes) =>
  answer(undefined, (bytes) => bytes.writeUInt16BE(codes[bytes.readUInt16BE(4)] ?? bytes.readUInt16BE(4), 4));
/** Takes a refusal of `name` with this status word for a sound command. */
const overlooks = (name, word) =>
  card(name, async (apdu, execute) => {
    const response = await execute(apdu);
    return response.equals(hex(word)) ? hex('00 04 0000 A1FE 9000') : response;
  });
const pastTheEnd = (returnCode) =>
  card('WUI', async (apdu, execute) => {
    const response = await execute(apdu);
    if (response.length > 2 && apdu[5] === 255) response.writeUInt16BE(returnCode, 4);
    return response;
  });

export const LEGAL_CARDS = {
  'asks for WTX before each answer': { faults: { wtx: 1 } },
  'adds a protocol unit to each answer': answer(undefined, (bytes) =>
    Buffer.concat([bytes.subarray(0, -2), hex('07 03 010203 9000')]),
  ),
  'refuses with a short body': answer(
    undefined,
    (bytes) => isRefusal(bytes) && withBody(bytes, bytes.subarray(2, 6)),
  ),
  'has the ATR of C-CAS': card(undefined, sound, { atr: hex('3B F0 12 00 FF 91 81 B1 EF 45 1F 03 0A') }),
  'is faster, and takes 5 V only': card(undefined, sound, {
    atr: hex('3B F0 13 00 FF 91 81 B1 FE 46 1F 01 1B'),
  }),
  'is an ACAS card': { state: newCardState({ kind: 'acas' }) },
  'is prepaid, and has another ID': { state: newCardState({ kind: 'prepaid', id: '1FFFFFFFFFFF' }) },
  'has no contract, no call and no power-on control': { state: newCardState({ blank: true }) },
  'has a group ID': holding(GROUPS),
  'asks to be replaced, and has every other stored bit up': holding({ instructions: 0x03a7 }),
  'knows other protocol numbers': recoded({ 0xa102: 0xa1fe, 0xa106: 0xa103, 0xa104: 0xa102 }),
  'calls each fault of order "another error"': recoded({ 0x9105: 0xa1fe, 0x9106: 0xa1fe }),
  'answers WUI beyond the last entry with A1FE': pastTheEnd(0xa1fe),
  'answers WUI beyond the last entry with 2100': pastTheEnd(0x2100),
  'gives its telephone number at any time': answer('UTN', (bytes) =>
    withBody(bytes, hex('0000 2100 484F535430303031 0123456789FFFF')),
  ),
  'has no balance to tell': always('PRP', 0xa1fe),
  'has no centre for DIRD data': request('IRS', (apdu) => apdu.length === 8 && (apdu[6] = 9)),
  'takes an ECM that is too short for a wrong length': card('ECM', (apdu, execute) =>
    apdu[4] < 30 ? hex('6700') : execute(apdu),
  ),
};

/** Those of the emulator's defects that show without a key. */
const SHARED = [
  'ATR offers a speed that the standard lacks',
  'ATR has historical bytes',
  'T=1 takes a repeated block for a new one',
  'T=1 reports a wrong LRC as another error',
  'T=1 answers RESYNCH and keeps its numbers',
  'T=1 cannot send an answer again',
  'a wrong CLA gets 6D00',
  'a logical channel gets 6E00',
  'an error status comes with data',
  'P1 is ignored',
  'Le is ignored',
  'INT has a unit length that is one short',
  'INT gives a split length that is no multiple of 8',
  'ECM leaks a key with a refusal',
  'ECM shows b1, against table 4-55',
  'EMM acknowledges a tampered one',
  'CHK has the tamper code of ECM',
  'IRR works outside a call',
  'IDI gives another ID than INT',
];

export const KEYLESS_DEFECTS = {
  ...Object.fromEntries(SHARED.map((name) => [name, DEFECTS[name]])),
  'an unknown INS gets 6E00': status('6D00', '6E00'),
  'INT hides the group IDs': holding(
    GROUPS,
    answer('INT', (bytes) => (bytes[2] &= ~1)),
  ),
  'INT announces group IDs that are not there': shows('INT', 0x100),
  'INT has an unknown card type': answer('INT', (bytes) => (bytes[14] = 2)),
  'INT counts one system too many': answer('INT', (bytes) => bytes[56]++),
  'INT leaves b7 up': holding({ instructions: 0x80 }, sticks('INT', 0x80)),
  'IDI leaves b8 up': holding({ instructions: 0x100 }, sticks('IDI', 0x100)),
  'IDI lists no ID': answer('IDI', (bytes) => withBody(bytes, hex('0000 2100 00'))),
  'UDT leaves b1 up': holding({ instructions: 0x02 }, sticks('UDT', 0x02)),
  'UDT gives an hour that is not BCD': answer('UDT', (bytes) => (bytes[8] = 0x1f)),
  'UDT hides b9': holding(
    { instructions: 0x200 },
    answer('UDT', (bytes) => (bytes[2] = 0)),
  ),
  'WUI leaves b0 up': holding({ instructions: 0x01 }, sticks('WUI', 0x01)),
  'WUI counts from 1': answer('WUI', (bytes) => bytes[6]++),
  'WUI answers DEAD beyond the last entry': pastTheEnd(0xdead),
  'ECM answers 0800 without keys': answer('ECM', (bytes) => withBody(bytes, hex('0000 0800'))),
  'ECM does not check for tampering': code('ECM', 0xa106, 0x0800),
  'EMM repeats b2': shows('EMM', 0x04),
  'EMM acts on what it refuses': memory('EMM', (state) => state.broadcasters[0].powerOn.networkId++),
  'CHK gives a price with a refusal': answer('CHK', (bytes) => (bytes[11] = 1)),
  'EMG does not check for tampering': code('EMG', 0xa105, 0x2100),
  'EMD says 2100 and gives nothing': answer('EMD', (bytes) => withBody(bytes, hex('0000 2100'))),
  'PVS does not check for tampering': code('PVS', 0xa106, 0x2100),
  'PPV sells on a made-up ECM': code('PPV', 0xa106, 0x0200),
  'PPV charges for what it refuses': holding(
    { balance: 1000 },
    memory('PPV', (state) => state.balance--),
  ),
  'PPV leaks a key with a refusal': answer('PPV', (bytes) => bytes.fill(0x11, 14, 22)),
  'PRP does not end its name': answer('PRP', (bytes) => bytes.fill(0x41, 6, bytes.length - 2)),
  'PRP has a name of 21 bytes': answer('PRP', (bytes) =>
    withBody(bytes, hex(`0000 2100 ${'41'.repeat(21)} 00 0000`)),
  ),
  'CRQ keeps b3 up after TLS': shows('CRQ', 0x08),
  'CRQ takes a time of any length': overlooks('CRQ', '6700'),
  'TLS connects a call that nobody asked for': code('TLS', 0x9105, 0x2100),
  'TLS announces more PDUs': answer('TLS', (bytes) => (bytes[7] = 1)),
  'RQD works outside a call': code('RQD', 0x9105, 0x2100),
  'CRD works outside a call': code('CRD', 0x9105, 0x2100),
  'CRD believes any centre': code('CRD', 0x9104, 0x2100),
  'UTN answers DEAD': always('UTN', 0xdead),
  'UTN has no number for its own call': always('UTN', 0x9105),
  'UTN gives an empty number': answer('UTN', (bytes) => bytes.fill(0xff, 14, 21)),
  'UUR ignores P2': request('UUR', (apdu) => (apdu[3] = 0)),
  'IRS gives a split length that is no multiple of 8': answer('IRS', (bytes) => bytes[7]++),
  'IRS asks for pieces beyond the IFSC': answer('IRS', (bytes) => (bytes[7] = 128)),
  'INT asks for pieces beyond the IFSC': answer('INT', (bytes) => (bytes[15] = 128)),
  'CRY works before the centre has answered': code('CRY', 0x9105, 0x2100),
  'UNC works outside a call': code('UNC', 0x9105, 0x2100),
};

/** Whole kinds of defect, each to be planted in every command. */
export const DEFECTS_OF_ANY_COMMAND = {
  'is missing': without,
  'answers DEAD': (name) => always(name, 0xdead),
  'shows the reserved bit b4': (name) => shows(name, 0x10),
  'takes wrong parameters': (name) => overlooks(name, '6A86'),
  'takes wrong lengths': (name) => overlooks(name, '6700'),
};
