/** `--service` on MMT/TLV. The stream is written here from the standard's tables, and read back by an outside parser. */
import { readFileSync, writeFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { MMTTLVReader } from 'arib-mmt-tlv-ts';
import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { TestCard, createHeadendStream, emulatorReader } from '../../card-emulator/index.js';
import { DirdError } from '../../src/util/errors.js';
import { createDescrambleStream } from '../../src/index.js';
import { KeyRouter } from '../../src/keys/key-router.js';
import { Selection } from '../../src/remux/select/selection.js';
import { buildSection } from '../../src/mpegts/section.js';
import { chunked, hex, noise } from '../support/bytes.js';
import { atEnd } from '../support/clean-up.js';
import { dird, until } from '../support/cli.js';
import { scratch } from '../support/files.js';

const join = (...parts) => Buffer.concat(parts.map((part) => (typeof part === 'string' ? hex(part) : part)));
const word = (value) => Buffer.of(value >> 8, value);
const long = (value) => join(word(value >>> 16), word(value));
const sized = (...parts) => join(word(join(...parts).length), ...parts);
const ADDRESSES = '20010DB8000000000000000000000001 FF0E00000000000000000DB800000001';
const FULL_HEADER = `60 60000000 11 40 ${ADDRESSES} C000 C000`;
const NTP = join('7F02', sized(`60000000 0038 11 40 ${ADDRESSES} 007B 007B 0038 0000 25`, Buffer.alloc(47)));
const AMT = join('7FFE', sized(buildSection({ tableId: 0xfe, body: hex('003F') })));
const IDS = [1, 2, 3];
const assetOf = (id) => 0xf100 + id;

const pa = (table) => join('0000 00 0000', sized('00', table));
const plt = (ids) =>
  pa(
    join(
      '8000',
      sized(Buffer.of(ids.length), ...ids.map((id) => join('02', word(id), '00', word(0xff00 + id))), '00'),
    ),
  );
/** Its MPU timestamp descriptor changes with every beat. */
function mpt(id, beat, descriptors = '') {
  const times = sized('0001 0C', long(beat), long(beat), '00000000');
  const asset = join('00 00000000 02', word(id), '68657631 FE 01 00', word(assetOf(id)), times);
  return pa(join(Buffer.of(0x20, beat), sized('FC 02', word(id), sized(descriptors), '01', asset)));
}
const m2 = (tableId, tableIdExtension, ...body) =>
  join('8000 00', sized(buildSection({ tableId, tableIdExtension, body: join(...body) })));
const SDT = m2(
  0x9f,
  1,
  '000B FF',
  ...IDS.map((id) => join(word(id), 'FF 0007 8019 04 01 00 01', Buffer.of(0x40 + id))),
);
/** Its descriptor, of an unknown kind, makes it three fragments long. */
const eit = (id) =>
  m2(0x8b, id, '0001 000B 00 8B', word(id * 10), 'EE00 200000 003000', sized('F0FF', sized(noise(id, 3000))));

/** Ten beats a second, in one context. Only a packet of service 3 has the full header. */
function broadcast({ beats = 30, mptFrom = 0, extra = () => [] } = {}) {
  const packets = [];
  const sequences = new Map();
  let count = 0;
  for (let beat = 0; beat < beats; beat++) {
    const send = (type, id, payload, header = '61') => {
      sequences.set(id, (sequences.get(id) ?? 99) + 1);
      const mmtp = join(Buffer.of(0, type), word(id), long(beat * 6554), long(sequences.get(id)), payload);
      packets.push(join('7F03', sized(word(0x10 | (count++ & 15)), header, mmtp)));
    };
    const signal = (id, message) =>
      chunked(message, [1400]).forEach((piece, index, { length }) => {
        const place = length === 1 ? 0 : index === 0 ? 1 : index < length - 1 ? 2 : 3;
        send(2, id, join(Buffer.of(place << 6, length - 1 - index), piece));
      });
    const media = (id, header) =>
      send(0, assetOf(id), sized('28 00', long(beat), Buffer.alloc(14), noise(beat * 4 + id, 300)), header);
    packets.push(NTP, AMT, hex('7FFF 0002 FFFF'));
    media(3, FULL_HEADER);
    signal(0, plt(IDS));
    if (beat >= mptFrom) for (const id of IDS) signal(0xff00 + id, mpt(id, beat));
    signal(0x8004, SDT);
    for (const id of IDS) signal(0x8000, eit(id));
    for (const [id, message] of extra(beat)) signal(id, message);
    for (const id of IDS) media(id);
  }
  return Buffer.concat(packets);
}

function packetsIn(bytes) {
  const packets = [];
  for (let at = 0; at < bytes.length;)
    packets.push(bytes.subarray(at, (at += 4 + bytes.readUInt16BE(at + 2))));
  return packets;
}

function select(bytes, serviceIds, sizes = [1 << 20]) {
  const selection = new Selection({ serviceIds });
  for (const chunk of chunked(bytes, sizes)) selection.reader.push(chunk);
  selection.end();
  return selection.take();
}

function readOutside(bytes) {
  const reader = new MMTTLVReader();
  const seen = { plt: [], mpt: [], sdt: [], eit: [], mpu: [] };
  for (const [name, events] of Object.entries(seen))
    reader.addEventListener(name, (event) => events.push(event));
  reader.push(bytes);
  return seen;
}

/** The packet_ids whose sequence numbers jump, and 'context' for a jump in those of compressed IP. */
function gapsIn(bytes) {
  const last = new Map();
  const gaps = [];
  for (const packet of packetsIn(bytes).filter(([, type]) => type === 3)) {
    const mmtp = packet.subarray(packet[6] === 0x60 ? 49 : 7);
    for (const [key, number, modulus] of [
      ['context', packet[5] & 15, 16],
      [mmtp.readUInt16BE(2), mmtp.readUInt32BE(8), 2 ** 32],
    ]) {
      if (last.has(key) && number !== (last.get(key) + 1) % modulus) gaps.push(key);
      last.set(key, number);
    }
  }
  return gaps;
}

const distinct = (values) => [...new Set(values.map(String))];
const framesOf = ({ mpu }, id) =>
  mpu
    .filter(({ mmtHeader }) => mmtHeader.packetId === assetOf(id))
    .map(({ mpu }) => Buffer.from(mpu.mfuList[0].mfuData));

const through = (stream, bytes) => buffer(Readable.from([bytes]).pipe(stream));
const CLEAR = broadcast();

it.each([[[2]], [[3, 1]]])('keeps services %j, and tables that name no other', (ids) => {
  const output = select(CLEAR, ids);
  const [before, after] = [CLEAR, output].map(readOutside);
  const kept = ids.toSorted();
  const idOf = ({ mmtPackageId }) => mmtPackageId[1];
  expect(distinct(after.plt.map(({ table }) => table.packages.map(idOf)))).toEqual([kept.join()]);
  expect(distinct(after.sdt.map(({ table }) => table.services.map(({ serviceId }) => serviceId)))).toEqual([
    kept.join(),
  ]);
  expect(after.mpt.map(({ table }) => table)).toEqual(
    before.mpt.map(({ table }) => table).filter((table) => ids.includes(idOf(table))),
  );
  expect(after.eit.map(({ table }) => table.serviceId)).toEqual(Array(30).fill(kept).flat());
  for (const id of IDS) expect(framesOf(after, id)).toEqual(ids.includes(id) ? framesOf(before, id) : []);
  expect(framesOf(after, ids[0]).length).toBeGreaterThanOrEqual(30);
  expect(packetsIn(output).filter((packet) => packet.equals(NTP) || packet.equals(AMT))).toHaveLength(60);
  expect(gapsIn(output)).toEqual([]);
});

it('moves a full header to the next packet that stays, and leaves null packets out', () => {
  const packets = packetsIn(select(CLEAR, [2]));
  expect(packets.slice(0, 3)).toEqual([
    NTP,
    AMT,
    hex(
      `7F03 004F 0011 ${FULL_HEADER} 0002 0000 00000000 00000064 0000
      0000 00 0000000D 00  80 00 0008 01 02 0002 00 FF02 00`.replace(/\n/, ''),
    ),
  ]);
  expect(packets.filter((packet) => packet[1] === 3 && packet[6] === 0x60)).toHaveLength(30);
  expect(packets.filter((packet) => packet[1] === 0xff)).toEqual([]);
});

it("gives a moved IPv4 header its new packet's identification", () => {
  const mmtp = (id, message) => join('0002', word(id), '00000000 00000000 0000', message);
  const header = (identification) => `20 4500 ${identification} 4000 4011 C0000201 E9FC0001 C000 C000`;
  const input = [
    join('7F03', sized('0010', header('1111'), mmtp(0xff01, mpt(1, 0)))),
    join('7F03', sized('0011 21 2222', mmtp(0xff02, mpt(2, 0)))),
  ];
  expect(select(join(NTP, ...input), [2])).toEqual(
    join(NTP, '7F03', sized('0011', header('2222'), mmtp(0xff02, mpt(2, 0)))),
  );
});

it.each([
  [1, '4500 0000 0000 4000 4011 0000 C0000201 E9FC0001', 12, 20],
  [2, `60000000 0000 11 40 ${ADDRESSES}`, 8, 40],
])(
  'gives what it rewrites in whole IP packets of type %i their lengths and checksums',
  (type, header, addressesAt, size) => {
    const whole = packetsIn(CLEAR).map((packet) =>
      packet[1] === 3
        ? join(
            Buffer.of(0x7f, type),
            sized(header, 'C000 C000 0000 0000', packet.subarray(packet[6] === 0x60 ? 49 : 7)),
          )
        : packet,
    );
    const sumOf = (bytes) => bytes.reduce((sum, byte, at) => sum + (at % 2 ? byte : byte << 8), 0) % 0xffff;
    const rewritten = packetsIn(select(join(...whole), [1]))
      .map((packet) => packet.subarray(4))
      .filter((ip) => ip.length > size + 20 && ip[size] === 0xc0 && ip[size + 9] === 2);
    expect(rewritten).toHaveLength(30 * 6);
    for (const ip of rewritten) {
      const udp = ip.subarray(size);
      expect(udp.readUInt16BE(4)).toBe(udp.length);
      expect(sumOf(join(ip.subarray(addressesAt, size), '0011', word(udp.length), udp))).toBe(0);
      if (type === 2) expect(ip.readUInt16BE(4)).toBe(udp.length);
      else expect([ip.readUInt16BE(2), sumOf(ip.subarray(0, 20))]).toEqual([ip.length, 0]);
    }
  },
);

it('keeps what comes before the first MPT, in chunks of any size', () => {
  const late = broadcast({ mptFrom: 25 });
  const output = select(late, [1]);
  const frames = packetsIn(output).filter(
    (packet) => packet[6] === 0x61 && packet.readUInt16BE(9) === assetOf(1),
  );
  expect(frames).toHaveLength(30);
  expect(select(late, [1], [1, 7, 999]).equals(output)).toBe(true);
});

it('holds no more than 32 MiB for a service that is late, and says that it is', () => {
  const onAbsent = vi.fn();
  const selection = new Selection({ serviceIds: [1], onAbsent });
  const start = broadcast({ mptFrom: Infinity, beats: 1 });
  const filler = join('7F03', sized('0010 61 0000', word(assetOf(1)), Buffer.alloc(60_000)));
  for (const bytes of [start, ...Array(700).fill(filler), CLEAR]) selection.reader.push(bytes);
  expect(Math.round(selection.take().length / 2 ** 20)).toBeLessThanOrEqual(32);
  expect(onAbsent.mock.calls.map(String)).toEqual([
    'The MPT of service 1 is not in the stream. Record it too.',
  ]);
});

it("keeps the tables of its own data broadcast, and not another's", () => {
  const application = (id) => join('8034 06 1F 1F B0 00', word(0x9000 + id));
  const extra = (beat) =>
    [1, 2].flatMap((id) => [
      [0xfe00 + id, mpt(id + 10, beat, application(id))],
      [0x9000 + id, m2(0x9c, 0x11, 'F000 F000')],
    ]);
  const ids = packetsIn(select(broadcast({ extra }), [12])).flatMap((packet) =>
    packet[1] === 3 && packet[6] === 0x61 ? [packet.readUInt16BE(9)] : [],
  );
  expect(ids.filter((id) => id >> 8 === 0x90)).toEqual(Array(30).fill(0x9002));
});

it('recovers at the next repeat of its MPT from a copy that came in another IP flow', () => {
  const extra = () => [[0xff01, mpt(1, 0)]];
  const packets = packetsIn(broadcast({ mptFrom: Infinity, extra }));
  const tables = packets.filter((packet) => packet[6] === 0x61 && packet.readUInt16BE(9) === 0xff01);
  // A wrong bit in the context ID.
  tables[10][4] ^= 1;
  const output = select(join(...packets), [1]);
  expect(framesOf(readOutside(output), 1)).toHaveLength(29);
});

it('leaves out a table that has lost a fragment, and shows a loss of its own picture', () => {
  const packets = packetsIn(CLEAR);
  const of = (id) => packets.filter((packet) => packet[6] === 0x61 && packet.readUInt16BE(9) === id);
  const lost = [of(0x8000)[10], of(assetOf(1))[5]];
  const output = select(join(...packets.filter((packet) => !lost.includes(packet))), [1]);
  expect(readOutside(output).eit).toHaveLength(29);
  expect(gapsIn(output)).toEqual([assetOf(1)]);
});

it('gives whole packets or a plain error, whatever the damage', () => {
  const short = broadcast({ beats: 2 });
  const damage = fc.array(fc.tuple(fc.nat(short.length - 1), fc.nat(255)), { maxLength: 200 });
  fc.assert(
    fc.property(damage, (changes) => {
      const bytes = Buffer.from(short);
      for (const [at, value] of changes) bytes[at] = value;
      let output = Buffer.of();
      try {
        output = select(bytes, [2]);
      } catch (error) {
        expect(error).toBeInstanceOf(DirdError);
      }
      expect(
        packetsIn(output).filter(
          (packet) => packet[0] !== 0x7f || packet.length !== 4 + packet.readUInt16BE(2),
        ),
      ).toEqual([]);
    }),
  );
});

async function descramble(options) {
  const card = emulatorReader(TestCard.create({ blank: true }));
  const stream = createDescrambleStream({ card, emm: true, threads: 0, ...options });
  const output = await through(stream, await through(createHeadendStream({ keyPeriod: 1 }), CLEAR));
  return { seen: readOutside(output), report: stream.report() };
}

it('opens the service with its EMM, and asks the card about no other', async () => {
  const all = await descramble({});
  const one = await descramble({ service: 2 });
  expect(framesOf(one.seen, 2)).toEqual(framesOf(readOutside(CLEAR), 2));
  expect(one.report).toMatchObject({ container: 'tlv', descrambled: 30, stillScrambled: 0, emmsSent: 1 });
  expect(one.report.services.map(({ serviceId }) => serviceId)).toEqual([2]);
  expect(one.report.ecmsSent).toBe(all.report.ecmsSent / 3);
});

it('does not route again for an MPT that only has new time stamps', async () => {
  const routed = vi.spyOn(KeyRouter.prototype, 'feedRoutes');
  atEnd(() => routed.mockRestore());
  expect((await descramble({})).report.stillScrambled).toBe(0);
  expect(routed.mock.calls.length).toBeLessThanOrEqual(6);
});

it('shows a sign of life while live input has nothing of the service', async () => {
  const stream = createDescrambleStream({ service: 9, live: true });
  const output = [];
  stream.on('data', (bytes) => output.push(bytes)).on('error', () => undefined);
  atEnd(() => stream.destroy());
  stream.write(CLEAR);
  await until(() => output.length > 0);
  expect(output).toEqual([hex('7FFF 0001 FF')]);
});

it('works from the command line, and names the cure for what it cannot do', async () => {
  const path = scratch();
  writeFileSync(path('in.mmts'), CLEAR);
  const run = (...flags) => dird(['descramble', path('in.mmts'), path('out.mmts'), ...flags]);
  const refusals = await Promise.all([
    run('--service', '9'),
    run('--tidy'),
    run('--service', '1', '--event', '10'),
  ]);
  expect(refusals.map(({ code }) => code)).toEqual([1, 1, 1]);
  expect(refusals[0].stderr).toContain('Service 9 is not in the stream. Use one of: 1, 2, 3.');
  for (const { stderr } of refusals.slice(1)) expect(stderr).toContain('then "dird remux"');
  await dird(['descramble', '--out-dir', path('many'), path('in.mmts'), '--service', '1', '--service', '3']);
  expect(readFileSync(path('many/in.mmts')).equals(select(CLEAR, [1, 3]))).toBe(true);
  expect((await dird(['check', path('many/in.mmts')])).code).toBe(0);
});
