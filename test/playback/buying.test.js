/** What `play` spends is what `play --list` has shown, and every charge is told. */
import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { packFiles } from '../../card-emulator/index.js';
import { specOf } from '../../src/card/commands.js';
import { listStored, playStored, storeStream } from '../../src/index.js';
import { idsToBuy, namedIds, shareOf } from '../../src/playback/items.js';
import { hex } from '../support/bytes.js';
import { dird } from '../support/cli.js';
import { clip, mediaOf, scramble, twoServices } from '../support/clip.js';
import { fixture, scratch } from '../support/files.js';
import { PPV, bookkeepingCard } from '../support/station.js';

const KCB = specOf('KCB').ins;
const SCHEMES = {
  programme: (programmeNumber, price, more) => ({ ppv: { programmeNumber, price, ...more } }),
  content: (id, price) => ({ playback: { id, price } }),
};
const withMargins = (sold) => ({
  services: [
    {
      ...sold(6, 1500),
      events: [
        { at: 2, ...sold(7, 2600) },
        { at: 8, ...sold(8, 650) },
      ],
    },
  ],
});

async function stored(plan, { source = clip, cutTo } = {}) {
  const file = scratch();
  const card = bookkeepingCard();
  const notices = [];
  writeFileSync(file('air.ts'), (await scramble(plan, source)).subarray(0, cutTo));
  await storeStream(file('air.ts'), file('stored'), { card });
  const options = { card, threads: 0, onNotice: (notice) => notices.push(notice) };
  return {
    file,
    card,
    notices,
    list: (more) => listStored(file('stored'), { ...options, ...more }),
    play: (more, output = 'out.ts') =>
      playStored(file('stored'), file(output), { ...options, buy: true, ...more }).catch((error) => error),
  };
}

describe.each(Object.entries(SCHEMES))('a stored %s', (kind, sold) => {
  it('with margins lists every price, and buys only what is named', async () => {
    const { list, play, card, notices, file } = await stored(withMargins(sold));
    expect(
      (await list()).map(({ id, terms, isForSale, share }) => [
        id,
        terms.price,
        isForSale,
        Math.round(share * 2),
      ]),
    ).toEqual([
      [`${kind}:1:6`, 1500, true, 1],
      [`${kind}:1:7`, 2600, true, 1],
      [`${kind}:1:8`, 650, true, 0],
    ]);
    expect(await play()).toMatchObject({
      reason: 'severalForSale',
      message: expect.stringMatching(/1:6 at 1,500 yen, \d\d%.*2,600.*650.*--item/),
    });
    expect((await play({ items: ['7', '9'] })).message).toMatch(/"9" names nothing here.*:1:6, /);
    expect((await play({ items: ['7'], buy: false })).message).toContain('goes with --buy');
    expect(await card.charges()).toEqual([]);

    expect((await play({ items: [' ７'] })).explanations.postpaidNotBought).toContain('several prices');
    expect(await card.charges()).toEqual([[7, 2600]]);
    expect(notices).toEqual([`Bought ${kind} 7 of broadcaster 1 at 2,600 yen.`]);
    expect((await list()).map(({ mayPlay }) => mayPlay)).toEqual([false, true, false]);
    await play({ items: ['ALL'] });
    expect(await card.charges()).toEqual([
      [7, 2600],
      [6, 1500],
      [8, 650],
    ]);
    expect(mediaOf(readFileSync(file('out.ts')))).toEqual(mediaOf(clip));
  });

  const one = { services: [sold(7, 500)] };
  it.each([
    ['cut to 31 packets', (path) => truncateSync(path, 31 * 188)],
    ['cut in half', (path) => truncateSync(path, 1000 * 188)],
    ['changed', (path) => writeFileSync(path, readFileSync(path).fill(0, 99_000, 99_001 + 188))],
  ])('is not bought once it has been %s', async (_, harm) => {
    const { play, card, file } = await stored(one);
    harm(file('stored/stream.m2ts'));
    expect((await play()).message).toEqual(expect.stringContaining('cut or changed, so nothing was bought'));
    expect(await card.charges()).toEqual([]);
  });

  it('is not bought where it was stored too short to show, or where the output cannot be written', async () => {
    const short = await stored(one, { cutTo: 31 * 188 });
    const whole = await stored(one);
    expect((await short.play()).message).toContain('less than a second');
    expect((await whole.play({}, 'absent/out.ts')).message).toContain('Cannot write');
    expect(await short.card.charges()).toEqual([]);
    expect(await whole.card.charges()).toEqual([]);
  });

  it('that is bought plays however it has been cut since', async () => {
    const { play, file } = await stored(one);
    await play();
    truncateSync(file('stored/stream.m2ts'), 31 * 188);
    expect((await play()).descrambled).toBeGreaterThan(0);
  });

  it.each(['before', 'after'])(
    'whose purchase is lost %s the charge says so, and is charged once',
    async (when) => {
      const { play, card, notices } = await stored(one);
      card.lose(when, undefined, kind === 'content' ? KCB : PPV);
      expect((await play()).stillScrambled).toBe(0);
      expect(await card.charges()).toEqual([[7, 500]]);
      expect(notices).toEqual([
        expect.stringMatching(
          /answer was lost, so it may have charged for \w+ 7 of broadcaster 1 at 500 yen/,
        ),
        `Bought ${kind} 7 of broadcaster 1 at 500 yen.`,
      ]);
    },
  );

  it('whose every reply is lost is sent twice at most, and told once', async () => {
    const { play, card, notices } = await stored(one);
    let count = 0;
    card.onCommand = (apdu, send) => ([KCB, PPV].includes(apdu[1]) ? (count++, hex('65 81')) : send());
    expect((await play()).descrambled).toBe(0);
    expect(count).toBe(2);
    expect(notices.filter((notice) => notice.includes('may have charged')).length).toBe(1);
  });

  it('that the card will not sell is not told as bought', async () => {
    const { play, card, notices } = await stored(one);
    card.onCommand = (apdu, send) => ([KCB, PPV].includes(apdu[1]) ? hex('00 04 0000 8141 9000') : send());
    expect((await play()).descrambled).toBe(0);
    expect(notices).toEqual([]);
  });
});

describe('the simple scheme', () => {
  const { programme } = SCHEMES;

  it('finds a short programme in a long recording, with few commands, and lists nothing that has no price', async () => {
    const events = [
      { at: 4, ...programme(7, 500) },
      { at: 4.9, tiers: [1] },
    ];
    const { list, card } = await stored({
      keyPeriod: 0.1,
      ecmInterval: 0.05,
      services: [{ tiers: [1], events }],
    });
    card.sent.length = 0;
    expect(await list()).toMatchObject([
      { name: 'programme 7 of broadcaster 1', share: expect.closeTo(0.09, 1) },
    ]);
    expect(card.sent.length).toBeLessThan(35);
  });

  it('lists a programme with a preview as for sale, leaves the preview whole, and buys it from the start', async () => {
    const plan = { services: [programme(7, 500, { previewSeconds: 4 })] };
    const listed = await stored(plan);
    const unlisted = await stored(plan);
    expect(await listed.list()).toMatchObject([
      { state: 'postpaidNotBought', files: [], isForSale: true, mayPlay: false },
    ]);
    const previews = [await listed.play({ buy: false }), await unlisted.play({ buy: false })];
    expect(previews[0].descrambled).toEqual(previews[1].descrambled);
    expect(await listed.card.charges()).toEqual([]);
    const whole = await stored({ services: [programme(7, 500, { previewSeconds: 99 })] });
    await whole.play();
    expect(await whole.card.charges()).toEqual([[7, 500]]);
  });

  it('pays no other price than the listed one', async () => {
    const { play, card } = await stored({
      services: [{ ...programme(7, 500), events: [{ at: 2, ...programme(7, 900) }] }],
    });
    let hasRefused = false;
    card.onCommand = (apdu, send) =>
      apdu[1] === PPV && !hasRefused ? ((hasRefused = true), hex('00 04 0000 8141 9000')) : send();
    await play();
    expect((await card.charges()).filter(([, price]) => price !== 500)).toEqual([]);
  });

  it('asks which is meant where a number stands for two items, and lists one service alone', async () => {
    const plan = {
      services: [
        { id: 1024, ...SCHEMES.content(7, 300) },
        { id: 1025, ...programme(7, 500) },
      ],
    };
    const { play, list, card } = await stored(plan, { source: twoServices() });
    expect((await play({ items: ['7'] })).message).toContain(
      'several items, and nothing was bought. Use one of: content:1:7, programme:1:7.',
    );
    expect((await list({ service: 1025 })).map(({ id }) => id)).toEqual(['programme:1:7']);
    await play({ items: ['programme:1:7'] });
    expect(await card.charges()).toEqual([[7, 500]]);
  });
});

it.each([
  [null, ''],
  [0, '0% of the recording'],
  [0.009, 'under 1% of the recording'],
  [0.01, '1% of the recording'],
])('a share of %s is told as "%s"', (share, text) => expect(String(shareOf({ share }))).toBe(text));

it.each([
  [[null], '"7" names nothing here, and nothing was bought. Leave --item out.'],
  [[null, 'content:1:17'], '"7" names nothing here, and nothing was bought. Use one of: content:1:17.'],
  [['a:1:7', 'a:1:8', 'a:2:7'], '"7" names several items, and nothing was bought. Use one of: a:1:7, a:2:7.'],
])('an item that is not clear among %j is refused', (ids, message) => {
  expect(() =>
    namedIds(
      ids.map((id) => ({ id })),
      ['7'],
    ),
  ).toThrow(message);
});

it('only what is named, and has an ID, is to be bought', () => {
  const items = [null, 'a:1:7', 'a:1:8'].map((id) => ({ id, isForSale: true, share: 0.3 }));
  expect(idsToBuy('x', items, ['8'])).toEqual(['a:1:8']);
  expect(idsToBuy('x', items.slice(0, 1))).toEqual([]);
});

it('a stream that costs nothing is played with its ECMs alone', async () => {
  const { play, card } = await stored({});
  card.sent.length = 0;
  await play({ buy: false });
  expect(new Set(card.sent)).toEqual(new Set([0x30, 0x34]));
});

it('a content of which the stream holds no packet is not bought', async () => {
  const { play, card, file } = await stored(withMargins(SCHEMES.content));
  // As version 1, which has no digest.
  const { sha256, ...manifest } = JSON.parse(readFileSync(file('stored/stored.json')));
  writeFileSync(file('stored/stored.json'), JSON.stringify({ ...manifest, version: 1 }));
  truncateSync(file('stored/stream.m2ts'), 350 * 188);
  await play();
  expect(sha256.length).toBe(64);
  expect(await card.charges()).toEqual([[6, 1500]]);
});

it('file content buys the units that are named, and tells of a lost reply', async () => {
  const file = scratch();
  const card = bookkeepingCard();
  const notices = [];
  for (const name of 'ab') writeFileSync(file(name), name);
  const units = [
    { id: 1, price: 100, files: ['a'] },
    { id: 2, price: 200, files: ['b'] },
  ];
  await packFiles([file('a'), file('b')], file('stored'), { plan: { units } });
  const play = (more) =>
    playStored(file('stored'), file('out'), {
      card,
      buy: true,
      onNotice: (notice) => notices.push(notice),
      ...more,
    });
  expect((await play({ items: ['2'] })).played).toEqual(['b']);
  expect(await card.charges()).toEqual([[2, 200]]);
  card.lose('after', undefined, KCB);
  await expect(play()).rejects.toThrow();
  expect(notices.at(-1)).toContain('may have charged for content 1 of broadcaster 1 at 100 yen');
});

it('the command lists, refuses and buys', async () => {
  const { file } = await stored(withMargins(SCHEMES.programme));
  const play = (...args) => dird(['play', file('stored'), ...args, '--card', 'emulator']);
  expect((await play('--list')).stdout).toMatch(
    /^programme 7 of broadcaster 1 \(\d\d% of the recording\): .*2,600 yen\. Its ID is programme:1:7\.$/m,
  );
  expect(await play(file('out.ts'), '--buy')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('none was bought'),
  });
  const { code, stderr } = await play(file('out.ts'), '--buy', '--item', '6,7', '--item', 'programme:1:8');
  expect(code).toBe(0);
  expect(stderr.match(/^Bought/gm).length).toBe(3);
});

it('version 2 of a stored stream is bought and plays', async () => {
  const output = scratch()('out.ts');
  const card = bookkeepingCard();
  await playStored(fixture('stored-v2/stream'), output, {
    card,
    buy: true,
    now: () => new Date('2026-06-01'),
  });
  expect(await card.charges()).toEqual([[1, 300]]);
  expect(mediaOf(readFileSync(output))).toEqual(mediaOf(clip.subarray(0, 188 * 300)));
});
