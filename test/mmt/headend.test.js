/** A transport stream becomes MMT/TLV. outside.test.js has what other programs say of it. */
import { readFileSync, writeFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Headend } from '../../card-emulator/headend/headend.js';
import { ADTS, LOAS, splitFrames } from '../../card-emulator/headend/mmt/aac.js';
import { nalUnitsOf, videoFormatOf } from '../../src/codecs/hevc.js';
import { mpuPayloads } from '../../card-emulator/headend/mmt/mpu-payloads.js';
import { checkPlan } from '../../card-emulator/headend/plan.js';
import { emulatorReader } from '../../card-emulator/index.js';
import { DirdError } from '../../src/util/errors.js';
import { createDescrambleStream } from '../../src/index.js';
import { buildSection } from '../../src/mpegts/section.js';
import { chunked, digest, hex, packetsOf, pidOf, tlvPacketsOf } from '../support/bytes.js';
import { contractInfo } from '../support/cards.js';
import { dird } from '../support/cli.js';
import { clip } from '../support/clip.js';
import { scratch } from '../support/files.js';
import { MmtIds, clearMmt, hevcClip } from '../support/mmt.js';
import { descriptor, eitSection, short, streamOf, tot } from '../support/si.js';
import { readOutside, tagged, textOf } from './outside-reader.js';

const CLEAR = { services: [{ clear: true }] };

function convert(ts, plan = CLEAR, sizes = [1 << 20]) {
  const headend = new Headend(checkPlan({ format: 'mmt', ...plan }));
  return Buffer.concat([...chunked(ts, sizes).map((chunk) => headend.push(chunk)), headend.end()]);
}

const framesOf = (bytes, id = MmtIds.video) => readOutside(bytes).assets.get(id).frames;
const contentOf = (frames) => frames.map(({ parts }) => digest(Buffer.concat(parts)));
const PICTURES = contentOf(framesOf(convert(hevcClip)));

describe('the packets', () => {
  const packets = tlvPacketsOf(clearMmt());
  const compressed = packets.filter((packet) => packet[1] === 3);
  const mmtp = compressed.map((packet) => packet.subarray(packet[6] === 0x60 ? 49 : 7));

  it('start with TLV-NIT, AMT, NTP and the PLT', () => {
    const source = '20010DB8000000000000000000000001';
    expect(packets.slice(0, 2).map((packet) => packet.subarray(0, 5))).toEqual([
      hex('7FFE0021 40'),
      hex('7FFE0034 FE'),
    ]);
    expect(packets[2]).toEqual(
      hex(`7F02 0060 60000000 0038 11 40 ${source} FF020000000000000000000000000101 007B 007B 0038 EC98
        25 ${'00'.repeat(39)} ED00D230 00000000`),
    );
    expect(packets[3]).toEqual(
      hex(`7F03 0053 0010 60 60000000 11 40 ${source} FF0E00000000000000000DB800000001 C000 C000
        0102 0000 D2300000 00000000 0000 0000 00 00000011 01 80000008 80000008 01 02 0400 00 FF01 00`),
    );
  });

  it('count, stay within 1,500 bytes of IP, and have the whole header twice a second', () => {
    expect(compressed.filter((packet, index) => (packet[5] & 15) !== index % 16)).toEqual([]);
    expect(compressed.filter((packet) => packet[6] === 0x60)).toHaveLength(11);
    expect(Math.max(...mmtp.map(({ length }) => length)) + 48 + 9).toBeLessThanOrEqual(1500);
  });

  it('are sent in order of time, each picture half a second before it is decoded', () => {
    const sent = (packet) => (packet.readUInt32BE(4) - 0xd2300000) / 0x10000;
    expect(mmtp.map(sent)).toEqual(mmtp.map(sent).sort((a, b) => a - b));
    const keys = mmtp.filter((packet) => packet.readUInt32BE() === 0x0100f100);
    const due = framesOf(clearMmt()).filter(({ isKey }) => isKey);
    expect(keys.map((packet, index) => (due[index].dts / 90_000 - sent(packet)).toFixed(3))).toEqual(
      Array(10).fill('0.500'),
    );
  });

  it('aggregate small NAL units, and fragment large ones with a counter that wraps', () => {
    const header = '00'.repeat(14);
    expect(mpuPayloads(7, [hex('4601 50'), hex('0201')], true)).toEqual([
      hex(`0033 29 00 00000007 0015 ${header} 00000003 460150 0014 ${header} 00000002 0201`),
    ]);
    const pieces = mpuPayloads(7, [Buffer.alloc(1386 * 257)], true).map((payload) =>
      payload.toString('hex', 2, 4),
    );
    expect([pieces.length, ...pieces.slice(0, 3), pieces.at(-1)]).toEqual([
      258,
      '2a01',
      '2c00',
      '2cff',
      '2e00',
    ]);
  });
});

describe('the source', () => {
  const packets = packetsOf(hevcClip);
  const pictureStarts = packets.flatMap((packet, index) =>
    pidOf(packet) === 0x100 && packet[1] & 0x40 ? index : [],
  );

  it('gives the same bytes in any chunks, and in packets of 192 bytes', () => {
    const stamped = Buffer.concat(packets.flatMap((packet) => [Buffer.alloc(4), packet]));
    expect(digest(convert(stamped, CLEAR, [1, 997]))).toBe(digest(convert(hevcClip)));
  });

  it('goes on at the next key frame after a loss, and from a start in the middle', () => {
    const lossy = packets.filter((_, index) => index > pictureStarts[5] && index !== pictureStarts[70]);
    expect(contentOf(framesOf(convert(Buffer.concat(lossy))))).toEqual([
      ...PICTURES.slice(29, 69),
      ...PICTURES.slice(93),
    ]);
  });

  it('keeps sound and picture in step over joins, and sends as it reads', () => {
    const headend = new Headend(checkPlan({ format: 'mmt', ...CLEAR }));
    const parts = [...Array.from({ length: 4 }, () => headend.push(hevcClip)), headend.end()];
    expect(parts[4].length).toBeLessThan(hevcClip.length / 2);
    const [video, audio] = [MmtIds.video, MmtIds.audio].map((id) => framesOf(Buffer.concat(parts), id));
    const startsOf = (frames) => frames.filter(({ dts }, index) => !(dts - frames[index - 1]?.dts < 9000));
    const leads = startsOf(video).map(({ pts }, index) => Math.round(pts - startsOf(audio)[index].pts));
    expect(leads).toEqual([1920, 1920, 1920, 1920]);
    expect(video.filter(({ dts }, index) => dts <= video[index - 1]?.dts)).toEqual([]);
  });

  it('does not wait for ever for a track that has stopped', () => {
    const mute = Buffer.concat(packets.filter((packet) => pidOf(packet) !== 0x101));
    const headend = new Headend(checkPlan({ format: 'mmt', ...CLEAR }));
    const output = Buffer.concat([hevcClip, mute, mute].map((part) => headend.push(part)));
    expect(framesOf(output).length).toBeGreaterThan(500);
  });

  it('gives the clock and the programmes where the plan has none', () => {
    const start = '2026-04-01 21:00';
    const descriptors = [short(hex('4537 3524')), descriptor(0x55, ...Buffer.from('JPN'), 9)];
    const si = streamOf([0x14, tot(start)], [0x12, eitSection(0x4e, 1024, [[9, start, 30, ...descriptors]])]);
    const read = readOutside(convert(Buffer.concat([si, hevcClip])));
    const [event] = read.eit[0].events;
    expect(read.tot[0].jstTime).toBe(0xeecb_210000);
    expect(event.eventId).toBe(9);
    expect(event.startTime).toBe(0xeecb_210000);
    expect(textOf(event.descriptors[0].eventName)).toBe('天気');
    expect(event.descriptors[1].ratings[0].rating).toBe(9);
  });

  it('is refused without HEVC, scrambled, or with no key frame', () => {
    expect(() => convert(clip)).toThrow('ffmpeg -i IN -c:v libx265');
    const scrambled = new Headend(checkPlan({})).push(hevcClip);
    expect(() => convert(scrambled)).toThrow('already scrambled');
    expect(() => convert(Buffer.concat(packets.slice(pictureStarts[1], pictureStarts[25])))).toThrow(
      'no key frame',
    );
  });

  it('gives readable MMT/TLV or a clear error, whatever is damaged', () => {
    const start = hevcClip.subarray(0, 188 * 160);
    const changes = fc.array(fc.tuple(fc.nat(159), fc.oneof(fc.nat(30), fc.nat(187)), fc.nat(255)), {
      maxLength: 60,
      size: 'max',
    });
    const attempt = (damaged) => {
      try {
        return convert(damaged);
      } catch (error) {
        if (error instanceof DirdError) return undefined;
        throw error;
      }
    };
    fc.assert(
      fc.property(changes, (list) => {
        const damaged = Buffer.from(start);
        for (const [packet, at, byte] of list) damaged[packet * 188 + at] = byte;
        const output = attempt(damaged);
        const frames = output
          ? [...readOutside(output).assets.values()].flatMap((asset) => asset.frames)
          : [];
        expect(frames.filter(({ dts, index }) => index === 0 && dts === undefined)).toEqual([]);
      }),
      { numRuns: 50 },
    );
  });
});

describe('the codecs', () => {
  it('turns ADTS into an AudioMuxElement, with a PCE for dual mono', () => {
    const element = (frame) => splitFrames(ADTS, hex(frame)).frames[0].element;
    // The first is what ffmpeg's LATM muxer writes for this frame.
    expect(element('FFF14C8001BFFC 211004608C1C')).toEqual(hex('2000 1190 1FE0 3108 8023 0460 E0'));
    expect(element('FFF14C00017FFC 01182007')).toEqual(hex('2000 1180 04C8 0000 0010 00 1FE0 2008 C100 38'));
  });

  it('reads the size behind the emulation prevention bytes of an SPS', () => {
    const [{ parts }] = framesOf(convert(hevcClip));
    expect(videoFormatOf(parts)).toEqual({ width: 320, height: 184, isProgressive: true });
  });

  it('takes any bytes', () => {
    const pieces = fc.array(
      fc.oneof(
        fc.constantFrom(...['000001', '0000014201', 'FFF14C8001', '56E004'].map(hex)),
        fc.uint8Array(),
      ),
    );
    fc.assert(
      fc.property(pieces, fc.constantFrom(ADTS, LOAS), (list, syntax) => {
        const bytes = Buffer.concat(list);
        const units = nalUnitsOf(bytes);
        expect(units.every((unit) => unit.length >= 2 && !unit.includes(hex('000001')))).toBe(true);
        expect(videoFormatOf(units)?.width ?? 0).toBeGreaterThanOrEqual(0);
        try {
          expect(splitFrames(syntax, bytes).rest.length).toBeLessThan(8195);
        } catch (error) {
          expect(error).toBeInstanceOf(DirdError);
        }
      }),
    );
  });
});

describe('the plan', () => {
  it.each([{}, { cipher: 'camellia', layer: 'ip' }])(
    'scrambles every frame for the test card: %j',
    async (plan) => {
      const stream = createDescrambleStream({ card: emulatorReader(), threads: 0 });
      const output = await buffer(Readable.from([convert(hevcClip, plan)]).pipe(stream));
      expect(stream.report()).toMatchObject({
        stillScrambled: 0,
        services: [{ serviceId: 1024, descrambled: 556 }],
      });
      if (!plan.layer) expect(contentOf(framesOf(output))).toEqual(PICTURES);
    },
  );

  it('changes the programme, and announces its price and the sender of messages', () => {
    const ppv = { programmeNumber: 7, price: 500, repeatsUntil: '2026-01-02' };
    const programmes = [{ title: 'A' }, { at: 3, title: 'B' }];
    const output = convert(hevcClip, {
      services: [{ name: 'テレヒ\u3099', free: true, programmes, events: [{ at: 3, ppv }] }],
      messages: [{ kind: 'automatic', preset: 1 }],
    });
    const { sdt, eit } = readOutside(output, { readsMedia: false });
    expect(textOf(sdt[0].services[0].descriptors[0].serviceName)).toBe('テレビ');
    const present = eit.filter(({ sectionNumber }) => sectionNumber === 0);
    expect(
      present.map(
        ({ versionNumber, events: [event] }) => `${versionNumber} ${event.eventId} ${event.freeCAMode}`,
      ),
    ).toEqual([...Array(3).fill('0 1 false'), ...Array(3).fill('1 2 true')]);
    const [{ contractVerificationInfo }] = tagged(eit[1].events[0].descriptors, 'mhCAContractInfoDescriptor');
    expect(Buffer.from(contractVerificationInfo)).toEqual(contractInfo({ ppv }));
    expect(output.includes(hex('8042 06 0005 01 00 0400'))).toBe(true);
  });

  it('refuses keys that would do nothing', () => {
    expect(() => checkPlan({ services: [{ name: 'A' }] })).toThrow('Add "format: mmt"');
    expect(() => convert(hevcClip, { services: [{ streams: [{ pid: 0x100 }] }] })).toThrow(
      'Remove "streams"',
    );
    expect(() => convert(clearMmt(), { services: [{ name: 'A' }] })).toThrow('keeps its own guide');
  });
});

it('dird demo leaves streams that hold the clip, and names the command that plays them', async () => {
  const path = scratch();
  const { stderr } = await dird(['demo', path(), '--system', 'mmt']);
  expect(stderr).toContain(`dird remux "${path('descrambled.mmts')}"`);
  for (const name of ['clear.mmts', 'descrambled.mmts'])
    expect(contentOf(framesOf(readFileSync(path(name))))).toEqual(PICTURES);
  expect(() => framesOf(readFileSync(path('scrambled.mmts')))).toThrow('wrong length');
});

it('dird headend says which streams it left out', async () => {
  const path = scratch();
  writeFileSync(path('plan.yaml'), 'format: mmt');
  const pmt = buildSection({
    tableId: 2,
    tableIdExtension: 1024,
    body: hex('E100 F000 24E100F000 03E101F000'),
  });
  const input = Buffer.concat([hevcClip, streamOf([0x1000, pmt])]);
  const { code, stderr } = await dird(['headend', '-', path('out.mmts'), '--plan', path('plan.yaml')], {
    input,
  });
  expect(code).toBe(0);
  expect(stderr).toEqual(expect.stringContaining('left out: 0x0101'));
});
