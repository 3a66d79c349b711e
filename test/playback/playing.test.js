import {
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { TestCard, emulatorReader, packFiles } from '../../dist/card-emulator/index.js';
import { DirdError, descrambleFile, listStored, playStored, storeStream } from '../../dist/src/index.js';
import { digest, isScrambled, noise, packetsOf } from '../support/bytes.js';
import { dird, startDird, until } from '../support/cli.js';
import { clip, mediaOf, scramble, twoServices } from '../support/clip.js';
import { fixture, scratch } from '../support/files.js';

const testCard = (options) => emulatorReader(TestCard.create(options));
const on = (day) => () => new Date(`${day}T12:00:00+09:00`);
const snapshot = (folder) =>
  readdirSync(folder).map((name) => [name, digest(readFileSync(join(folder, name)))]);
const sold = (playback) => ({ services: [{ playback }] });

async function stored(plan, card = testCard(), source = clip) {
  const file = scratch();
  writeFileSync(file('air.ts'), await scramble(plan, source));
  const report = await storeStream(file('air.ts'), file('stored'), { card });
  const notices = [];
  const play = (options) =>
    playStored(file('stored'), file('out.ts'), {
      card,
      threads: 0,
      overwrite: true,
      onNotice: (notice) => notices.push(notice),
      ...options,
    }).catch((error) => error);
  return {
    file,
    report,
    play,
    notices,
    isExact: () => mediaOf(readFileSync(file('out.ts'))) === mediaOf(clip),
  };
}

describe('a stored stream', () => {
  it.each([false, true])(
    'is still scrambled, and has lost the ECMs that would open it for others (one PID: %s)',
    async (sharePid) => {
      const { file, play, isExact } = await stored({ ...sold({ sharePid }), rmp: {} });
      const path = file('stored/stream.m2ts');
      expect(mediaOf(readFileSync(path))).toBe(mediaOf(readFileSync(file('air.ts'))));
      expect(
        (await descrambleFile(file('air.ts'), file('live.ts'), { card: testCard() })).stillScrambled,
      ).toBe(0);
      expect((await descrambleFile(path, file('closed.ts'), { card: testCard() })).descrambled).toBe(0);
      expect((await storeStream(path, file('again'), { card: testCard() })).contents).toMatchObject([
        { hasLicence: false },
      ]);
      expect((await play()).pids.filter(({ drops }) => drops > 0)).toEqual([]);
      expect(isExact()).toBe(true);
    },
  );

  it('fails for each reason in its own words, and is unharmed', async () => {
    const member = (id, more) => testCard({ id, household: 1, ...more });
    const { file, play, isExact } = await stored(
      sold({ price: 300, expires: '2030-01-01' }),
      member('000000000001'),
    );
    const before = snapshot(file('stored'));
    const reasons = [];
    for (const options of [
      {},
      { now: on('2030-01-02'), buy: true },
      { card: testCard({ household: 2 }) },
      { card: testCard() },
      { card: member('000000000002', { blank: true }) },
    ])
      reasons.push((await play({ now: on('2029-01-01'), ...options })).reason);
    expect(reasons).toEqual([
      'postpaidNotBought',
      'licenceExpired',
      'otherHousehold',
      'otherHousehold',
      'postpaidNotContracted',
    ]);
    expect(existsSync(file('out.ts'))).toBe(false);
    await play({ card: member('000000000002'), now: on('2030-01-01'), buy: true });
    expect(isExact()).toBe(true);
    expect(snapshot(file('stored'))).toEqual(before);
  });

  it('shows its preview unbought, is bought once, and needs buying again after the rental', async () => {
    const { play, notices, isExact } = await stored(
      sold({ price: 300, rentalHours: 48, previewUntil: '2026-01-01 20:00:02' }),
    );
    const preview = await play();
    expect(preview.descrambled > 0).toBe(true);
    expect(preview.explanations.postpaidNotBought).toEqual(expect.stringContaining('300 yen for 48 h'));
    for (const day of ['2026-05-01', '2026-05-02']) await play({ buy: true, now: on(day) });
    expect(isExact()).toBe(true);
    expect(notices).toEqual(['Bought content 1 of broadcaster 1 at 300 yen for 48 h.']);
    expect((await play({ now: on('2026-05-03') })).reasons).toEqual({ rentalEnded: preview.stillScrambled });
  });

  it('has a licence for each programme', async () => {
    const plan = {
      services: [{ playback: { free: true }, events: [{ at: 4, playback: { id: 2, price: 100 } }] }],
    };
    const { file, play, isExact } = await stored(plan);
    expect(
      (await listStored(file('stored'), { card: testCard() })).map(({ state, terms }) => [
        state,
        terms.price,
      ]),
    ).toEqual([
      ['tierViewing', 0],
      ['postpaidNotBought', 100],
    ]);
    expect(Object.keys((await play()).reasons)).toEqual(['postpaidNotBought']);
    await play({ buy: true });
    expect(isExact()).toBe(true);
  });

  it('takes Kc and the household from EMMs that come late in it', async () => {
    const plan = {
      ...sold({ keyEcm: false }),
      emms: [
        { at: 5, contentKey: { free: true } },
        { at: 8, household: 4 },
      ],
    };
    const { play, isExact } = await stored(plan, testCard({ blank: true }));
    await play({ card: testCard({ id: '000000000002', blank: true, household: 4 }) });
    expect(isExact()).toBe(true);
  });

  it.each([
    ['never came', { ...sold({ keyEcm: false }), emms: [] }, {}, 'noContentKey', { contentKey: {} }],
    [
      'had no work key to open it',
      { ...sold({}), emms: [] },
      { blank: true },
      'noWorkKey',
      { workKey: 1, tiers: [1] },
    ],
    ['has expired', sold({ expires: '2026-01-02' }), {}, 'licenceExpired', { contentKey: {} }],
  ])('whose key %s plays after a later EMM', async (_case, plan, issue, reason, emm) => {
    const card = testCard(issue);
    const { file, play, isExact } = await stored(plan, card);
    expect((await play({ now: on('2027-01-01') })).reason).toBe(reason);
    writeFileSync(file('later.ts'), await scramble({ emms: [emm] }));
    await descrambleFile(file('later.ts'), file('later-out.ts'), { card, emm: true });
    await play({ now: on('2027-01-01') });
    expect(isExact()).toBe(true);
  });

  it('under the simple scheme is stored as it is without a card, and bought as it plays', async () => {
    const card = testCard();
    card.pull();
    const { file, play, isExact, notices } = await stored(
      { services: [{ ppv: { programmeNumber: 7, price: 500 } }] },
      card,
    );
    expect(digest(readFileSync(file('stored/stream.m2ts')))).toBe(digest(readFileSync(file('air.ts'))));
    card.insert();
    expect((await play()).explanations.postpaidNotBought).toContain('--buy buys it at 500 yen');
    await play({ buy: true });
    expect(isExact()).toBe(true);
    expect(notices).toEqual(['Bought programme 7 of broadcaster 1 at 500 yen.']);
  });

  it('may have one service under each scheme, and buys only for the one that is played', async () => {
    const plan = {
      services: [
        { id: 1024, playback: { price: 300 } },
        { id: 1025, ppv: { programmeNumber: 7, price: 500 } },
      ],
    };
    const { play, isExact, notices } = await stored(plan, testCard(), twoServices());
    await play({ service: 1024, buy: true });
    expect(notices).toHaveLength(1);
    await play({ buy: true });
    expect(isExact()).toBe(true);
    expect(notices.length).toBe(2);
  });

  it('is not made from a file without a card, and leaves nothing behind', async () => {
    const file = scratch();
    const card = testCard();
    card.pull();
    writeFileSync(file('air.ts'), await scramble(sold({})));
    writeFileSync(file('junk'), noise(1, 5000));
    await expect(storeStream(file('air.ts'), file('stored'), { card })).rejects.toThrow(/Insert it/);
    await expect(storeStream(file('junk'), file('stored'), { card })).rejects.toThrow(DirdError);
    await expect(storeStream(file('air.ts'), file(), { card })).rejects.toThrow(/not empty/);
    expect(readdirSync(file())).toEqual(['air.ts', 'junk']);
  });

  it('from a pipe plays as far as it came, even after SIGKILL', async () => {
    const file = scratch();
    const { child, result } = startDird(['store', '-', file('stored'), '--card', 'emulator']);
    child.stdin.write((await scramble(sold({}))).subarray(0, 188_000));
    const size = (name) =>
      existsSync(file(`stored/${name}`)) ? readFileSync(file(`stored/${name}`)) : Buffer.of();
    await until(() => size('stored.json').includes('"E4') && size('stream.m2ts').length > 170_000);
    child.kill('SIGKILL');
    await result;
    const { code, bytes } = await dird(['play', file('stored'), '--card', 'emulator']);
    expect(code).toBe(0);
    expect(bytes.length > 170_000).toBe(true);
    expect(packetsOf(bytes).some(isScrambled)).toBe(false);
  });

  it('is never written over by its own output', async () => {
    const { file } = await stored(sold({}));
    symlinkSync(file('stored/stored.json'), file('link'));
    for (const output of ['stored/stream.m2ts', 'stored/stored.json', 'link'])
      await expect(playStored(file('stored'), file(output), { card: testCard() })).rejects.toThrow(
        /into the stored folder/,
      );
  });
});

describe('file content', () => {
  const FILES = {
    'promo.txt': Buffer.from('free'),
    '映画 & <1>.bin': noise(1, 3_000_001),
    empty: Buffer.of(),
    'extra.bin': noise(2, 17),
  };
  const [PROMO, FILM, EMPTY, EXTRA] = Object.keys(FILES);

  async function packed(plan, hasLicence = false) {
    const file = scratch();
    for (const [name, content] of Object.entries(FILES)) writeFileSync(file(name), content);
    const licence = hasLicence ? file('licence') : undefined;
    const card = testCard();
    await packFiles(
      Object.keys(FILES).map((name) => file(name)),
      file('stored'),
      { plan, licence },
    );
    const play = (options) =>
      playStored(file('stored'), file('out'), { card, licence, ...options }).catch((error) => error);
    const exact = () =>
      Object.keys(FILES).filter(
        (name) => existsSync(file(`out/${name}`)) && readFileSync(file(`out/${name}`)).equals(FILES[name]),
      );
    return { file, play, exact, card };
  }

  it.each(['header', 'link'])('in the %s form has a clear file and two billing units', async (form) => {
    const { file, play, exact, card } = await packed({
      form,
      units: [
        { files: [FILM, EMPTY], name: '本編' },
        { id: 2, files: [EXTRA], price: 100 },
      ],
    });
    expect(await listStored(file('stored'), { card })).toMatchObject([
      { name: form === 'header' ? '本編' : 'crid://dird.test/1/1', files: [FILM, EMPTY], mayPlay: true },
      { files: [EXTRA], isForSale: true, terms: { price: 100 } },
    ]);
    expect([(await play()).refused, exact()]).toMatchObject([
      [{ file: EXTRA, reason: 'postpaidNotBought' }],
      [PROMO, FILM, EMPTY],
    ]);
    expect((await play({ buy: true })).refused).toEqual([]);
    expect(exact()).toEqual(Object.keys(FILES));
  });

  it('as a download needs its own licence, on its own card, in time', async () => {
    const { play, exact } = await packed(
      { form: 'download', cipher: 'camellia', units: [{ expires: '2030-01-01' }] },
      true,
    );
    const other = await packed({ form: 'download', units: [{ id: 2 }] }, true);
    expect((await play({ licence: undefined })).message).toContain('--licence');
    const attempts = [
      { licence: other.file('licence') },
      { licence: other.file(FILM) },
      { card: testCard({ id: '000000000002' }) },
      { now: on('2030-01-02') },
    ];
    expect(await Promise.all(attempts.map(async (options) => (await play(options)).reason))).toEqual([
      'licenceTampered',
      'licenceTampered',
      'otherCard',
      'licenceExpired',
    ]);
    await play({ now: on('2030-01-01') });
    expect(exact()).toEqual(Object.keys(FILES));
  });

  it('is not charged for where it is damaged, and gives nothing where it was altered with its digest', async () => {
    const { file, play, card } = await packed({ units: [{ price: 100 }] });
    const path = file(`stored/${EXTRA}`);
    const manifest = file('stored/stored.json');
    const before = readFileSync(path);
    writeFileSync(
      path,
      before.map((byte, at) => byte ^ Number(at === 45)),
    );
    expect((await play({ buy: true })).message).toContain('is damaged');
    expect(await listStored(file('stored'), { card })).toMatchObject([{ isForSale: true }]);
    writeFileSync(
      manifest,
      readFileSync(manifest, 'utf8').replace(digest(before), digest(readFileSync(path))),
    );
    expect((await play({ buy: true, file: EXTRA })).message).toContain('was altered');
    expect(existsSync(file('out'))).toBe(false);
  });

  it('names nothing outside its folder', async () => {
    const { file, play } = await packed({ form: 'link' });
    const edit = (name, from, to) =>
      writeFileSync(file(`stored/${name}`), readFileSync(file(`stored/${name}`), 'utf8').replace(from, to));
    edit('unit-1.lli', '>unit-1.aci', '>../promo.txt');
    expect((await play()).message).toContain('names no ACI');
    edit('stored.json', `"${PROMO}"`, '"../promo.txt"');
    expect((await play()).message).toContain('not a plain file name');
  });

  it('is packed whole or not at all', async () => {
    const file = scratch();
    writeFileSync(file('a'), 'a');
    await expect(packFiles([file('a'), file('b')], file('stored'))).rejects.toThrow(/no such file/);
    await expect(
      packFiles([file('a')], file('stored'), { plan: { form: 'download' }, licence: file('a') }),
    ).rejects.toThrow(/already exists/);
    await expect(packFiles([file('a'), file('Stored.json')], file('stored'))).rejects.toThrow(/is taken/);
    expect(readdirSync(file())).toEqual(['a']);
    expect(readFileSync(file('a'), 'utf8')).toBe('a');
  });
});

describe('format version 1', () => {
  it.each(['header', 'link', 'download'])('of the %s form plays', async (form) => {
    const flags = [
      '--file',
      'hello.txt',
      '--card',
      'emulator',
      '--licence',
      fixture('stored-v1/download.licence'),
    ];
    expect(await dird(['play', fixture(`stored-v1/${form}`), ...flags])).toMatchObject({
      code: 0,
      stdout: 'こんにちは\n',
    });
  });

  it('of a stream plays', async () => {
    const { code, bytes } = await dird(['play', fixture('stored-v1/stream'), '--card', 'emulator']);
    expect(code).toBe(0);
    expect(mediaOf(bytes)).toEqual(mediaOf(clip.subarray(0, 188 * 40)));
  });

  it('gives a result or a clear error for any damage to its manifest, and refuses a later version', async () => {
    const file = scratch();
    mkdirSync(file('stored'));
    cpSync(fixture('stored-v1/stream'), file('stored'), { recursive: true });
    const text = readFileSync(file('stored/stored.json'), 'utf8');
    const list = (content) => {
      writeFileSync(file('stored/stored.json'), content);
      return listStored(file('stored'), { card: testCard() }).catch((error) => error);
    };
    expect(
      (await list(text.replace('"version": 1', '"version": 3').replace('"stream"', '"new"'))).message,
    ).toContain('Update dird');
    expect(await list(text.replace(/"E4\w+"/, `"${'E4'.repeat(300)}"`))).toBeInstanceOf(DirdError);
    await fc.assert(
      fc.asyncProperty(fc.nat(text.length), fc.nat(200), fc.string(), async (at, length, typed) => {
        const result = await list(text.slice(0, at) + typed + text.slice(at + length));
        expect(result instanceof DirdError || Array.isArray(result)).toBe(true);
      }),
    );
  });
});

it.each(['rmp', 'playback', 'file'])('the demo of %s is byte-exact, and can be run twice', async (system) => {
  const folder = scratch()();
  for (let run = 0; run < 2; run++) expect((await dird(['demo', folder, '--system', system])).code).toBe(0);
  expect(mediaOf(readFileSync(join(folder, `descrambled-${system}.m2ts`)))).toBe(mediaOf(clip));
});
