import { getEventListeners, once } from 'node:events';
import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { describe, expect, it } from 'vitest';
import { DirdError, checkFile, inspectFile, readGuide, storeStream } from '../../dist/src/index.js';
import { emulatorReader } from '../../dist/card-emulator/index.js';
import { atEnd } from '../support/clean-up.js';
import { dird } from '../support/cli.js';
import { scramble } from '../support/clip.js';
import { CLIP, scratch } from '../support/files.js';
import { descriptor, eitSection, short, streamOf } from '../support/si.js';

const genre = descriptor(0x54, 0x30, 0xff);
const schedule = (serviceId, ...events) => streamOf([0x12, eitSection(0x50, serviceId, events)]);
const EVENING = schedule(
  101,
  [1, '2026-04-01 20:00', 60, short('News'), genre],
  [2, '2026-04-01 21:00', 60, short('Drama'), genre],
);
const NIGHT = schedule(102, [3, '2026-04-01 22:00', 120, short('Film')]);
const clip = readFileSync(CLIP);
const scrambled = await scramble();

const jsonOf = async (...args) => JSON.parse((await dird([...args, '--json'])).stdout);
const namesIn = (programmes) => programmes.map(({ name }) => name);

function saved(contents) {
  const path = scratch();
  for (const [name, bytes] of Object.entries(contents)) writeFileSync(path(name), bytes);
  return path;
}

/** A server that sends `bytes`, and then cuts the connection or leaves it open. Resolves to its URL. */
async function serve(bytes, { length, cuts = false } = {}) {
  const server = createServer((_, response) =>
    response
      .writeHead(200, length === undefined ? {} : { 'Content-Length': length })
      .write(bytes, () => cuts && response.socket.end()),
  ).listen(0, '127.0.0.1');
  await once(server, 'listening');
  atEnd(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/`;
}

describe('the library gives what --json gives', () => {
  it('for check, also where a recording cannot be read', async () => {
    const path = saved({
      scrambled,
      holed: Buffer.concat([clip.subarray(0, 94_000), clip.subarray(188_000)]),
    });
    const paths = [CLIP, path('scrambled'), path('holed'), path('missing')];
    const results = await Promise.all(paths.map((one) => checkFile(one)));
    expect(results.map(({ verdict }) => verdict)).toEqual(['sound', 'scrambled', 'damaged', 'unreadable']);
    expect(results).toStrictEqual(await jsonOf('check', ...paths));
  });

  it('for inspect, in the region that is asked for', async () => {
    const path = saved({ both: Buffer.concat([scrambled, EVENING]) });
    const inspection = await inspectFile(path('both'), { region: 'brazil' });
    expect(inspection.region).toBe('brazil');
    expect(inspection).toStrictEqual(await jsonOf('inspect', path('both'), '--region', 'brazil'));
  });

  it('for guide, from one path, from several and from a folder', async () => {
    const path = saved({ 'a.ts': EVENING, 'b.ts': NIGHT });
    const programmes = await readGuide([path('a.ts'), path('b.ts')]);
    expect(namesIn(programmes)).toEqual(['News', 'Drama', 'Film']);
    expect(programmes).toStrictEqual(await jsonOf('guide', path('a.ts'), path('b.ts')));
    expect(await readGuide(path(''))).toStrictEqual(programmes);
    expect(namesIn(await readGuide(path('b.ts')))).toEqual(['Film']);
  });

  it('in values that a caller may change', async () => {
    const path = saved({ EVENING });
    const [news, drama] = await readGuide(path('EVENING'));
    news.genres.pop();
    expect(drama.genres).toHaveLength(1);
    expect((await readGuide(path('EVENING')))[0].genres).toHaveLength(1);
  });
});

describe('a failure', () => {
  const codeOf = (work) =>
    work.then(
      () => 'resolved',
      (error) => (error instanceof DirdError ? error.detail.code : error),
    );

  it('rejects inspectFile, and readGuide where no input is left', async () => {
    const path = saved({ text: 'no stream'.repeat(500) });
    expect(await codeOf(inspectFile(path('missing')))).toBe('systemCallFailed');
    await expect(inspectFile(path('text'))).rejects.toThrow('not an MPEG transport stream');
    expect(await codeOf(readGuide(path('missing')))).toBe('systemCallFailed');
    expect(await codeOf(readGuide([]))).toBe('noRecordings');
    expect(await codeOf(inspectFile(CLIP, { region: 'mars' }))).toBe('unknownRegion');
    expect(await codeOf(readGuide(CLIP, { timeout: NaN }))).toBe('badGuideTimeout');
  });

  it('of one input costs the guide only its programmes, and is told', async () => {
    const path = saved({ NIGHT });
    const notices = [];
    const onNotice = (notice) => notices.push(notice);
    expect(namesIn(await readGuide([path('missing'), path('NIGHT')], { onNotice }))).toEqual(['Film']);
    expect(notices).toEqual([`Cannot read "${path('missing')}": no such file or folder. Check the path.`]);
  });

  it('of the connection is a verdict for check, a rejection for inspect and a notice for guide', async () => {
    const url = await serve(Buffer.concat([clip, NIGHT, clip]), { length: 1e9, cuts: true });
    const cut = expect.stringContaining('was cut after');
    expect(await checkFile(url)).toEqual({ path: url, verdict: 'unreadable', error: cut });
    expect(await codeOf(inspectFile(url))).toBe('connectionCut');
    const notices = [];
    expect(namesIn(await readGuide(url, { onNotice: (notice) => notices.push(notice) }))).toContain('Film');
    expect(notices).toEqual([cut]);
  });
});

describe.for([
  ['checkFile', checkFile],
  ['inspectFile', inspectFile],
  ['readGuide', readGuide],
  [
    'storeStream',
    (url, options) => storeStream(url, scratch()('new'), { ...options, card: emulatorReader() }),
  ],
])('%s', ([, job]) => {
  /** Stops the job once its progress shows all that was sent. */
  function stoppedAfter(url, count) {
    const controller = new AbortController();
    const totals = new Set();
    const onProgress = (bytesRead, totalBytes) => {
      totals.add(totalBytes);
      if (bytesRead === count) controller.abort();
    };
    return { work: job(url, { signal: controller.signal, onProgress }), totals };
  }

  it('tells its progress, and a signal fails a recording but ends live input', async () => {
    const recording = stoppedAfter(await serve(clip, { length: 1e9 }), clip.length);
    const live = stoppedAfter(await serve(clip), clip.length);
    await Promise.all([
      expect(recording.work).rejects.toThrow('Stopped before the end'),
      expect(live.work).resolves.toBeTypeOf('object'),
    ]);
    expect([...recording.totals]).toEqual([1e9]);
    expect([...live.totals]).toEqual([undefined]);
  });
});

it.runIf(existsSync('/proc/self/fd'))('leaves no descriptor, timer or listener behind', async () => {
  const path = saved({ EVENING, NIGHT, text: 'no stream' });
  const { signal } = new AbortController();
  const held = () => ({
    descriptors: readdirSync('/proc/self/fd').length,
    timers: process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length,
    listeners: [...getEventListeners(signal, 'abort'), ...process.listeners('SIGINT')].length,
  });
  const before = held();
  const jobs = [CLIP, path('text'), path('')].flatMap((one) => [
    checkFile(one, { signal, onProgress() {} }),
    inspectFile(one, { signal: AbortSignal.abort() }),
    readGuide([one, path('EVENING'), path('NIGHT')], { signal, onProgress() {} }),
  ]);
  await Promise.allSettled(jobs);
  const after = held();
  for (const kind of Object.keys(before)) expect(after[kind], kind).toBeLessThanOrEqual(before[kind]);
});
