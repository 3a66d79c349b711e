import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decodeTime, encodeTime, formatTime, parseTime } from '../../src/util/broadcast-time.js';
import { parseHex, toHex } from '../../src/util/bytes.js';
import { parseLoopbackAddress } from '../../src/util/loopback.js';
import { printable } from '../../src/util/text.js';
import { hex } from '../support/bytes.js';

describe('broadcast time', () => {
  it.each([
    ['C9 58 00 00 00', '2000-01-01T00:00:00+09:00'],
    ['FF FF 23 59 59', '2038-04-22T23:59:59+09:00'],
    ['00 00 00 00 00', '2038-04-23T00:00:00+09:00'],
    // The example of STD-B10, 1993-10-13, which lies before digital broadcasting and so has wrapped.
    ['C0 79 12 45 00', '2173-03-19T12:45:00+09:00'],
  ])('reads and writes %s as %s', (bytes, text) => {
    expect(formatTime(decodeTime(hex(bytes)))).toEqual(text);
    expect(encodeTime(parseTime(text))).toEqual(hex(bytes));
  });

  it('gives no time, or one that writes back the same, for any bytes', () => {
    expect(decodeTime(hex('FF FF FF FF FF'))).toBeUndefined();
    fc.assert(
      fc.property(fc.uint8Array({ minLength: 5, maxLength: 5, max: 0x60 }), (bytes) => {
        const time = decodeTime(bytes);
        expect(time ? toHex(encodeTime(time)) : toHex(bytes)).toBe(toHex(bytes));
      }),
    );
  });
});

describe('typed values', () => {
  it('reads any bytes back from hex in any style', () => {
    fc.assert(
      fc.property(fc.uint8Array(), fc.constantFrom('', ' ', ':', ' 0x', ', '), (bytes, separator) => {
        expect(parseHex(toHex(bytes, separator).toLowerCase())).toEqual(Buffer.from(bytes));
      }),
    );
    expect(['9 0', '90G0', '900'].map(parseHex)).toEqual([undefined, undefined, undefined]);
  });

  it('takes loopback addresses only', () => {
    expect(['localhost:1', '127.0.0.9:2', '[::1]:3'].map(parseLoopbackAddress)).toEqual([
      { host: '127.0.0.1', port: 1 },
      { host: '127.0.0.9', port: 2 },
      { host: '::1', port: 3 },
    ]);
    for (const address of ['0.0.0.0:1', ':1', '127.0.0.1.example:1', '127.0.0.999:1'])
      expect(() => parseLoopbackAddress(address)).toThrow(/never shares a card/);
    expect(() => parseLoopbackAddress('127.0.0.1:70000')).toThrow(/not HOST:PORT/);
  });

  it('shows control characters instead of obeying them', () => {
    expect(printable('a\x1b[2J\n\x9b\u202e語')).toBe('a\\u001b[2J\\u000a\\u009b\\u202e語');
  });
});
