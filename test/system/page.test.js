/** The page in Debian's Chromium. SCREENSHOTS=FOLDER keeps a picture of the end of each flow. */
import { execFileSync } from 'node:child_process';
import { chromium } from 'playwright-core';
import { expect, it } from 'vitest';
import { demoBroadcast } from '../../card-emulator/demo/broadcast.js';
import { PLAN } from '../../card-emulator/demo/services.js';
import { atEnd } from '../support/clean-up.js';
import { scratch } from '../support/files.js';
import { startPage } from '../support/page.js';
import { requireSystem } from '../support/pcscd.js';

async function open(context, { args = ['demo', '--watch'], locale = 'en-GB', width = 1320 } = {}) {
  requireSystem(context, ['chromium']);
  const server = await startPage(args);
  const browser = await chromium.launch({
    executablePath: execFileSync('which', ['chromium']).toString().trim(),
  });
  const page = await browser.newPage({ locale, viewport: { width, height: 840 } });
  const problems = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on(
    'request',
    (request) =>
      request
        .url()
        .replace(/^blob:/, '')
        .startsWith(server.url) || problems.push(request.url()),
  );
  atEnd(() => browser.close());
  await page.goto(server.url);
  return {
    server,
    page,
    service: (name) => page.getByRole('region', { name: 'Services' }).getByRole('button', { name }),
    go: (name) => page.getByRole('navigation').getByRole('link', { name }).press('Enter'),
    press: (name, within = page) => within.getByRole('button', { name }).press('Enter'),
    sees: (text, within = page) => within.getByText(text).first().waitFor(),
    async finish() {
      if (process.env.SCREENSHOTS)
        await page.screenshot({ path: `${process.env.SCREENSHOTS}/${context.task.name}.png` });
      expect(problems).toEqual([]);
    },
  };
}

it('buys by keyboard, and only after a confirmation', async (context) => {
  const { server, page, service, go, press, sees, finish } = await open(context);
  await service('Cinema Box').press('Enter');
  await press(/Buy for/);
  await page.getByRole('dialog').waitFor();
  await page.keyboard.press('Enter');
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  expect((await server.status()).purchases).toEqual([]);
  await press(/Buy for/);
  await page.getByRole('radio', { name: /Watch only/ }).press('ArrowDown');
  await press('Buy ¥700', page.getByRole('dialog'));
  await sees('Bought', service('Cinema Box'));
  await page.getByRole('button', { name: 'Reserve…' }).first().press('Enter');
  await press('Reserve ¥300');
  await sees('Reserved', page.getByRole('region', { name: 'Coming up' }));
  await go('Purchases');
  await sees('This month ¥700');
  expect(await server.status()).toMatchObject({
    purchases: [{ price: 700, recording: true }],
    reservations: [{ eventId: 2 }],
  });
  await finish();
});

it('shows messages in Japanese, and broadcast text as text', async (context) => {
  const args = ['watch', '-', '--card', 'emulator', '--state', scratch()('state.json')];
  const { server, page, go, press, sees, finish } = await open(context, { args, locale: 'ja-JP' });
  const text = '<b id="x">bold</b>';
  const broadcast = demoBroadcast({
    ...PLAN,
    messages: [
      { kind: 'automatic', preset: 1, text },
      { kind: 'mail', text: `お知らせ\n${text}` },
    ],
  });
  const feed = setInterval(() => server.child.stdin.write(broadcast.next().value), 67);
  server.child.stdin.on('error', () => undefined);
  atEnd(() => clearInterval(feed));
  await sees(`課金されません。${text}`);
  await press('消去');
  await page.getByText('課金されません。').waitFor({ state: 'detached' });
  await go(/メール/);
  await page.locator('summary').press('Enter');
  await page.getByText('未読').waitFor({ state: 'detached' });
  await sees(text);
  expect(await page.locator('#x').count()).toBe(0);
  await finish();
});

it('locks a programme until the password is given', async (context) => {
  const { server, page, service, go, press, sees, finish } = await open(context);
  const type = async (password) => {
    await page.getByRole('dialog').waitFor();
    await page.keyboard.type(`${password}\n`);
  };
  const unlock = (password) =>
    page.getByRole('textbox', { name: 'Password' }).pressSequentially(`${password}\n`);
  const stream = async () =>
    (await fetch(`${server.url}stream/102`, { signal: AbortSignal.timeout(5000) })).status;
  await go('Settings');
  for (const label of ['New password', 'Once more']) await page.getByLabel(label).fill('2468');
  await press('Set the password');
  await page.getByLabel(/Parental level/).fill('12');
  await press('Save the limits');
  await type('2468');
  await sees('Saved.');
  await go('Watch');
  await service('Drama Plus').press('Enter');
  await unlock('1111');
  await sees('The password is wrong.');
  expect(await stream()).toBe(403);
  await unlock('2468');
  await sees('Subscribed', service('Drama Plus'));
  expect(await stream()).toBe(200);
  await finish();
});

it('says when the card is pulled, and goes on when it is back', async (context) => {
  const { service, go, press, sees, finish } = await open(context);
  await go('Card');
  await press('Pull the card');
  await sees('There is no card.');
  await go('Watch');
  await sees('No card', service('Drama Plus'));
  await sees('Free', service('Open One'));
  await go('Card');
  await press('Insert the card');
  await go('Watch');
  await sees('Subscribed', service('Drama Plus'));
  await finish();
});

it('reserves and cancels in the guide, by keyboard', async (context) => {
  const { server, page, go, press, sees, finish } = await open(context);
  const column = (name) => page.getByRole('group', { name }).getByRole('button');
  await go('Guide');
  const [present, next] = await Promise.all(
    [0, 1].map((index) => column('Open One').nth(index).boundingBox()),
  );
  expect(next.y).toBeCloseTo(present.y + present.height, 0);
  await column('Open One').first().focus();
  for (const key of ['ArrowRight', 'ArrowDown', 'Enter']) await page.keyboard.press(key);
  await press('Reserve…');
  await press(/^Reserve$/);
  await sees('Reserved', page.getByRole('group', { name: 'Drama Plus' }));
  expect((await server.status()).reservations).toMatchObject([{ serviceId: 102, eventId: 2 }]);
  await page.keyboard.press('Enter');
  await press('Cancel the reservation');
  await sees('The reservation is cancelled.');
  expect((await server.status()).reservations).toEqual([]);
  await finish();
});

it('fits every tab into 375 px, and leaves no English in Japanese', async (context) => {
  const { server, page, go, press, sees, finish } = await open(context, { locale: 'ja-JP', width: 375 });
  await sees('契約済み');
  await press('消去');
  await page.getByText('課金されません。').waitFor({ state: 'detached' });
  const check = async (tab) => {
    const { text, width, height } = await page.locator('html').evaluate((html) => ({
      text: html.innerText,
      width: html.scrollWidth,
      height: html.scrollHeight,
    }));
    // Asked for after the page was read, since the schedule is still coming in.
    const guide = await (await fetch(`${server.url}api/guide`)).json();
    const broadcast = guide.flatMap(({ name, programmes }) => [
      name,
      ...programmes.flatMap(({ title, text }) => [title, text]),
    ]);
    const { mail, services } = await server.status();
    const tracks = services.flatMap(({ audios }) => audios.map((audio) => audio.text));
    const own = [...broadcast, ...tracks, ...mail.flatMap((letter) => letter.text.split('\n'))]
      .sort((a, b) => b.length - a.length)
      .reduce((rest, words) => rest.replaceAll(words, ''), text);
    expect(own.replace(/http\S+|dird|mpv|English|ffmpeg/g, '').match(/[a-z]{3,}/g), tab).toBeNull();
    expect(width, tab).toBe(375);
    expect(height, tab).toBeLessThan(2000);
  };
  for (const tab of await page.getByRole('navigation').getByRole('link').all()) {
    await tab.click();
    await tab.and(page.locator('[aria-current]')).waitFor();
    await page.getByText('接続しています').waitFor({ state: 'detached' });
    await check(await tab.innerText());
  }
  await go('カード');
  await sees('D001 (メーカー D, バージョン 1)');
  await press('メモリ異常');
  await sees('カードのメモリーに異常があります。');
  await check('a faulty card');
  await finish();
});
