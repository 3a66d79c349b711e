/** The page in Chromium, beside dird and ffmpeg, on a broadcast as heavy as a real one. */
import { spawnSync } from 'node:child_process';
import { createReadStream, createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { setTimeout as delay } from 'node:timers/promises';
import { chromium } from 'playwright-core';
import { createHeadendStream } from '../../dist/card-emulator/index.js';
import { atEnd } from '../support/clean-up.js';
import { run, until } from '../support/cli.js';
import { startPage } from '../support/page.js';
import { cpuSeconds, median } from './measure.js';

const WATCH_SECONDS = 10;
const SWITCHES = 5;
/** Eight whole groups of pictures, which are then repeated. */
const CLIP_SECONDS = 4.004;

async function ffmpeg(line, output) {
  const { code, stderr } = await run('ffmpeg', ['-v', 'error', ...line, '-f', 'mpegts', output]);
  if (code !== 0) throw new Error(`ffmpeg failed: ${stderr}`);
}

/** Two services of 12 Mbit/s each. The noise makes the encoder spend them all. */
async function writeTelevision(path) {
  await ffmpeg(
    `-f lavfi -i testsrc2=s=1440x1080:r=30000/1001,noise=alls=12:allf=t,setfield=tff -t ${CLIP_SECONDS}
     -c:v mpeg2video -flags +ilme+ildct -g 15 -bf 2 -b:v 12M -maxrate 12M -bufsize 9M -aspect 16:9`.split(
      /\s+/,
    ),
    path('picture.ts'),
  );
  await ffmpeg(
    [
      ...['-stream_loop', '-1', '-i', path('picture.ts')],
      ...`-f lavfi -i sine=r=48000 -t 60 -map 0:v -map 1:a -map 0:v -map 1:a -c:v copy -c:a aac -ac 2 -aac_coder fast
        -program program_num=101:st=0:st=1 -program program_num=102:st=2:st=3`.split(/\s+/),
    ],
    path('clear.ts'),
  );
  await pipeline(createReadStream(path('clear.ts')), createHeadendStream(), createWriteStream(path('tv.ts')));
  return path('tv.ts');
}

/** Runs in the page. Notes when each source that a video is given shows its first frame. */
function noteFirstFrames() {
  globalThis.firstFrames = [];
  globalThis.addEventListener(
    'loadstart',
    ({ target }) => {
      target.cancelVideoFrameCallback(target.awaitedFrame ?? 0);
      target.awaitedFrame = target.requestVideoFrameCallback(() => globalThis.firstFrames.push(Date.now()));
    },
    true,
  );
}

/** Seconds from `act` to the first frame of a new source. */
async function timeToPicture(page, act) {
  const started = Date.now();
  await act();
  const shown = await page.waitForFunction(
    (since) => globalThis.firstFrames.find((time) => time > since),
    started,
    { polling: 100 },
  );
  return ((await shown.jsonValue()) - started) / 1000;
}

const countFrames = (page) =>
  page.locator('video').evaluate((video) => {
    const { totalVideoFrames, droppedVideoFrames } = video.getVideoPlaybackQuality();
    const size = `${video.videoWidth}×${video.videoHeight}`;
    return { total: totalVideoFrames, dropped: droppedVideoFrames, time: performance.now() / 1000, size };
  });

const select = (page, serviceId) =>
  page.evaluate(async (id) => {
    const token = globalThis.document.querySelector('meta[name=dird-token]').content;
    const body = JSON.stringify({ serviceId: id });
    await fetch('/api/select', { method: 'POST', headers: { 'x-dird-token': token }, body });
  }, serviceId);

export async function benchTelevision({ path }) {
  const [executablePath, encoder] = ['chromium', 'ffmpeg'].map((name) =>
    spawnSync('which', [name]).stdout?.toString().trim(),
  );
  if (!executablePath || !encoder) return 'Television: skipped, since it needs chromium and ffmpeg';
  const file = await writeTelevision(path);
  const browser = await chromium.launch({ executablePath });
  atEnd(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1320, height: 840 } });
  await page.addInitScript(noteFirstFrames);
  const server = await startPage(['watch', file, '--card', 'emulator', '--state', path('television.json')]);
  await until(async () => (await server.status()).services.length === 2);

  const first = await timeToPicture(page, () => page.goto(server.url));
  await delay(2000);
  const before = await countFrames(page);
  const cpuBefore = cpuSeconds(server.child.pid);
  await delay(WATCH_SECONDS * 1000);
  const after = await countFrames(page);
  const cpuAfter = cpuSeconds(server.child.pid);
  const seconds = after.time - before.time;
  const dropped = after.dropped - before.dropped;
  const switches = [];
  for (let count = 0; count < SWITCHES; count++) {
    switches.push(await timeToPicture(page, () => select(page, count % 2 === 0 ? 102 : 101)));
    // Each falls at another place in the group of pictures.
    await delay(500 + count * 100);
  }
  await browser.close();
  server.child.kill('SIGKILL');
  return [
    `Television, 1440×1080 interlaced at 12 Mbit/s, shown at ${after.size}:`,
    `  first picture after ${first.toFixed(2)} s (target 3)`,
    `  ${((after.total - before.total - dropped) / seconds).toFixed(2)} frames a second (target 29.97, give or take a frame in ${WATCH_SECONDS} s), ${dropped} dropped`,
    `  a switch takes ${median(switches).toFixed(2)} s, and at most ${Math.max(...switches).toFixed(2)} s (target 2)`,
    `  dird and ffmpeg use ${(((cpuAfter - cpuBefore) / seconds) * 100).toFixed(0)}% of a core`,
  ].join('\n');
}
