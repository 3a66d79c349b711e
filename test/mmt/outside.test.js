/** An outside reader takes the head-end's clear MMT/TLV, and ffmpeg says what the source holds. */
import { writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { Headend } from '../../card-emulator/headend/headend.js';
import { ADTS } from '../../card-emulator/headend/mmt/aac.js';
import { checkPlan } from '../../card-emulator/headend/plan.js';
import { audioFramesOf } from '../../card-emulator/demo/media.js';
import { digest } from '../support/bytes.js';
import { dird, run } from '../support/cli.js';
import { scratch } from '../support/files.js';
import { MmtIds, clearMmt, hevcClip } from '../support/mmt.js';
import { requireSystem } from '../support/pcscd.js';
import { readOutside, tagged, textOf } from './outside-reader.js';

function convert(ts) {
  const headend = new Headend(checkPlan({ format: 'mmt', services: [{ clear: true }] }));
  return Buffer.concat([headend.push(ts), headend.end()]);
}

async function tool(program, input, words) {
  const path = scratch()('in');
  writeFileSync(path, input);
  const args = words.split(/\s+/).map((word) => (word === 'IN' ? path : word));
  const { bytes, stderr, code } = await run(program, ['-v', 'error', ...args]);
  expect(code).toBe(0);
  expect(stderr).toBe('');
  return bytes;
}

const bytesOf = (dump) => Buffer.from(dump.replace(/^.{10}(.{0,40}).*$/gm, '$1').replace(/\s/g, ''), 'hex');

/** The frames of each stream, as ffprobe lists them. */
async function probe(ts) {
  const listing = await tool(
    'ffprobe',
    ts,
    '-show_data -show_entries packet=stream_index,pts,dts,flags,data -of json IN',
  );
  const streams = [];
  for (const { stream_index: index, pts, dts, flags, data } of JSON.parse(listing).packets)
    (streams[index] ??= []).push({ pts, dts, isKey: flags[0] === 'K', data: bytesOf(data) });
  return streams;
}

const nalsOf = ({ data }) =>
  data
    .toString('latin1')
    .split('\0\0\x01')
    .slice(1)
    .map((nal) => nal.replace(/\0+$/, ''));
const loasOf = ({ frames }) =>
  Buffer.concat(
    frames.flatMap(({ parts: [part] }) => [Buffer.of(0x56, 0xe0 | (part.length >> 8), part.length), part]),
  );
const soundOf = async (bytes, input) => digest(await tool('ffmpeg', bytes, `${input} -f s16le -`));

/** The largest difference of any time, at 90 kHz, once the first pictures are put together. */
function largestError(assets, streams) {
  const shift = assets[0].frames[0].pts - streams[0][0].pts;
  expect(assets.map(({ frames }) => frames.length)).toEqual(streams.map(({ length }) => length));
  const errors = assets.flatMap(({ frames }, stream) =>
    frames.flatMap((frame, index) =>
      ['pts', 'dts'].map((time) => frame[time] - shift - streams[stream][index][time]),
    ),
  );
  return Math.max(...errors.map(Math.abs));
}

function expectSamePictures({ frames }, packets) {
  expect(frames.map(({ parts }) => parts.map((part) => part.toString('latin1')))).toEqual(
    packets.map(nalsOf),
  );
  expect(frames.map(({ isKey }) => isKey)).toEqual(packets.map(({ isKey }) => isKey));
}

describe('arib-mmt-tlv-ts', () => {
  const stream = clearMmt();
  const read = readOutside(stream);
  const [video, audio] = [MmtIds.video, MmtIds.audio].map((id) => read.assets.get(id));

  it('finds the service, its names and its programmes', () => {
    expect(read.plt[0]).toMatchObject({
      packetId: 0,
      packages: [{ mmtPackageId: Uint8Array.of(4, 0), locationInfo: { packetId: 0xff01 } }],
    });
    expect(read.mpt[0].packetId).toBe(0xff01);
    expect(read.nit[0].tlvStreams[0].descriptors[0].services).toEqual([{ serviceId: 1024, serviceType: 1 }]);
    const [{ serviceId, descriptors }] = read.sdt[0].services;
    expect(serviceId).toBe(1024);
    expect(textOf(descriptors[0].serviceName)).toBe('dird');
    const [present, following] = read.eit.map(({ events }) => events[0]);
    expect([present, following]).toMatchObject([
      { eventId: 1, startTime: 0xee71_200000, duration: 0x003000 },
      { eventId: 2, startTime: 0xee71_203000, duration: 0x003000 },
    ]);
    expect(textOf(present.descriptors[0].eventName)).toBe('テストパターン');
    expect(tagged(following.descriptors, 'mhParentalRating')[0].ratings).toEqual([
      { countryCode: 0x4a504e, rating: 12 },
    ]);
    expect(read.tot.map(({ jstTime }) => jstTime - 0xee71_200000)).toEqual([0, 1, 2, 3, 4, 5]);
  });

  it('finds 180p at 59.94 Hz, and Japanese stereo at 48 kHz', () => {
    expect(video.descriptors.slice(0, 2)).toMatchObject([
      { tag: 'streamIdentifier', componentTag: 0 },
      { videoResolution: 1, videoAspectRatio: 3, videoScanFlag: true, videoFrameRate: 8 },
    ]);
    expect(audio.descriptors.slice(0, 2)).toMatchObject([
      { tag: 'streamIdentifier', componentTag: 0x10 },
      { componentType: 3, streamType: 0x11, samplingRate: 7, iso639LanguageCode: 0x6a706e },
    ]);
  });

  it("agrees with ffmpeg on the clip's frames and times", async (context) => {
    requireSystem(context, ['ffmpeg', 'ffprobe']);
    const streams = await probe(hevcClip);
    expectSamePictures(video, streams[0]);
    expect(video.frames.filter(({ index }) => index === 0)).toEqual(
      video.frames.filter(({ isKey }) => isKey),
    );
    expect(largestError([video, audio], streams)).toBeLessThan(1.1);
    expect(await soundOf(loasOf(audio), '-f loas -i IN')).toBe(await soundOf(hevcClip, '-i IN'));
  });

  it('agrees with "dird remux" on frames and times', async (context) => {
    requireSystem(context, ['ffprobe']);
    const streams = await probe((await dird(['remux', '-', '-'], { input: stream })).bytes);
    expectSamePictures(video, streams[0]);
    expect(largestError([video, audio], streams.slice(0, 2))).toBeLessThan(1.1);
  });

  it('agrees on two services, LATM, two sound tracks and time stamps that wrap', async (context) => {
    requireSystem(context, ['ffmpeg', 'ffprobe']);
    const ts = await tool(
      'ffmpeg',
      hevcClip,
      `-i IN -t 2 -map 0:v -map 0:a -map 0:a -map 0:v -c:v copy -c:a aac -ar:a:1 44100 -ac:a:1 1 -metadata:s:a:1 language=eng
      -program program_num=7:st=0:st=1:st=2 -program program_num=8:st=3 -mpegts_flags latm -output_ts_offset 95441.3 -f mpegts -`,
    );
    const { assets, plt } = readOutside(convert(ts));
    const streams = await probe(ts);
    expect(plt[0].packages.map(({ mmtPackageId }) => mmtPackageId[1])).toEqual([7, 8]);
    const [first, stereo, mono, second] = [0xf100, 0xf110, 0xf111, 0xf200].map((id) => assets.get(id));
    expect(streams[0][0].dts < 0).toBe(true);
    expect(streams[0].at(-1).dts > 0).toBe(true);
    expectSamePictures(second, streams[3]);
    // ffprobe gives no time to the later LATM frames of a PES.
    expect(largestError([first], streams.slice(0, 1))).toBeLessThan(1.1);
    expect(mono.frames[0].pts - first.frames[0].pts).toBeCloseTo(streams[2][0].pts - streams[0][0].pts, -0.5);
    expect(mono.frames.at(-1).pts - mono.frames[0].pts).toBeCloseTo(
      ((streams[2].length - 1) * 1024 * 90) / 44.1,
      -0.7,
    );
    expect(loasOf(stereo)).toEqual(Buffer.concat(streams[1].map(({ data }) => data)));
    expect(mono.descriptors[1]).toMatchObject({
      componentType: 1,
      samplingRate: 6,
      iso639LanguageCode: 0x656e67,
    });
  });

  it('has the times of a long group of pictures at a low frame rate, in MPUs that fit their descriptor', async (context) => {
    requireSystem(context, ['ffmpeg', 'ffprobe']);
    const ts = await tool(
      'ffmpeg',
      '',
      `-f lavfi -i testsrc=size=64x64:rate=10 -t 7 -pix_fmt yuv420p -c:v libx265 -preset ultrafast
      -x265-params bframes=4:b-adapt=0:log-level=none -f mpegts -`,
    );
    const long = readOutside(convert(ts)).assets.get(MmtIds.video);
    const streams = await probe(ts);
    expectSamePictures(long, streams[0]);
    expect(long.times.size).toBe(4);
    expect(largestError([long], streams) < 1.1).toBe(true);
  });

  it('reads a looped and padded clip that ffmpeg decodes without a seam', async (context) => {
    requireSystem(context, ['ffmpeg']);
    const looped = clearMmt(hevcClip, { seconds: 6, bitsASecond: 2e6 });
    const { frames } = readOutside(looped).assets.get(MmtIds.video);
    expect((looped.length * 8) / 6e6).toBeCloseTo(2.2, 0);
    expect(
      frames.slice(1).filter(({ dts }, index) => Math.abs(dts - frames[index].dts - 1501.5) > 1.6),
    ).toEqual([]);
    const annexB = Buffer.concat(
      frames.flatMap(({ parts }) => parts.flatMap((part) => [Buffer.of(0, 0, 1), part])),
    );
    const sums = `${await tool('ffmpeg', annexB, '-f hevc -i IN -f framemd5 -')}`.match(/\w{32}$/gm);
    expect(sums.length).toBe(360);
    expect(sums.slice(300, 350)).toEqual(sums.slice(0, 50));
  });
});

it('ffmpeg hears the same dual mono in LATM as in ADTS', async (context) => {
  requireSystem(context, ['ffmpeg']);
  const adts = audioFramesOf([330, 660]);
  const frames = adts.map((frame) => ({ parts: [ADTS.read(frame).element] }));
  expect(await soundOf(loasOf({ frames }), '-f loas -i IN')).toBe(
    await soundOf(Buffer.concat(adts), '-f aac -i IN'),
  );
});
