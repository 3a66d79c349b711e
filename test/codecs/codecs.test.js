import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { frameTicks } from '../../src/codecs/aac.js';
import {
  adtsFrameSize,
  buildAdtsFrame,
  findFrames,
  parseAdtsFrame,
  silentFrame,
} from '../../src/codecs/adts.js';
import { BitReader, packBits } from '../../src/codecs/bits.js';
import { captionManagement, captionStatement } from '../../src/codecs/captions.js';
import { fillerFor, isIrap, nalTypeOf, nalUnitsOf, startsPicture } from '../../src/codecs/hevc.js';
import { adtsToLatm, loasFrameSize, parseLoasFrame, writeLoasHeader } from '../../src/codecs/latm.js';
import { splitMpeg2Pictures, startsSequence, startsWithMpeg2Picture } from '../../src/codecs/start-codes.js';
import { hex } from '../support/bytes.js';

const STEREO = { rateIndex: 3, channels: 2 };
/** Stereo silence as ffmpeg writes it, in ADTS and in LATM. */
const ADTS = 'FFF14C8001BFFC 211004608C1C';
const LATM = '2000 1190 1FE0 3108 8023 0460 E0';

/** Any bytes, with the given marks among them. */
const bytesWith = (...marks) =>
  fc.array(fc.oneof(fc.constantFrom(...marks.map(hex)), fc.uint8Array())).map((list) => Buffer.concat(list));

describe('bits', () => {
  it('reads fields and Exp-Golomb codes across bytes, and no further than the end', () => {
    const bits = new BitReader(hex('B4 E0'));
    expect(bits.take(3)).toBe(5);
    expect(bits.expGolomb()).toBe(0);
    expect(bits.expGolomb()).toBe(1);
    expect(bits.take(9)).toBe(0xe0);
    expect(() => bits.take(1)).toThrow('too short');
  });

  it('packs fields and a tail with no gap', () => {
    expect(packBits([[5, 3]], hex('FF01'))).toEqual(hex('BF E0 20'));
  });
});

describe('ADTS', () => {
  it('writes a header, with a length of all 13 bits', () => {
    expect(buildAdtsFrame(STEREO, hex('211004608C1C'), 'mpeg4')).toEqual(hex(ADTS));
    expect(buildAdtsFrame({ rateIndex: 4, channels: 6 }, Buffer.alloc(8184)).subarray(0, 7)).toEqual(
      hex('FFF95183FFFFFC'),
    );
  });

  it('stands in for dual mono with stereo silence', () => {
    expect(silentFrame({ rateIndex: 3, channels: 0 })).toEqual(hex('FFF94C8001BFFC 211004608C1C'));
  });

  it('reads a header, and passes over its CRC', () => {
    const frame = hex('FFF84C80015FFD 1234 AB');
    expect(adtsFrameSize(frame, 0)).toBe(10);
    expect(parseAdtsFrame(frame)).toEqual({ profile: 1, format: STEREO, blockCount: 2, data: hex('AB') });
    expect(adtsFrameSize(hex('FFF17080 01BFFC'), 0)).toBe(0);
    expect(frameTicks(STEREO)).toBe(1920);
  });

  it('finds the whole frames between the tail of one and the head of another', () => {
    expect(findFrames(hex(`FF1C ${ADTS} ${ADTS} FFF14C`))).toEqual({
      start: 2,
      end: 28,
      count: 2,
      format: STEREO,
    });
  });

  it('finds only frames that follow one another, in any bytes', () => {
    fc.assert(
      fc.property(bytesWith(ADTS, 'FFF1'), (bytes) => {
        const { start = 0, end = 0, count = 0 } = findFrames(bytes) ?? {};
        let at = start;
        for (let index = 0; index < count; index++) at += (bytes.readUIntBE(at + 3, 3) >> 5) & 0x1fff;
        expect(at).toBe(end);
        expect(end).toBeLessThanOrEqual(bytes.length);
      }),
    );
  });
});

describe('LATM', () => {
  it('takes a frame from ADTS, and refuses one of several blocks', () => {
    expect(adtsToLatm(hex(ADTS))).toEqual({ element: hex(LATM), format: STEREO });
    expect(() => adtsToLatm(hex('FFF14C8001BFFD 211004608C1C'))).toThrow(
      'a layout that broadcasts do not use',
    );
  });

  it('writes and reads a LOAS header', () => {
    const header = Buffer.alloc(3);
    writeLoasHeader(header, 0x100d);
    expect(header).toEqual(hex('56F00D'));
    expect(loasFrameSize(hex('00 56E00D'), 1)).toBe(16);
    expect(loasFrameSize(hex('56C00D'), 0)).toBe(0);
  });

  it('reads the format where a frame has its own configuration', () => {
    expect(parseLoasFrame(hex(`56E00D ${LATM}`)).format).toEqual(STEREO);
    expect(parseLoasFrame(hex('56E002 8300')).format).toBeUndefined();
  });

  it('gives a known sampling rate or a clear error, for any configuration', () => {
    fc.assert(
      fc.property(fc.constantFrom('', '2000', '47'), fc.uint8Array(), (head, rest) => {
        let format;
        try {
          ({ format } = parseLoasFrame(Buffer.concat([hex(`56E000 ${head}`), rest])));
        } catch (error) {
          expect(error.detail.code).toBe('unusualAacLayout');
        }
        expect(format?.rateIndex ?? 0).toBeLessThan(12);
      }),
    );
  });
});

describe('video', () => {
  it('cuts HEVC into NAL units, and adds a missing delimiter', () => {
    const units = nalUnitsOf(hex('00000001 40010C 00000001 2601AF 000001 020140'));
    expect(units).toEqual(['460150', '40010C', '2601AF', '020140'].map(hex));
    expect(units.filter(startsPicture)).toEqual([hex('2601AF')]);
    expect(units.filter((unit) => isIrap(nalTypeOf(unit)))).toEqual([hex('2601AF')]);
    expect(fillerFor([hex('020380')], 5)).toEqual(hex('4C03 FFFF 80'));
  });

  it.each([
    ['MPEG-2', 0x02, '000001B3', '00000100'],
    ['H.264', 0x1b, '00000109F0 0000000167', '00000109F0 0000000141'],
    ['HEVC', 0x24, '000001460150 0000014001', '000001460150 0000010201'],
  ])('tells where a decoder of %s can begin', (_, streamType, key, other) => {
    expect(startsSequence(streamType, hex(key))).toBe(true);
    expect(startsSequence(streamType, hex(other))).toBe(false);
  });

  it('keeps a sequence header with the MPEG-2 picture that follows it', () => {
    const pictures = ['000001B3 11 00000100 22', '00000100 33', '000001B3 44 00000100 55'].map(hex);
    expect(splitMpeg2Pictures(Buffer.concat(pictures))).toEqual(pictures);
    expect(pictures.filter(startsWithMpeg2Picture)).toEqual([pictures[1]]);
  });

  it('loses no byte of MPEG-2', () => {
    fc.assert(
      fc.property(bytesWith('00000100', '000001B3'), (bytes) => {
        expect(Buffer.concat(splitMpeg2Pictures(bytes))).toEqual(bytes);
      }),
    );
  });
});

it('writes the data groups of captions', () => {
  expect(captionManagement()).toEqual(hex('80FFF0 000000000A 3F011A6A706E80000000 B078'));
  expect(captionStatement([0x0c])).toEqual(hex('80FFF0 040000000A 3F000006 1F20000001 0C E60E'));
});
