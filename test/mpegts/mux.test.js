import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Packetizer, TsMux, buildNullPacket, buildPacket, copyPcr, relabel } from '../../src/mpegts/mux.js';
import { PesAssembler, parsePes } from '../../src/mpegts/pes.js';
import { hex, packetsOf } from '../support/bytes.js';

/** A packet that starts with `head` and ends with `tail`, with stuffing between them. */
const stuffed = (head, tail = '') =>
  Buffer.concat([hex(head), Buffer.alloc(188 - hex(head).length - hex(tail).length, 0xff), hex(tail)]);

/** The header that ffmpeg gives its first picture: PTS 129,000 and DTS 126,000. */
const FFMPEG_PES = '000001E0 0000 80 C0 0A 310007EFD1 110007D861';

describe('the mux', () => {
  it('writes the first packet of a picture as ffmpeg does', () => {
    const data = Buffer.alloc(70_000, 0xab);
    const pes = {
      pid: 0x100,
      streamId: 0xe0,
      pts: 129_000,
      dts: 126_000,
      pcr: 63_000,
      isRandomAccess: true,
      data,
    };
    const [first, second] = new Packetizer().packetizePes(pes);
    expect(first.subarray(0, 32)).toEqual(hex(`47410030 07 50 00007B0C7E00 ${FFMPEG_PES} AB`));
    expect(second.subarray(0, 5)).toEqual(hex('47010011 AB'));
  });

  it('stuffs a short PES, counts its prefix, and wraps its time stamp', () => {
    const pes = {
      pid: 0x1ffe,
      streamId: 0xc0,
      pts: 2 ** 34 - 1,
      isAligned: true,
      prefix: hex('01'),
      data: hex('0203'),
    };
    expect(new Packetizer().packetizePes(pes)).toEqual([
      stuffed('475FFE30 A6 00', '000001C0 000B 84 80 05 2FFFFFFFFF 010203'),
    ]);
  });

  it('puts a pointer field before a section, and keeps a counter for each PID', () => {
    const packetizer = new Packetizer();
    expect(packetizer.lastCounter(0x11)).toBe(15);
    const [first, second] = packetizer.packetize(0x11, Buffer.alloc(184, 0x42));
    expect(first).toEqual(hex(`47401110 00 ${'42'.repeat(183)}`));
    expect(second).toEqual(stuffed('47001111 42'));
    expect(packetizer.packetize(0x12, hex('4E'))).toEqual([stuffed('47401210 00 4E')]);
    expect(packetizer.lastCounter(0x11)).toBe(1);
  });

  it('writes a PCR in a packet without a payload', () => {
    const written = [];
    const mux = new TsMux((bytes) => written.push(Buffer.from(bytes)));
    mux.pcr(0x1ff, 2 ** 33 - 1, true);
    mux.flush();
    expect(written).toEqual([stuffed('4701FF20 B7 90 FFFFFFFFFE00')]);
  });

  it('copies a PCR with its extension and the discontinuity flag alone', () => {
    expect(copyPcr(0x1ff, hex('00 47410035 07 D0 00007B0C7F2B'), 1)).toEqual(
      stuffed('4701FF20 B7 90 00007B0C7F2B'),
    );
  });

  it('builds single packets', () => {
    expect(buildNullPacket()).toEqual(stuffed('471FFF10'));
    expect(buildPacket(0x100, 17, Buffer.alloc(183, 1), true)).toEqual(
      hex(`47410031 00 ${'01'.repeat(183)}`),
    );
  });

  it('relabels a packet and keeps its flags', () => {
    const packet = hex('47E123F5');
    relabel(packet, 0, 0x1abc, 18);
    expect(packet).toEqual(hex('47FABCF2'));
  });
});

describe('PES packets', () => {
  function assemble(packets) {
    const events = [];
    const assembler = new PesAssembler({
      onPes: ({ data }) => events.push(data),
      onLoss: () => events.push('loss'),
    });
    const reused = Buffer.alloc(192);
    for (const packet of packets) {
      packet.copy(reused, 4);
      assembler.feed(reused, 4);
    }
    assembler.flush();
    return events;
  }

  it('reads both time stamps, and nothing from a header that is cut', () => {
    expect(parsePes(hex(`${FFMPEG_PES} AB`))).toEqual({
      streamId: 0xe0,
      pts: 129_000,
      dts: 126_000,
      data: hex('AB'),
    });
    expect(parsePes(hex('000001C0 0004 80 00 00 AB FF'))).toEqual({ streamId: 0xc0, data: hex('AB') });
    expect(parsePes(hex(FFMPEG_PES).subarray(0, -1))).toBeUndefined();
  });

  it('counts a repeated packet once, and drops a PES that lacks one', () => {
    const start = (counter) => stuffed(`4741003${counter} AD 00`, '000001E0 0000 800000 01');
    const more = (counter) => stuffed(`4701003${counter} B6 00`, '02');
    expect(assemble([start(0), more(1), more(1), start(2), more(4), start(5)])).toEqual([
      hex('0102'),
      'loss',
      hex('01'),
    ]);
  });

  it('gives up a PES at 32 MiB', () => {
    const events = [];
    const assembler = new PesAssembler({
      onPes: () => events.push('pes'),
      onOversize: () => events.push('oversize'),
    });
    assembler.feed(stuffed('47410010 000001E0 0000 800000'), 0);
    const packet = stuffed('47010010');
    for (let count = 1; count * 184 <= 32 << 20; count++)
      assembler.feed(packet.fill(0x10 | (count & 15), 3, 4), 0);
    assembler.flush();
    expect(events).toEqual(['oversize']);
  });

  it('carries data of any size, whatever the size of the blocks', () => {
    fc.assert(
      fc.property(
        fc.uint8Array({ maxLength: 1000, size: 'max' }),
        fc.integer({ min: 1, max: 4 }),
        (bytes, blockPackets) => {
          const data = Buffer.from(bytes);
          const written = [];
          const mux = new TsMux((block) => written.push(Buffer.from(block)), blockPackets);
          mux.pes({ pid: 0x100, streamId: 0xe0, pts: 1, data });
          mux.flush();
          expect(assemble(packetsOf(Buffer.concat(written)))).toEqual([data]);
        },
      ),
    );
  });

  it('reads only what is there, whatever follows a start code', () => {
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 30, size: 'max' }), fc.nat(12), (bytes, headerLength) => {
        const input = Buffer.concat([hex('000001'), bytes]);
        input[8] = headerLength;
        const pes = parsePes(input);
        expect(pes !== undefined).toBe(input.length >= 9 + headerLength);
        expect(pes?.pts ?? 0).toBeLessThan(2 ** 33);
      }),
    );
  });
});
