/**
 * A broadcaster and a card that share nothing with the head-end or the emulator. Their ECM is noise that the card
 * looks up in a table, so a receiver that read inside an ECM would fail here.
 */
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { expect } from 'vitest';
import { Multi2 } from '../../src/descrambler/multi2.js';
import { CardError, createDescrambleStream } from '../../src/index.js';
import { crc32 } from '../../src/mpegts/crc32.js';
import { chunked, hex, isScrambled, noise, packetsOf } from './bytes.js';

const SYSTEM_KEY = noise('system', 32);
const CBC_INIT = noise('cbc', 8);
export const CARD_ID = hex('01 02 03 04 05 06');
const ecmTable = new Map();

const word = (value) => [value >> 8, value & 0xff];
const loop = (bytes) => [...word(0xf000 | bytes.length), ...bytes];
export const ca = (pid, system = 5, tag = 0x09) => [tag, 4, ...word(system), ...word(0xe000 | pid)];

export function section(tableId, extension, body, { version = 0, number = 0, last = 0, current = 1 } = {}) {
  const bytes = Buffer.from([
    tableId,
    ...word(0xb000 | (body.length + 9)),
    ...word(extension),
    0xc0 | (version << 1) | current,
    number,
    last,
    ...body,
    0,
    0,
    0,
    0,
  ]);
  bytes.writeUInt32BE(crc32(bytes.subarray(0, -4)), bytes.length - 4);
  return bytes;
}

export const patSection = (services, options) =>
  section(
    0,
    1,
    services.flatMap(({ id, pmtPid }) => [...word(id), ...word(0xe000 | pmtPid)]),
    options,
  );

export function pmtSection(
  { id, ecmPid, pids, descriptors = ecmPid ? ca(ecmPid) : [], streamDescriptors = {} },
  options,
) {
  const streams = pids.flatMap((pid) => [0x02, ...word(0xe000 | pid), ...loop(streamDescriptors[pid] ?? [])]);
  return section(2, id, [...word(0xe000 | pids[0]), ...loop(descriptors), ...streams], options);
}

export const ONE = { id: 1, pmtPid: 0x101, ecmPid: 0x901, pids: [0x111, 0x112] };
export const TWO = { id: 2, pmtPid: 0x102, ecmPid: 0x902, pids: [0x121, 0x122] };

export const NULL_PACKET = Buffer.concat([hex('47 1F FF 10'), Buffer.alloc(184, 0xff)]);

/** Builds a stream step by step. Each entry of `packets` has the scrambled and the clear form. */
export class Broadcast {
  packets = [];
  #counters = new Map();
  #ciphers = new Map();

  constructor(seed = 'a', { firstCounter = 0, stages = 32, ecmLength = 30 } = {}) {
    Object.assign(this, { seed, firstCounter, stages, ecmLength });
  }

  #header(pid, unitStart, flags) {
    const counter = this.#counters.get(pid) ?? this.firstCounter;
    this.#counters.set(pid, (counter + 1) & 15);
    return Buffer.from([0x47, ...word((unitStart ? 0x4000 : 0) | pid), flags | counter]);
  }

  #key = (ecmPid, period) => noise(`${this.seed} ${ecmPid} ${period}`, 8);

  raw(bytes, note = {}) {
    this.packets.push({ scrambled: bytes, clear: bytes, ...note });
    return this;
  }

  /** Sections back to back, as many packets as they need. */
  sections(pid, sections, note) {
    chunked(Buffer.concat([Buffer.of(0), ...sections]), [184]).forEach((payload, index) => {
      this.raw(
        Buffer.concat([
          this.#header(pid, index === 0, 0x10),
          payload,
          Buffer.alloc(184 - payload.length, 0xff),
        ]),
        { pid, ...note },
      );
    });
    return this;
  }

  tables(services, options) {
    this.sections(0, [patSection(services, options)], { kind: 'table' });
    for (const service of services.filter(({ pids }) => pids))
      this.sections(service.pmtPid, [pmtSection(service, options)], { kind: 'table' });
    return this;
  }

  /** The ECM that holds the keys of `period` and the next. */
  ecm(ecmPid, period, options) {
    const body = noise(`${this.seed} ecm ${ecmPid} ${period}`, this.ecmLength);
    const [even, odd] = (period & 1 ? [period + 1, period] : [period, period + 1]).map((index) =>
      this.#key(ecmPid, index),
    );
    ecmTable.set(body.toString('hex'), { odd, even, ecmPid, period, seed: this.seed });
    return this.sections(ecmPid, [section(0x82, 0, body, options)], { kind: 'ecm', period, seed: this.seed });
  }

  /** With `pesAt`, a time in seconds, the first packet starts a PES, and has a PCR if `hasPcr`. */
  media(pid, ecmPid, period, count = 1, { pesAt, hasPcr } = {}) {
    const name = `${ecmPid} ${period}`;
    if (!this.#ciphers.has(name)) {
      this.#ciphers.set(
        name,
        new Multi2({
          systemKey: SYSTEM_KEY,
          cbcInit: CBC_INIT,
          dataKey: this.#key(ecmPid, period),
          stages: this.stages,
        }),
      );
    }
    const payloads = noise(`${this.seed} ${this.packets.length}`, 184 * count);
    for (let index = 0; index < count; index++) {
      const payload = payloads.subarray(index * 184, (index + 1) * 184);
      const startsPes = index === 0 && pesAt !== undefined;
      // One packet in eight has a short payload.
      const stuffing = startsPes ? (hasPcr ? 8 : 0) : payload[0] < 32 ? 2 + (payload[1] % 182) : 0;
      const clear = Buffer.concat([this.#header(pid, startsPes, stuffing ? 0x30 : 0x10), payload]);
      if (stuffing) clear.set([stuffing - 1, startsPes ? 0x10 : 0], 4);
      if (startsPes) clear.set([0, 0, 1, hasPcr ? 0xe0 : 0xc0], 4 + stuffing);
      if (startsPes && hasPcr) clear.fill(0, 10, 12).writeUInt32BE(Math.round(pesAt * 45_000), 6);
      const scrambled = Buffer.from(clear);
      if (ecmPid) {
        this.#ciphers.get(name).scramble(scrambled.subarray(4 + stuffing));
        scrambled[3] |= period & 1 ? 0xc0 : 0x80;
      }
      this.packets.push({ scrambled, clear, kind: 'media', pid, period, ecmPid, seed: this.seed });
    }
    return this;
  }

  /** Key periods of four beats. Each beat has tables, ECMs and media, and the ECM changes at the third. */
  periods(services, from, to, { packetsABeat = 3 } = {}) {
    for (let beat = from * 4; beat < to * 4; beat++) {
      const period = Math.floor(beat / 4);
      const onAir = services.filter(({ pids }) => pids);
      this.tables(services);
      for (const { ecmPid } of onAir) if (ecmPid) this.ecm(ecmPid, beat % 4 < 2 ? period - 1 : period);
      for (let half = 0; half < 2; half++) {
        for (const { pids, ecmPid } of onAir)
          pids.forEach((pid, index) => this.media(pid, ecmPid, period, index === 0 ? packetsABeat : 1));
      }
    }
    return this;
  }

  /**
   * As on air: key periods of 2 s, tables and ECMs five times a second, and pictures that start a PES with a PCR. The
   * first PID of a service is its video.
   */
  onAir(services, from, to, { packetsAPicture = 8, clockAhead = 0 } = {}) {
    for (let beat = from * 10; beat < to * 10; beat++) {
      const period = Math.floor(beat / 10);
      this.tables(services);
      for (const { ecmPid } of services) this.ecm(ecmPid, beat % 10 < 5 ? period - 1 : period);
      for (let picture = 0; picture < 4; picture++) {
        const pesAt = clockAhead + (beat + picture / 4) / 5;
        for (const { pids, ecmPid } of services) {
          this.media(pids[0], ecmPid, period, packetsAPicture, { pesAt, hasPcr: true });
          for (const pid of pids.slice(1)) this.media(pid, ecmPid, period, 1, picture % 2 ? {} : { pesAt });
        }
      }
    }
    return this;
  }
}

export const scrambledOf = (packets) => Buffer.concat(packets.map(({ scrambled }) => scrambled));
export const clearOf = (packets) => Buffer.concat(packets.map(({ clear }) => clear));

function response(returnCode, body = Buffer.alloc(0), instructions = 0) {
  return Buffer.from([0, body.length + 4, ...word(instructions), ...word(returnCode), ...body, 0x90, 0]);
}

/** The keys that the broadcast `seed` has in the ECM of `period`. */
export const keysOfEcm = ({ seed, ecmPid, period }) =>
  [...ecmTable.values()].find((ecm) => ecm.seed === seed && ecm.ecmPid === ecmPid && ecm.period === period);

/** `judge` gives the return code for an ECM and `keysFor` its keys. `wait` is awaited before each answer. */
export function opaqueCard({
  judge = () => 0x0800,
  keysFor = (ecm) => ecm,
  wait,
  onEmm,
  onPoll,
  system = 5,
  id = CARD_ID,
} = {}) {
  const card = { ecms: [], emms: [], groups: [], present: true, connections: 0 };
  const answer = (apdu) => {
    const data = apdu.subarray(5, -1);
    if (apdu[1] === 0x50) return response(0x2100, undefined, onPoll?.(data));
    if (apdu[1] === 0x30)
      return response(0x2100, Buffer.from([...word(system), ...id, 1, 80, ...SYSTEM_KEY, ...CBC_INIT, 0]));
    if (apdu[1] === 0x32)
      return response(
        0x2100,
        Buffer.from([
          1 + card.groups.length,
          ...[id, ...card.groups].flatMap((id) => [0x54, 2, ...id, 0, 0]),
        ]),
      );
    if (apdu[1] === 0x36) return response(0x2100, undefined, (card.emms.push(data), onEmm?.(data, card)));
    if (apdu[1] !== 0x34) return response(0x2100);
    const ecm = ecmTable.get(data.toString('hex'));
    card.ecms.push(ecm);
    const returnCode = ecm ? judge(ecm, card) : 0xa106;
    if (returnCode >= 0x8000) return response(returnCode);
    const { odd, even } = keysFor(ecm);
    return response(returnCode, Buffer.concat([odd, even, Buffer.of(1)]));
  };
  card.connect = async () => {
    if (!card.present) throw new CardError('no-card', 'The slot is empty.');
    card.connections++;
    return {
      readerName: 'opaque',
      atr: hex('3B 00'),
      async transmit(apdu) {
        await wait?.(apdu);
        if (!card.present) throw new CardError('lost', 'The card has gone.');
        return answer(Buffer.from(apdu));
      },
      close: async () => undefined,
    };
  };
  return card;
}

/** A reader whose slots hold `cards`, which may change. */
export const readerOf = (cards) => ({
  async connect(skip = new Set()) {
    const slot = cards.findIndex((card, index) => card.present && !skip.has(`slot ${index}`));
    if (slot < 0) throw new CardError('no-card', 'There is no card. Insert yours.');
    return { ...(await cards[slot].connect()), readerName: `slot ${slot}` };
  },
});

export async function descramble(bytes, { chunkSizes = [65536], ...options } = {}) {
  const stream = createDescrambleStream({ card: opaqueCard(), ...options });
  const output = await buffer(Readable.from(chunked(bytes, chunkSizes)).pipe(stream));
  return { output, report: stream.report() };
}

/** Checks that every packet is there and is either exactly clear or untouched. Returns the untouched ones. */
export function leftScrambled(packets, output) {
  expect(output.length).toBe(packets.length * 188);
  const got = packetsOf(output);
  const wrong = packets.findIndex(
    ({ clear, scrambled }, index) => !got[index].equals(clear) && !got[index].equals(scrambled),
  );
  expect(wrong, 'the index of a garbled packet').toBe(-1);
  return packets.filter((_, index) => isScrambled(got[index]));
}

/** Descrambles packets, and returns those that stay scrambled. */
export async function unopened(packets, options) {
  return leftScrambled(packets, (await descramble(scrambledOf(packets), options)).output);
}
