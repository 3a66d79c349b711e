import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { MmtDemux } from '../../src/mmt/demux.js';
import { hex, noise, spaced } from '../support/bytes.js';
import { Air, asset, m2, mpt, plt, section, tot } from '../tables/mmt-bytes.js';

function demuxed(subscriber, packets) {
  const demux = new MmtDemux(subscriber);
  packets.forEach((bytes, index) => demux.feed(bytes, 0, index));
  return demux;
}

describe('the demux of MMT/TLV', () => {
  it('reads a PLT from a packet with a compressed header', () => {
    const packet = hex(`7F 03 0025 0010 61  04 C2 0000 00000000 00000005  3C 00
      0000 00 0000000D 00  80 00 0008 01 02 0065 00 FF01 00`);
    const onTables = vi.fn();
    const { tables } = demuxed({ onTables }, [packet]);
    expect(onTables.mock.calls).toEqual([[0, 'pa']]);
    expect([...tables.listed]).toEqual([[101, 0xff01]]);
  });

  it('gives each kind of packet to its own callback', () => {
    const air = new Air()
      .tlv('FE', section('40', '000B C1 00 00', 'F000 F000'))
      .tlv('FE', '40 F0 00')
      .ntp(0)
      .message('8005', tot('210005'))
      .message('8004', m2('9F', '0001 C1 00 00', 'AB'))
      .message('8004', m2('9F', '0001 C1 00 00', 'AB').replace('AB', 'AC'))
      .media('F100')
      .media('F110', { isScrambled: true });
    const heard = [];
    const subscriber = {
      onTlvSection: ({ tableId }) => heard.push(['tlv', tableId]),
      onNtp: (ticks) => heard.push(['ntp', ticks / 90_000]),
      onTime: (time) => heard.push(['time', time.toISOString()]),
      onSection: (stream, { body }) => heard.push(['section', stream, spaced(body)]),
      onBadSection: (stream) => heard.push(['bad', stream]),
      onMpu: (stream) => heard.push(['mpu', stream]),
      onScrambled: (stream) => heard.push(['scrambled', stream]),
    };
    demuxed(subscriber, air.packets);
    expect(heard).toEqual([
      ['tlv', 0x40],
      ['bad', undefined],
      ['ntp', 3_984_033_590],
      ['time', '2026-04-01T12:00:05.000Z'],
      ['section', 0x8004, 'AB'],
      ['bad', 0x8004],
      ['mpu', 0xf100],
      ['scrambled', 0xf110],
    ]);
  });

  it('skips a repeated MP table, but not once its service has left the PLT and returned', () => {
    const table = mpt('0065', [asset('hev1', 'F100', '')]);
    const air = new Air()
      .message('0000', plt(['0065', 'FF01']))
      .message('FF01', table)
      .message('FF01', table);
    air
      .message('0000', plt())
      .message('0000', plt(['0065', 'FF01']))
      .message('FF01', table);
    const onTables = vi.fn();
    const { tables } = demuxed({ onTables }, air.packets);
    expect(onTables.mock.calls.map(([stream]) => stream)).toEqual([0, 0xff01, 0, 0, 0xff01]);
    expect(tables.packages).toMatchObject([{ serviceId: 101 }]);
  });

  it('does no work for what nobody subscribes to', () => {
    const air = new Air()
      .message('0000', plt(['0065', 'FF01']))
      .message('8004', m2('9F', '0001 C1 00 00', ''));
    const checkCrc = vi.fn();
    const { tables } = demuxed({ checkCrc }, air.packets);
    expect(checkCrc).not.toHaveBeenCalled();
    expect(tables.listed.size).toBe(0);
  });

  it('gives exactly the messages of which no fragment is lost, whatever packets come twice', () =>
    fc.assert(
      fc.property(
        fc.array(fc.constantFrom(10, 300, 301, 1000), { maxLength: 8 }),
        fc.infiniteStream(fc.constantFrom(1, 1, 1, 0, 2)),
        (sizes, copies) => {
          const air = new Air();
          const packets = [];
          const expected = [];
          sizes.forEach((size, index) => {
            const message = noise(index + 1, size);
            const fragments = air.message('8000', spaced(message)).packets.splice(0);
            const counts = fragments.map(() => copies.next().value);
            packets.push(...fragments.flatMap((fragment, at) => Array(counts[at]).fill(fragment)));
            if (!counts.includes(0)) expected.push(message);
          });
          const heard = [];
          demuxed({ skipsDuplicates: true, onMessage: (_stream, bytes) => heard.push(bytes) }, packets);
          expect(heard).toEqual(expected);
        },
      ),
    ));
});
