import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SnduAssembler, SnduBufferPool } from '../../src/mmt/ip/ule/assembler.js';
import { openSndu } from '../../src/mmt/ip/ule/sndu.js';
import { RFC_PING, RFC_SNDU, join, packed, sndu, tsPacket, udpPacket, word } from '../remux/ip-streams.js';
import { noise } from '../support/bytes.js';

const PID = 0x100;
const ts = (counter, pointer, ...parts) => tsPacket(PID, counter, pointer, ...parts);
/** An SNDU of so many bytes in all. */
const sized = (size, seed = 0) => sndu(0x0800, noise(`${size} ${seed}`, size - 8));

function receiver(rooms) {
  const sndus = [];
  const faults = [];
  const onSndu = (bytes, start, end) => sndus.push(Buffer.from(bytes.subarray(start, end)));
  return {
    sndus,
    faults,
    assembler: new SnduAssembler({ onSndu, onFault: (fault) => faults.push(fault) }, rooms),
  };
}

function assemble(packets) {
  const result = receiver();
  for (const packet of packets) result.assembler.push(packet, 0);
  return result;
}

function open(bytes) {
  const found = [];
  openSndu(join('00', bytes, RFC_SNDU), 1, 1 + bytes.length, {
    onIpPacket: (all, start, end) => found.push(all.subarray(start, end)),
    onRefusal: (reason) => found.push(reason),
  });
  return found;
}

describe('the example of RFC 4326 appendix B', () => {
  it('gives its ping', () => {
    expect(assemble([ts(0, 0, RFC_SNDU)])).toMatchObject({ sndus: [RFC_SNDU], faults: [] });
    expect(open(RFC_SNDU)).toEqual([RFC_PING]);
  });

  it('is refused with any one bit changed', () => {
    for (let bit = 0; bit < 8 * RFC_SNDU.length; bit++) {
      const damaged = Buffer.from(RFC_SNDU);
      damaged[bit >> 3] ^= 1 << (bit & 7);
      expect(assemble([ts(0, 0, damaged)]).sndus).toEqual([]);
    }
  });
});

describe('packing (RFC 4326 6.2)', () => {
  const expectAll = (sndus, packets) => expect(assemble(packets)).toMatchObject({ sndus, faults: [] });

  it('starts an SNDU behind the end of another', () => {
    const a = sized(200);
    const b = sized(200, 1);
    expectAll(
      [a, b],
      [
        ts(0, 0, a.subarray(0, 183)),
        ts(1, 17, a.subarray(183), b.subarray(0, 166)),
        ts(2, undefined, b.subarray(166)),
      ],
    );
  });

  it('ends with no byte, one byte of padding, or a length field to spare', () => {
    const [a, b, c, d] = [183, 182, 181, 185].map((size) => sized(size));
    expectAll(
      [a, b, c, d],
      [ts(0, 0, a), ts(1, 0, b), ts(2, 0, c, d.subarray(0, 2)), ts(3, undefined, d.subarray(2))],
    );
  });

  it('spreads large SNDUs over packets', () => {
    const a = sized(732);
    const b = sized(284);
    expectAll(
      [a, b],
      [
        ts(14, 0, a.subarray(0, 183)),
        ts(15, undefined, a.subarray(183, 367)),
        ts(0, undefined, a.subarray(367, 551)),
        ts(1, 181, a.subarray(551), b.subarray(0, 2)),
        ts(2, undefined, b.subarray(2, 186)),
        ts(3, undefined, b.subarray(186)),
      ],
    );
  });

  it('has several SNDUs in a packet, up to the end indicator', () => {
    const a = sized(200);
    const b = sized(60);
    const c = sized(60, 1);
    expectAll([a, b, c], [ts(0, 0, a.subarray(0, 183)), ts(1, 17, a.subarray(183), b, c)]);
    expectAll([b, c], [ts(0, 0, b, c, 'ffff', sized(52))]);
  });

  it('takes the longest SNDUs, though one starts with 0xFF', () => {
    const longest = [sized(0x7ffe + 4), sndu(0x0800, noise(1, 0x7fff - 10), { address: '010203040506' })];
    expectAll(longest, packed(PID, longest));
  });

  it('passes over adaptation fields, and packets with nothing else', () => {
    const a = sized(200);
    const empty = ts(0, undefined, 'b700');
    const short = ts(1, undefined, '0200ff', a.subarray(183));
    [empty[3], short[3]] = [0x20, 0x31];
    expectAll([a], [ts(0, 0, a.subarray(0, 183)), empty, short]);
  });
});

describe('damage (RFC 4326 7)', () => {
  const a = sized(500);
  const b = sized(100);
  const c = sized(300);
  /** `a` lies in packets 0 to 2, `b` in 2 and 3, and `c` in 3 and 4. */
  const changed = (index, at, bits) => {
    const packets = packed(PID, [a, b, c]);
    packets[index][at] ^= bits;
    return assemble(packets);
  };

  it('costs only the SNDU that it touches', () => {
    const lost = assemble(packed(PID, [a, b, c]).toSpliced(1, 1));
    expect(lost).toMatchObject({ sndus: [b, c], faults: ['incomplete'], assembler: { gaps: 1 } });
    expect(changed(1, 1, 0x80)).toMatchObject({
      sndus: [b, c],
      faults: ['incomplete'],
      assembler: { errorPackets: 1, gaps: 0 },
    });
    expect(changed(1, 3, 0x80)).toMatchObject({
      sndus: [b, c],
      faults: ['incomplete'],
      assembler: { scrambledPackets: 1 },
    });
    expect(changed(1, 99, 1)).toMatchObject({ sndus: [b, c], faults: ['badCrc'] });
    expect(changed(0, 6, 1)).toMatchObject({ sndus: [b, c], faults: ['badLength'] });
  });

  it('refuses a pointer past 181 and a length of 4 or less', () => {
    expect(assemble([ts(0, 182), ts(1, 0, '8004 0800'), ts(2, 0, b)])).toMatchObject({
      sndus: [b],
      faults: ['badLength', 'badLength'],
    });
  });

  it('drops a repeated packet, but not another one with the same counter', () => {
    const twice = packed(PID, [a, b, c]).flatMap((packet) => [packet, packet]);
    expect(assemble(twice)).toMatchObject({ sndus: [a, b, c], faults: [], assembler: { gaps: 0 } });
    expect(assemble([ts(0, 0, b), ts(0, 0, RFC_SNDU)])).toMatchObject({
      sndus: [b, RFC_SNDU],
      assembler: { gaps: 1 },
    });
  });

  it('gives up the oldest SNDU when more than 512 PIDs have begun one', () => {
    const rooms = new SnduBufferPool();
    const receivers = Array.from({ length: 513 }, () => receiver(rooms));
    const packets = receivers.map((_, index) => packed(PID, [sized(200, index)]));
    for (const part of [0, 1])
      receivers.forEach(({ assembler }, index) => assembler.push(packets[index][part], 0));
    expect(receivers[0]).toMatchObject({ sndus: [], faults: ['incomplete'] });
    expect(receivers.slice(1).every(({ sndus }, index) => sndus[0].equals(sized(200, index + 1)))).toBe(true);
  });

  it('never makes up an SNDU, and loses none without damage', () => {
    const hits = fc.array(fc.tuple(fc.nat(), fc.nat(187), fc.nat(255)), { maxLength: 4 });
    fc.assert(
      fc.property(fc.array(fc.integer({ min: 9, max: 600 }), { minLength: 1 }), hits, (sizes, damage) => {
        const sndus = sizes.map(sized);
        const packets = packed(PID, sndus);
        expect(assemble(packets)).toMatchObject({ sndus, faults: [] });
        for (const [index, at, value] of damage) packets[index % packets.length][at] = value;
        for (const found of assemble(packets).sndus)
          expect(sndus.some((sent) => sent.equals(found))).toBe(true);
      }),
    );
  });
});

describe('the contents of an SNDU', () => {
  const ip = udpPacket(4, 'abc');
  const MACS = '01005e000001 020000000001';

  it.for([
    ['IPv4', 0x0800, [ip], [ip]],
    ['padding of one word', 0x0100, ['0800', ip], [ip]],
    [
      'a time stamp, padding and an unknown option',
      0x0301,
      ['11223344 0500 0000000000000000 02ee abcd 86dd', RFC_PING],
      [RFC_PING],
    ],
    ['a bridged frame with padding', 0x0001, [MACS, '0800', ip, '000000'], [ip]],
    ['a bridged frame in two VLANs', 0x0001, [MACS, '88a8 0001 8100 0002 86dd', RFC_PING], [RFC_PING]],
    ['joined PDUs', 0x0003, ['0800', word(ip.length), ip, word(0x8000 | ip.length), ip], [ip, ip]],
    ['joined PDUs that do not add up', 0x0003, ['0800', word(ip.length), ip, '00'], ['malformed']],
    ['a bridged LLC frame', 0x0001, [MACS, '0001 42'], ['notIp']],
    ['a frame cut short', 0x0001, [MACS], ['malformed']],
    ['ARP', 0x0806, [ip], ['notIp']],
    ['ROHC', 0x22f1, [ip], ['rohc']],
    ['a test', 0x0000, [ip], ['test']],
    ['an unknown mandatory header', 0x00ee, ['0800', ip], ['unknownExtension']],
    ['an option that runs past the end', 0x0500, ['0800'], ['malformed']],
    ['an IP packet cut short', 0x0800, [ip.subarray(0, -1)], ['malformed']],
    ['the wrong IP version', 0x0800, [RFC_PING], ['malformed']],
  ])('%s', ([, type, parts, expected]) => {
    expect(open(sndu(type, join(...parts)))).toEqual(expected);
    expect(open(sndu(type, join(...parts), { address: 'ffffffffffff' }))).toEqual(expected);
  });

  it('lie within it, whatever its headers', () => {
    const type = fc.constantFrom(0, 1, 3, 0x100, 0x200, 0x5ff, 0x800, 0x8100, 0x86dd, ip.length);
    const part = fc.oneof(type.map(word), fc.constantFrom(ip, RFC_PING, MACS), fc.uint8Array());
    fc.assert(
      fc.property(type, fc.array(part), (first, parts) => {
        const bytes = sndu(first, join(...parts));
        for (const found of open(bytes))
          expect(typeof found === 'string' || bytes.subarray(4, -4).includes(found)).toBe(true);
      }),
    );
  });
});
