/** The picture in Debian's Chromium, through the system's ffmpeg. SCREENSHOTS=FOLDER keeps a picture of each screen. */
/* global document */
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { chromium } from 'playwright-core';
import { expect, it } from 'vitest';
import { demoBroadcast } from '../../card-emulator/demo/broadcast.js';
import { PLAN } from '../../card-emulator/demo/services.js';
import { atEnd } from '../support/clean-up.js';
import { scratch } from '../support/files.js';
import { startPage } from '../support/page.js';
import { requireSystem } from '../support/pcscd.js';

const LIMIT_MS = 120_000;
const eventually = (read) => expect.poll(read, { timeout: 30_000, interval: 150 });

/** Runs in the page. `pixels` is the frame at 8 by 8, as the element holds it whether shown or not. */
function inspect(video) {
  const context = Object.assign(document.createElement('canvas'), { width: 8, height: 8 }).getContext('2d');
  context.drawImage(video, 0, 0, 8, 8);
  return {
    frames: video.getVideoPlaybackQuality().totalVideoFrames,
    pixels: [...context.getImageData(0, 0, 8, 8).data],
    isShown: video.checkVisibility({ visibilityProperty: true }),
    hasSource: video.hasAttribute('src'),
    isMuted: video.muted,
    isPaused: video.paused,
    volume: video.volume,
  };
}

async function open(context, { args = ['demo', '--watch'], env, locale = 'en-GB', width = 1320 } = {}) {
  requireSystem(context, ['chromium', 'ffmpeg']);
  const browser = await chromium.launch({
    executablePath: execFileSync('which', ['chromium']).toString().trim(),
  });
  atEnd(() => browser.close());
  const server = await startPage(args, { env });
  const page = await browser.newPage({ locale, viewport: { width, height: 840 } });
  const problems = [];
  const requests = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (line) => /Content Security Policy/.test(line.text()) && problems.push(line.text()));
  page.on('request', (request) => requests.push(request.url().replace(/^blob:/, '')));
  await page.goto(server.url);
  const tv = page.locator('.tv');
  const video = () => tv.locator('video').evaluate(inspect);
  const asked = (part) => requests.filter((url) => url.includes(part)).length;
  return {
    server,
    page,
    tv,
    video,
    asked,
    press: (name, within = tv) => within.getByRole('button', { name }).press('Enter'),
    sees: (text) => tv.getByText(text).first().waitFor(),
    async post(action, body) {
      const token = await page.locator('meta[name=dird-token]').getAttribute('content');
      const headers = {
        origin: new URL(server.url).origin,
        'x-dird-token': token,
        'content-type': 'application/json',
      };
      const response = await fetch(`${server.url}api/${action}`, {
        method: 'POST',
        headers,
        body: JSON.stringify(body),
      });
      expect(response.status).toBe(200);
    },
    /** Waits until `path` has been asked for and its frames advance, and gives one of them. */
    async plays(path) {
      await eventually(() => asked(path)).toBeGreaterThan(0);
      await eventually(video).toMatchObject({ isShown: true });
      const { frames } = await video();
      await eventually(async () => (await video()).frames).toBeGreaterThan(frames + 5);
      return (await video()).pixels;
    },
    async isDark() {
      expect(await video()).toMatchObject({ isShown: false, hasSource: false, pixels: Array(256).fill(0) });
    },
    shoot: (name) =>
      process.env.SCREENSHOTS && page.screenshot({ path: `${process.env.SCREENSHOTS}/tv-${name}.png` }),
    finish() {
      expect(problems).toEqual([]);
      expect(requests.filter((url) => !url.startsWith(server.url))).toEqual([]);
    },
  };
}

const distance = (one, other) =>
  one.reduce((sum, value, index) => sum + Math.abs(value - other[index]), 0) / one.length;
const hasInk = (canvas) =>
  canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean);

it(
  'plays, switches, draws captions, and shows only what the card and the parents allow',
  async (context) => {
    const { server, page, tv, video, asked, press, sees, post, plays, isDark, shoot, finish } =
      await open(context);
    let loads = 0;
    page.on('load', () => loads++);
    await post('select', { serviceId: 104 });
    await sees('Preview');
    await plays('/video/104');
    // Another player uses the preview up while the page goes on with other services.
    const other = await fetch(`${server.url}stream/104`);
    other.body.pipeTo(new WritableStream()).catch(() => undefined);
    await page.keyboard.press('f');
    await page.locator('.tv:fullscreen .tv-preview').waitFor();
    await shoot('preview');
    await page.keyboard.press('f');
    await page.locator('.tv:fullscreen').waitFor({ state: 'detached' });
    await post('select', { serviceId: 101 });
    await sees('101 Open One');
    const first = await plays('/video/101');
    expect(await video()).toMatchObject({ isMuted: true });
    const captions = tv.locator('.tv-captions canvas');
    await eventually(() => captions.evaluate(hasInk)).toBe(true);
    await shoot('captions');
    for (const key of ['c', 'm', '-', 'a']) await page.keyboard.press(key);
    await captions.waitFor({ state: 'hidden' });
    await plays('/video/101?audio=1');
    expect(await video()).toMatchObject({ isMuted: false, volume: 0.9 });

    await post('select', { serviceId: 103 });
    await sees('This card has no contract for it.');
    await isDark();
    await shoot('refused');
    await press('Watch Open One instead');
    await plays('/video/101');

    await post('password', { next: '2468' });
    await post('limits', { limits: { age: 12, programmePrice: null, monthPrice: null }, password: '2468' });
    await post('select', { serviceId: 102 });
    await sees('This programme is for ages 15 and over.');
    await isDark();
    await tv.getByLabel('Parental password').pressSequentially('mmm1\n');
    await sees('The password is wrong.');
    await shoot('locked');
    expect(await video()).toMatchObject({ isMuted: false });
    expect(asked('/video/102') + asked('/video/103')).toBe(0);
    await tv.getByLabel('Parental password').pressSequentially('2468\n');
    expect(distance(first, await plays('/video/102'))).toBeGreaterThan(10);
    await tv.getByLabel('Audio language').selectOption('sub');
    await plays('/video/102?dual=sub');
    await post('emulator', { isPulled: true, fault: 'none' });
    await sees('There is no card.');
    await isDark();
    await shoot('no-card');
    await post('emulator', { isPulled: false, fault: 'none' });

    await post('select', { serviceId: 104 });
    await page.keyboard.press('f');
    await sees('Pay-per-view programme');
    await isDark();
    await shoot('offer');
    await press('Buy for ¥500…');
    await press('Buy ¥500', page.getByRole('dialog'));
    await plays('/video/104');
    expect(loads).toBe(0);
    finish();
  },
  LIMIT_MS,
);

it(
  'pauses and seeks a recording, outlasts errors and remembers choices, on a Japanese phone',
  async (context) => {
    const path = scratch();
    const broadcast = demoBroadcast(PLAN);
    writeFileSync(path('in.ts'), Buffer.concat(Array.from({ length: 900 }, () => broadcast.next().value)));
    const args = ['watch', path('in.ts'), '--card', 'emulator', '--state', path('state.json')];
    const { server, page, tv, video, asked, press, plays, shoot, finish } = await open(context, {
      args,
      locale: 'ja-JP',
      width: 375,
    });
    await plays('/video/101');
    await press('一時停止');
    await eventually(video).toMatchObject({ isPaused: true, isShown: true });
    await shoot('phone');
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
    await press('再生');
    await plays('/video/101');
    const before = asked('/video/101');
    await tv.getByLabel('再生位置').fill('30');
    await eventually(() => asked('/video/101')).toBeGreaterThan(before);
    await plays('/video/101');
    expect((await server.status()).playback.seconds).toBeGreaterThan(28);
    await tv.getByLabel('再生位置').fill('58');
    await tv.getByText('再生が終わりました').waitFor();
    await page.route(
      '**/video/*',
      (route) => route.fulfill({ status: 502, json: { code: 'failed', message: '' } }),
      { times: 3 },
    );
    await press('最初から再生');
    await tv.getByText('映像を再生できませんでした').waitFor();
    await plays('/video/101');
    await press('字幕');
    await press('消音を解除');
    await page.reload();
    await tv.getByRole('button', { name: '字幕', pressed: false }).waitFor();
    expect(await video()).toMatchObject({ isMuted: true });
    finish();
  },
  LIMIT_MS,
);

it(
  'says how to get ffmpeg where there is none, under the standard’s warnings',
  async (context) => {
    const { server, page, tv, asked, sees, isDark, shoot, finish } = await open(context, {
      env: { PATH: '/nonexistent' },
      width: 375,
    });
    await sees('sudo apt install ffmpeg');
    await isDark();
    await shoot('no-ffmpeg');
    // The demo tells of no emergency and of no time left in a preview, so the status is given them.
    const text = '<b id="x">bold</b>';
    const status = await server.status();
    const json = {
      ...status,
      services: status.services.map((service) => ({ ...service, access: 'preview', previewSecondsLeft: 75 })),
      notices: [{ kind: 'tsunami', detail: text }],
      message: { text, mayErase: false, place: { horizontal: 'right', vertical: 'top' } },
    };
    await page.route('**/api/status', (route) => route.fulfill({ json }));
    await tv.getByRole('alert').getByText(`Emergency warning broadcast: tsunami ${text}`).waitFor();
    await sees('1:15 left');
    const message = await tv.getByRole('region', { name: 'Message' }).getByText(text).boundingBox();
    expect(message.x).toBeGreaterThan(375 / 2);
    expect(message.y).toBeLessThan((await tv.locator('.tv-screen').boundingBox()).y);
    expect(await page.locator('#x').count()).toBe(0);
    await shoot('emergency');
    expect(asked('/video/')).toBe(0);
    finish();
  },
  LIMIT_MS,
);
