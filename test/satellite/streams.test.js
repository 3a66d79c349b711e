/** How the encoder lays streams into slots, against the tests' own transmitter and slicer. */
import { describe, expect, it } from 'vitest';
import { hex, tlvPacketsOf } from '../support/bytes.js';
import { fullStream, tlvPackets, transmit, tsPackets } from '../support/isdbs3.js';
import { decode, encode, firstDifference } from '../support/isdbs3-link.js';
import { layoutOf, roomIn } from '../support/isdbs3-modes.js';
import { sliceSlots } from '../support/isdbs3-slicer.js';

const tlvPacket = (length) =>
  Buffer.concat([Buffer.from([0x7f, 0x03, (length - 4) >> 8, length - 4]), Buffer.alloc(length - 4, 0x7f)]);

describe('streams in slots', () => {
  it('carries TLV packets across slots and frames', async () => {
    const mode = '16apsk-7/9';
    const layouts = [layoutOf(mode), layoutOf(mode)];
    const stream = fullStream('tlv', layouts);
    const { symbols, report } = await encode([{ ...stream, mode }]);
    expect(firstDifference(symbols, transmit([stream], layouts))).toBeUndefined();
    expect(report).toMatchObject({
      frames: 2,
      streams: [{ number: 0, id: 1, type: 'tlv', packets: stream.packets.length }],
      modes: [{ mode, slots: 120 }],
    });
  });

  it('mixes streams of both kinds, some in two modes, with the emergency flag', async () => {
    const modes = ['qpsk-1/2:20,16apsk-7/9:30', '16apsk-7/9:40', 'bpsk-1/3:10,32apsk-4/5:5', 'qpsk-1/2:15'];
    const layouts = [layoutOf(...modes)];
    const ids = [0xb110, 0x4031, 0, 0xfffe];
    const streams = ['tlv', 'ts', 'tlv', 'ts'].map((type, number) => ({
      ...fullStream(type, layouts, number),
      id: ids[number],
      mode: modes[number],
    }));
    const { symbols } = await encode(streams, { ids, emergency: true });
    expect(firstDifference(symbols, transmit(streams, layouts, { emergency: true }))).toBeUndefined();
  });

  it('points at the first TLV packet of each slot, wherever the edges fall', async () => {
    // A slot of rate 1/3 holds 1,870 bytes.
    const mode = 'bpsk-1/3';
    const lengths = [1870, 1869, 4, 1867 + 1870 + 1, 1869, 65535 + 4];
    const { symbols } = await encode([{ packets: lengths.map(tlvPacket), mode }]);
    const headers = sliceSlots(symbols, layoutOf(mode)).map(({ header }) => header.toString('hex'));
    expect(headers.slice(0, 7)).toEqual(
      ['0000', '0000', '0003', 'ffff', '0001', '0000', 'ffff'].map((top) => top.padEnd(44, 'f')),
    );
  });
});

describe('padding', () => {
  it('fills the last frame of a TS with null packets', async () => {
    const mode = 'qpsk-1/3';
    const packets = tsPackets(0, 481);
    const nulls = Array(479).fill(Buffer.concat([hex('47 1F FF 10'), Buffer.alloc(184, 0xff)]));
    const { symbols } = await encode([{ packets, mode }]);
    const padded = { type: 'ts', id: 1, packets: [...packets, ...nulls] };
    expect(firstDifference(symbols, transmit([padded], [layoutOf(mode), layoutOf(mode)]))).toBeUndefined();
  });

  it.each([4, 80_000])('fills a gap of %i bytes after TLV with whole null packets', async (gap) => {
    const mode = 'qpsk-1/3';
    const layout = layoutOf(mode);
    const packets = tlvPackets(gap, roomIn([layout]) - gap);
    const { symbols, report } = await encode([{ packets, mode }]);
    expect(report.frames).toBe(1);
    const sent = Buffer.concat(sliceSlots(symbols, layout).map(({ data }) => data));
    expect(sent.subarray(0, -gap)).toEqual(Buffer.concat(packets));
    for (const packet of tlvPacketsOf(sent.subarray(-gap))) {
      expect(packet[1]).toBe(0xff);
      expect(packet.subarray(4)).toEqual(Buffer.alloc(packet.length - 4, 0xff));
    }
  });

  it.each([1, 3])(
    'gives all of a TLV stream back when the gap of %i is too small for a packet',
    async (gap) => {
      const mode = 'bpsk-1/3';
      const packets = tlvPackets(gap, roomIn([layoutOf(mode)]) - gap);
      const { output } = await decode((await encode([{ packets, mode }])).symbols);
      expect(tlvPacketsOf(output).filter((packet) => packet[1] !== 0xff)).toEqual(packets);
    },
  );
});
