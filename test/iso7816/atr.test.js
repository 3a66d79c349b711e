import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decodeCommand, encodeCommand } from '../../src/iso7816/apdu.js';
import { isWholeAtr, parseAtr, timingOf } from '../../src/iso7816/atr.js';
import { decodeBlock, encodeBlock } from '../../src/iso7816/block.js';
import { hex, spaced } from '../support/bytes.js';

const B_CAS = hex('3B F0 12 00 FF 91 81 B1 7C 45 1F 03 99');

describe('the ATR', () => {
  it.each([
    ['B-CAS', B_CAS, { rateMultiplier: 2, ifsc: 124, cwi: 5, voltageClasses: ['A', 'B'] }],
    [
      'older B-CAS',
      hex('3B F0 12 00 FF 91 81 B1 7C 45 1F 01 9B'),
      { rateMultiplier: 2, ifsc: 124, voltageClasses: ['A'] },
    ],
    ['C-CAS', hex('3B F0 12 00 FF 91 81 B1 EF 45 1F 03 0A'), { rateMultiplier: 2, ifsc: 239 }],
    ['ACAS', hex('3B F0 13 00 FF 91 81 B1 FE 46 1F 03 19'), { rateMultiplier: 4, ifsc: 254, cwi: 6 }],
  ])('of a %s card is read', (_, bytes, fields) => {
    expect(parseAtr(bytes)).toMatchObject({
      protocols: [1],
      specificMode: true,
      clockDivisor: 372,
      maxClockMhz: 5,
      extraGuardTime: 255,
      bwi: 4,
      errorCheck: 'lrc',
      ...fields,
    });
  });

  it('of a T=0 card has historical bytes, defaults and no TCK', () => {
    expect(parseAtr(hex('3B 02 14 50'))).toMatchObject({
      protocols: [0],
      specificMode: false,
      rateMultiplier: 1,
      ifsc: 32,
      historicalBytes: [0x14, 0x50],
    });
  });

  it('gives the speed and waiting times of 4.3.2.3 (6)', () => {
    const { baudRate, cwtMs, bwtMs, bgtMs } = timingOf(parseAtr(B_CAS), 4e6);
    // One etu is 372 / 2 / 4 MHz = 46.5 µs.
    expect([baudRate, ...[cwtMs, bwtMs, bgtMs].map((ms) => +ms.toFixed(4))]).toEqual([
      21505, 1.9995, 1428.9915, 1.023,
    ]);
  });

  it('is whole exactly at its last byte, and is refused with any one bit wrong', () => {
    expect(Array.from(B_CAS, (_, index) => isWholeAtr(B_CAS.subarray(0, index + 1))).indexOf(true)).toBe(12);
    for (let bit = 8; bit < 104; bit++) {
      expect(
        parseAtr(Buffer.from(B_CAS).fill(B_CAS[bit >> 3] ^ (1 << (bit & 7)), bit >> 3, (bit >> 3) + 1)),
      ).toHaveProperty('problem');
    }
  });

  it('gives usable timing or a problem for any bytes', () => {
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 8 }), (tail) => {
        const atr = parseAtr(Buffer.of(0x3b, ...tail));
        expect('problem' in atr || Object.values(timingOf(atr, 4e6)).every(Number.isFinite)).toBe(true);
      }),
      { numRuns: 3000 },
    );
  });
});

describe('blocks and APDUs', () => {
  it('decodes only what encodes back to the same bytes', () => {
    fc.assert(
      fc.property(fc.nat(255), fc.uint8Array({ maxLength: 2 }), (pcb, data) => {
        const bytes = Buffer.of(
          0,
          pcb,
          data.length,
          ...data,
          data.reduce((sum, byte) => sum ^ byte, pcb ^ data.length),
        );
        const block = decodeBlock(bytes);
        expect(block.kind === 'bad' ? block.error : encodeBlock(block)).toEqual(
          block.kind === 'bad' ? 2 : bytes,
        );
      }),
      { numRuns: 2000 },
    );
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 9, max: 3 }), (array) => {
        const command = decodeCommand(Buffer.from(array));
        expect(spaced(command ? encodeCommand(command) : array)).toBe(spaced(array));
      }),
    );
  });

  it('puts more than 255 bytes in the extended form', () => {
    expect(
      spaced(encodeCommand({ cla: 0x90, ins: 0x34, p1: 0, p2: 0, data: Buffer.alloc(300, 1), le: 0 })),
    ).toMatch(/^90 34 00 00 00 01 2C( 01){300} 00 00$/);
  });
});
