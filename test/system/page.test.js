/** The page in Debian's Chromium. SCREENSHOTS=FOLDER keeps a picture of the end of each flow. */
import { execFileSync } from 'node:child_process';
import { chromium } from 'playwright-core';
import { expect, it } from 'vitest';
import { demoBroadcast } from '../../card-emulator/scenario/broadcast.js';
import { PLAN } from '../../card-emulator/scenario/line-up.js';
import { atEnd } from '../support/clean-up.js';
import { scratch } from '../support/files.js';
import { startPage } from '../support/page.js';
import { requireSystem } from '../support/pcscd.js';

async function open(context, { args = ['demo', '--watch'], locale = 'en-GB' } = {}) {
  requireSystem(context, ['chromium']);
  const server = await startPage(args);
  const browser = await chromium.launch({
    executablePath: execFileSync('which', ['chromium']).toString().trim(),
  });
  const page = await browser.newPage({ locale, viewport: { width: 1320, height: 840 } });
  const problems = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('request', (request) => request.url().startsWith(server.url) || problems.push(request.url()));
  atEnd(() => browser.close());
  await page.goto(server.url);
  return {
    server,
    page,
    service: (name) => page.getByRole('article', { name }),
    go: (name) => page.getByRole('link', { name }).press('Enter'),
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
  await press(/Buy…/, service('Cinema Box'));
  await page.getByRole('dialog').waitFor();
  await page.keyboard.press('Enter');
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  expect((await server.status()).purchases).toEqual([]);
  await press(/Buy…/, service('Cinema Box'));
  await page.getByRole('radio', { name: /Watch only/ }).press('ArrowDown');
  await press('Buy ¥700');
  await sees('Bought', service('Cinema Box'));
  await press('Reserve…', service('Cinema Box'));
  await press('Reserve ¥300');
  await sees('Reserved', service('Cinema Box'));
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
  await page.getByRole('region', { name: 'メッセージ' }).waitFor({ state: 'detached' });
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
  const stream = async () =>
    (await fetch(`${server.url}stream/102`, { signal: AbortSignal.timeout(5000) })).status;
  await go('Settings');
  for (const label of ['New password', 'Once more']) await page.getByLabel(label).fill('2468');
  await press('Set the password');
  await page.getByLabel(/Parental level/).fill('12');
  await press('Save the limits');
  await type('2468');
  await sees('Saved.');
  await go('Services');
  await press('Unlock', service('Drama Plus'));
  await type('1111');
  await sees('The password is wrong.');
  expect(await stream()).toBe(403);
  await press('Unlock', service('Drama Plus'));
  await type('2468');
  await sees('Subscribed', service('Drama Plus'));
  expect(await stream()).toBe(200);
  await finish();
});

it('says when the card is pulled, and goes on when it is back', async (context) => {
  const { service, go, press, sees, finish } = await open(context);
  await go('Card');
  await press('Pull the card');
  await sees('There is no card.');
  await go('Services');
  await sees('No card', service('Drama Plus'));
  await sees('Free', service('Open One'));
  await go('Card');
  await press('Insert the card');
  await go('Services');
  await sees('Subscribed', service('Drama Plus'));
  await finish();
});
