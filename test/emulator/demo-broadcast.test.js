import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { ARIBB24JapaneseJIS8Tokenizer, demuxMPEGTS } from 'aribb24.js';
import { expect, it } from 'vitest';
import { demoBroadcast } from '../../card-emulator/demo/broadcast.js';
import { captionManagement } from '../../src/codecs/captions.js';
import { presentFollowing, schedule } from '../../card-emulator/demo/eit.js';
import { PLAN, SERVICES } from '../../card-emulator/demo/services.js';
import { dayNumber } from '../../src/util/broadcast-time.js';
import { hex } from '../support/bytes.js';
import { dird } from '../support/cli.js';
import { scratch } from '../support/files.js';
import { requireSystem } from '../support/pcscd.js';

const broadcast = demoBroadcast({ ...PLAN, services: [{ clear: true }] });
/** Six seconds, in which every picture and sound starts over. */
const PICTURES = Array.from({ length: 90 }, () => broadcast.next().value);

function saved() {
  const path = scratch()('demo.ts');
  writeFileSync(path, Buffer.concat(PICTURES));
  return path;
}

async function captionsIn(pictures) {
  const groups = demuxMPEGTS(new Blob(pictures).stream(), { serviceId: 101 });
  const lines = [];
  let language;
  for await (const { pts, data } of groups) {
    if (data.tag === 'CaptionManagement') language = data.languages[0].iso_639_language_code;
    else if (language) {
      const tokens = new ARIBB24JapaneseJIS8Tokenizer().tokenize(data);
      lines.push({ pts, language, text: tokens.map(({ character }) => character ?? '').join('') });
    }
  }
  return lines;
}

it('has captions that aribb24.js reads, a new line every two seconds', async () => {
  const lines = (await captionsIn(PICTURES)).filter(({ text }, at, all) => text !== all[at - 1]?.text);
  expect(lines.map(({ pts, language, text }) => [pts.toFixed(1), language, text])).toEqual([
    ['0.1', 'jpn', 'こんばんは。字幕放送の試験です。'],
    ['2.1', 'jpn', '海は穏やかで、波は低いでしょう。'],
    ['4.1', 'jpn', 'あすは全国的に晴れる見込みです。'],
  ]);
});

it('has a caption within a second of any tune-in', async () => {
  for (let from = 0; from < 10; from++)
    expect(await captionsIn(PICTURES.slice(from, from + 15))).not.toEqual([]);
});

it('ends a data group with the CRC that Python gives as binascii.crc_hqx', () => {
  expect(captionManagement()).toEqual(hex('80FFF0 000000000A 3F011A6A706E80000000 B078'));
});

it('shows ffmpeg a colour on each service and a pitch on each channel, without an error', (context) => {
  requireSystem(context, ['ffmpeg', 'ffprobe']);
  const input = ['-v', 'error', '-i', saved()];
  const { programs } = JSON.parse(execFileSync('ffprobe', [...input, '-show_programs', '-of', 'json']));
  expect(programs.map(({ streams }) => streams.map((stream) => stream.codec_name).join())).toEqual([
    'mpeg2video,aac,aac,arib_caption',
    ...Array(3).fill('mpeg2video,aac'),
  ]);
  const decode = (options) => execFileSync('ffmpeg', ['-xerror', ...input, ...options.split(' '), '-']);

  const dots = [101, 102, 103, 104].map((id) => `[0:p:${id}:v]crop=2:2[${id}];`).join('');
  const pixels = decode(`-filter_complex ${dots}[101][102][103][104]vstack=4 -pix_fmt rgb24 -f rawvideo`);
  expect(pixels).toHaveLength(PICTURES.length * 48);
  const brightOf = (at) => [...'rgb'].filter((_, colour) => pixels[at + colour] > 142).join('');
  expect([0, 12, 24, 36].map(brightOf)).toEqual(['b', 'rb', 'g', 'r']);

  const pitchesOf = (track) => {
    const sound = decode(`-map 0:p:${track} -t 3 -f s16le`);
    const isLow = (sample, channel) => sound.readInt16LE(4 * sample + 2 * channel) < 0;
    // The second from 1 s on has the join of the loop in it.
    const second = Array.from({ length: 48_000 }, (_, sample) => 48_000 + sample);
    const rises = (channel) => second.filter((at) => isLow(at, channel) && !isLow(at + 1, channel)).length;
    return [0, 1].map((channel) => Math.round(rises(channel) / 10) * 10);
  };
  expect(['101:a:0', '101:a:1', '102:a:0'].map(pitchesOf)).toEqual([
    [440, 440],
    [880, 880],
    [330, 660],
  ]);
});

it('loses no packet where the clips start over', async () => {
  expect(await dird(['check', saved()])).toMatchObject({ code: 0 });
});

it('gives a guide without gaps to the end of the next day', async () => {
  const guide = JSON.parse((await dird(['guide', '--json', saved()])).stdout);
  for (const id of [101, 102, 103, 104]) {
    const later = guide.filter(({ serviceId, eventId }) => serviceId === id && eventId > 2);
    const ends = later.map(({ startAt, duration }) => startAt + duration);
    expect(later.map(({ startAt }) => startAt)).toEqual([
      Date.parse('2026-04-01T22:00+09:00'),
      ...ends.slice(0, -1),
    ]);
    expect(ends.at(-1)).toBeGreaterThanOrEqual(Date.parse('2026-04-03T00:00+09:00'));
  }
  expect(guide.find(({ serviceId, eventId }) => serviceId === 102 && eventId === 4)).toMatchObject({
    name: 'Northern Line / 北の捜査線',
    genres: [{ lv1: 3, lv2: 1 }],
    audios: [{ componentType: 2, langs: ['jpn', 'eng'] }],
    extended: { 番組内容: '雪の町で消えた時計職人を捜す。' },
  });
});

it('counts segments from each midnight, and moves present and following along the schedule', () => {
  const firstEventOf = (section) => (section.length > 18 ? section.readUInt16BE(14) : null);
  const segments = (day) =>
    schedule(SERVICES[0], dayNumber(day))
      .filter(([tableId]) => tableId === 0x50)
      .map((section) => [section[6], section[7], section[12], firstEventOf(section)]);
  expect(segments('2026-04-01').slice(5, 9)).toEqual([
    [40, 120, 40, null],
    [48, 120, 48, 1],
    [56, 120, 56, 2],
    [64, 120, 64, 6],
  ]);
  expect(segments('2026-04-02')[0]).toEqual([0, 56, 0, 6]);
  const onAt = (seconds) => presentFollowing(SERVICES[0], seconds).map(firstEventOf);
  expect([119, 120, 3720].map(onAt)).toEqual([
    [1, 2],
    [2, 3],
    [3, 4],
  ]);
});
