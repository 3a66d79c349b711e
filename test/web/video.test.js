/** /video/ID with the system's ffmpeg, judged by ffprobe. */
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { Activity } from '../../src/web/server/activity.js';
import { serveConsole } from '../../src/web/server/server.js';
import { TranscoderInput } from '../../src/web/transcode/transcoder-input.js';
import { Ffmpeg } from '../../src/web/transcode/ffmpeg.js';
import { Packetizer } from '../../src/mpegts/mux.js';
import { section } from '../support/broadcast.js';
import { hex, isScrambled, packetsOf, pidOf } from '../support/bytes.js';
import { atEnd } from '../support/clean-up.js';
import { run, until } from '../support/cli.js';
import { clip } from '../support/clip.js';
import { scratch } from '../support/files.js';
import { startPage } from '../support/page.js';
import { requireSystem } from '../support/pcscd.js';
import { watching } from '../support/viewer.js';

const ffmpeg = (line, input) =>
  execFileSync('ffmpeg', `-v error ${line} -`.split(/\s+/), { input, maxBuffer: 1 << 26, stdio: 'pipe' });

function probe(input) {
  const line = '-v quiet -count_packets -show_streams -of json -';
  const { streams } = JSON.parse(execFileSync('ffprobe', line.split(' '), { input }));
  return Object.fromEntries(streams.map((stream) => [stream.codec_type, stream]));
}

/** Service 1024, whose first sound has 400 Hz on the left and 1000 Hz on the right, and whose second has 2000 Hz. */
const broadcast = (picture = 's=160x90:r=30 -c:v mpeg2video', seconds = 1.5) =>
  ffmpeg(`-f lavfi -i aevalsrc=sin(800*PI*t)/2|sin(2000*PI*t)/2:s=48000 -f lavfi -i sine=2000:r=48000
    ${picture && `-f lavfi -i testsrc2=${picture} -g 15 -aspect 16:9 -map 2`} -map 0 -map 1 -c:a aac -aac_coder fast
    -t ${seconds} -output_ts_offset 5000 -mpegts_service_id 1024 -f mpegts`);

/** The server, over a viewer whose one service gives what the test writes. */
async function serve(context, changes = {}) {
  if (context) requireSystem(context, ['ffmpeg', 'ffprobe']);
  const service = { serviceId: 1024, access: 'free', audios: [], ...changes };
  const status = { services: [service], hasEnded: false };
  const outlets = new Set();
  const viewer = {
    seconds: 0,
    status: () => status,
    awaitRating: async () => undefined,
    openService: (_, write) => (outlets.add(write), () => outlets.delete(write)),
  };
  const playback = { state: { seeks: 0 } };
  const started = vi.spyOn(Ffmpeg.prototype, 'start');
  const page = await serveConsole(viewer, new Activity(), 0, undefined, playback);
  atEnd(() => (started.mockRestore(), page.close()));
  const write = (bytes) => outlets.forEach((outlet) => outlet(bytes));
  const ask = (query = '', options) => fetch(`${page.url}video/1024?${query}`, options);
  async function open(query, options) {
    const before = outlets.size;
    const response = ask(query, options);
    await until(() => outlets.size > before);
    return { response, child: started.mock.results.at(-1).value };
  }
  async function transcode(bytes, query) {
    status.hasEnded = false;
    const { response } = await open(query);
    write(bytes);
    status.hasEnded = true;
    return Buffer.from(await (await response).arrayBuffer());
  }
  return { url: page.url, viewer, service, playback, started, outlets, write, ask, open, transcode };
}

const hasExited = (child) => until(() => child.signalCode ?? child.exitCode !== null);

it.for([
  ['MPEG-2', 's=1440x1080:r=30000/1001,setfield=tff -c:v mpeg2video -flags +ilme+ildct', '', 960, 540, 30],
  [
    'each field',
    's=720x480:r=30000/1001,setfield=tff -c:v mpeg2video -flags +ilme+ildct',
    'quality=1080p60',
    854,
    480,
    60,
  ],
  ['H.264', 's=320x180:r=60000/1001 -c:v libx264 -preset superfast', '', 320, 180, 30],
  ['HEVC', 's=320x180:r=30000/1001 -c:v libx265 -preset ultrafast -pix_fmt yuv420p10le', '', 320, 180, 30],
])('transcodes %s, and keeps its time stamps', async ([, picture, query, width, height, frames], context) => {
  const { transcode } = await serve(context);
  const input = broadcast(picture, 1);
  const { video, audio } = probe(await transcode(input, query));
  expect(video).toMatchObject({
    codec_name: 'h264',
    pix_fmt: 'yuv420p',
    field_order: 'progressive',
    width,
    height,
    nb_read_packets: String(frames),
    start_pts: probe(input).video.start_pts,
  });
  expect(video.level).toBeLessThanOrEqual(42);
  expect(audio).toMatchObject({ codec_name: 'aac', channels: 2, sample_rate: '48000' });
  expect(Number(audio.start_time)).toBeCloseTo(Number(video.start_time), 0);
});

it('gives the track and the language that are asked for, of a service without a picture too', async (context) => {
  const { transcode } = await serve(context, { audios: [{ index: 0, isDualMono: true }] });
  const input = broadcast('');
  const pitches = async (query) => {
    const samples = ffmpeg('-i - -ss 0.3 -t 0.5 -f s16le', await transcode(input, query));
    return [0, 2].map((channel) => {
      let crossings = 0;
      for (let at = channel + 4; at < samples.length; at += 4)
        if (samples.readInt16LE(at - 4) < 0 !== samples.readInt16LE(at) < 0) crossings++;
      return Math.round(crossings / 100) * 100;
    });
  };
  expect(await pitches('')).toEqual([400, 400]);
  expect(await pitches('dual=sub')).toEqual([1000, 1000]);
  expect(await pitches('dual=both')).toEqual([400, 1000]);
  expect(await pitches('audio=1&dual=sub')).toEqual([2000, 2000]);
});

it('passes captions as they are, once the picture has begun', async (context) => {
  const { transcode } = await serve(context);
  const packetizer = new Packetizer();
  const pmt = section(2, 1024, hex('E100 F000 02 E100 F000 0F E101 F000 06 E200 F008 520130 FD0300083D'));
  const [caption] = packetizer.packetizePes({
    pid: 0x200,
    streamId: 0xbd,
    pts: 270_000,
    data: Buffer.from('a caption'),
  });
  const packets = packetsOf(clip).flatMap((packet) =>
    pidOf(packet) === 0x1000 ? packetizer.packetize(0x1000, pmt) : [packet],
  );
  const output = await transcode(Buffer.concat(packets.toSpliced(5, 0, caption)));
  expect(probe(output).subtitle).toMatchObject({ codec_name: 'arib_caption', id: '0x130' });
  const at = output.indexOf(caption.subarray(4)) - 4;
  expect(pidOf(output.subarray(at))).toBe(0x130);
  expect(probe(output.subarray(0, at)).video.width).toBeGreaterThan(0);
});

it('lasts through a pause, and ends with its viewer, a seek, a refusal or a lock', async (context) => {
  const { open, write, service, playback, outlets } = await serve(context);
  const leaving = new AbortController();
  for (const [end, options] of [
    [() => leaving.abort(), { signal: leaving.signal }],
    [() => playback.state.seeks++],
    [() => (service.access = 'offer')],
    [() => (service.isLocked = true)],
  ]) {
    service.access = 'free';
    const { response, child } = await open('', options);
    write(clip);
    const body = (await response).arrayBuffer().catch(() => undefined);
    await delay(300);
    expect(child.exitCode).toBe(null);
    expect(child.signalCode).toBe(null);
    end();
    await Promise.all([body, hasExited(child)]);
    expect(outlets.size).toBe(0);
  }
});

it('runs four at most, none for HEAD, and gives up on one that lags, fails or shows nothing', async (context) => {
  const { ask, open, write, viewer, started } = await serve(context);
  expect((await ask('', { method: 'HEAD' })).status).toBe(200);
  expect(started).not.toHaveBeenCalled();
  const four = [await open(), await open(), await open(), await open()];
  expect((await ask()).status).toBe(503);
  four[0].child.kill('SIGKILL');
  expect((await four[0].response).status).toBe(502);
  viewer.seconds = 21;
  for (const { response } of four.slice(1)) expect((await response).status).toBe(504);
  const { response } = await open();
  write(clip);
  const picture = Buffer.concat(Array(1000).fill(Buffer.concat([hex('47010010'), Buffer.alloc(184)])));
  for (let sent = 0; sent < 12 << 20; sent += picture.length) write(picture);
  expect((await (await response).json()).message).toBe('ffmpeg cannot keep up. Choose a lower quality.');
});

it.skipIf(process.platform === 'win32').each([
  [undefined, /^The picture needs ffmpeg\. Install it with "sudo apt install ffmpeg"/],
  ['echo " V..... libopenh264 "', /needs an ffmpeg with libx264.*Install it/],
])('says how to get ffmpeg where it is %s', async (script, message) => {
  const path = scratch();
  if (script) writeFileSync(path('ffmpeg'), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  vi.stubEnv('PATH', path(''));
  atEnd(() => vi.unstubAllEnvs());
  const { ask, url } = await serve();
  const response = await ask();
  expect(response.status).toBe(501);
  expect((await response.json()).message).toEqual(expect.stringMatching(message));
  expect((await (await fetch(`${url}api/status`)).json()).video.hasFfmpeg).toBe(false);
  expect((await fetch(`${url}stream/1024`, { method: 'HEAD' })).status).toBe(200);
});

it('leaves no ffmpeg behind when dird is killed', async (context) => {
  requireSystem(context, ['ffmpeg'], process.platform === 'linux' ? [] : ['/proc']);
  const { url, child, status } = await startPage(['demo', '--watch']);
  await until(async () => (await status()).services.length > 0);
  expect((await fetch(`${url}video/101`)).status).toBe(200);
  const [pid] = readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, 'utf8').split(' ');
  const commandLine = async () => (await run('cat', [`/proc/${pid}/cmdline`])).stdout;
  expect(await commandLine()).toContain('libx264');
  child.kill('SIGKILL');
  await until(async () => (await commandLine()) === '');
});

it('has ffprobe fail, and not hang, on a refused service and on an ended input', async (context) => {
  requireSystem(context, ['ffprobe']);
  const { viewer } = await watching();
  const page = await serveConsole(viewer, new Activity(), 0);
  atEnd(() => page.close());
  const failure = (text) => ({ code: 1, stderr: expect.stringContaining(text) });
  expect(await run('ffprobe', [`${page.url}stream/103`])).toMatchObject(failure('no contract'));
  await viewer.end();
  expect(await run('ffprobe', [`${page.url}stream/101`])).toMatchObject(failure('The input has ended'));
});

it('feeds ffmpeg from a sequence header on, whatever the packet size, until the clock jumps', () => {
  const late = packetsOf(clip).slice(40);
  const { media } = new TranscoderInput(1024, 0x110).feed(Buffer.concat(late));
  expect(packetsOf(media).slice(0, 3).map(pidOf)).toEqual([0, 0x1f0, 0x100]);
  expect(packetsOf(media)[2].includes(hex('000001B3'))).toBe(true);
  const input = new TranscoderInput(1024, 0x110);
  const stamped = Buffer.concat(late.flatMap((packet) => [hex('47000000'), packet]));
  expect(input.feed(stamped).media.equals(media)).toBe(true);
  expect(input.isBroken).toBe(false);
  input.feed(clip);
  expect(input.isBroken).toBe(true);
});

it('feeds ffmpeg only clear packets of its own PIDs, however the stream is damaged', () => {
  const damage = fc.array(fc.tuple(fc.nat(299), fc.integer({ min: 1, max: 24 }), fc.nat(255)), {
    maxLength: 200,
    size: 'max',
  });
  fc.assert(
    fc.property(damage, (changes) => {
      const bytes = Buffer.from(clip.subarray(0, 300 * 188));
      for (const [packet, at, value] of changes) bytes[packet * 188 + at] = value;
      const packets = packetsOf(new TranscoderInput(1024, 0x110).feed(bytes).media);
      expect(
        packets.filter((packet) => isScrambled(packet) || ![0, 0x1f0, 0x100, 0x110].includes(pidOf(packet))),
      ).toEqual([]);
    }),
    { seed: 1, numRuns: 50 },
  );
});
