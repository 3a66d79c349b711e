import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { setTimeout as delay } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Input } from '../../dist/src/io/input.js';
import { shownPath } from '../../dist/src/io/paths.js';
import { recordingsAt } from '../../dist/src/io/recordings.js';
import { digest } from '../support/bytes.js';
import { atEnd } from '../support/clean-up.js';
import { DIRD_B25, dird, run, until } from '../support/cli.js';
import { clip, mediaOf, scramble } from '../support/clip.js';
import { fixture } from '../support/files.js';
import { requireSystem } from '../support/pcscd.js';
import { shellIn } from '../support/shell.js';

const scrambled = await scramble();
const opened = (await dird(['descramble', '--card', 'emulator'], { input: scrambled })).bytes;
const PACKETS = Math.floor(scrambled.length / 376);
const beginning = scrambled.subarray(0, 188 * PACKETS + 50);
const LENGTH = { 'Content-Length': scrambled.length };

/** Resolves to its host and port. */
async function serve(handle, tls) {
  const server = (tls ? createSecureServer(tls, handle) : createServer(handle)).listen(0, '127.0.0.1');
  await once(server, 'listening');
  atEnd(() => server.close().closeAllConnections());
  return `127.0.0.1:${server.address().port}`;
}

const cutting = (bytes, headers) => (_, response) =>
  response.writeHead(200, headers).write(bytes, () => response.socket.end());
const redirect = (response, location) => response.writeHead(302, { location }).end();

describe('a URL as input', () => {
  it('is a recording with a length, and live without one', async () => {
    const host = await serve(({ url }, response) =>
      response.writeHead(200, url === '/live' ? {} : LENGTH).end(scrambled),
    );
    const { sh, digests } = shellIn({});
    expect((await sh(`dird descramble http://${host}/file a.ts && b25 HTTP://${host}/live b.ts`)).code).toBe(
      0,
    );
    expect((await sh(`dird descramble --card pcsc http://${host}/file c.ts`)).code).toBe(1);
    expect((await sh(`dird descramble --card pcsc http://${host}/live d.ts`)).code).toBe(3);
    expect(digests()).toEqual({ 'a.ts': digest(opened), 'b.ts': digest(opened), 'd.ts': digest(scrambled) });
  });

  it.for([
    [404, /404 Not Found.*\/api\/channels/],
    [503, /503 Service Unavailable.*no tuner is free/],
    [401, /401 Unauthorized.*user and password/],
    [206, /206 Partial Content/],
  ])('tells of status %i in one line, and writes nothing', async ([status, words]) => {
    const host = await serve((_, response) => response.writeHead(status).end(scrambled));
    const { sh, names } = shellIn({});
    const { code, stderr } = await sh(`DIRD_CARD= b25 http://me:secret@${host}/ out.ts`);
    expect(code).toBe(1);
    expect(stderr).toEqual(expect.stringMatching(words));
    expect(names()).toEqual([]);
    expect(stderr).not.toMatch(/secret|fault in dird|\n./);
  });

  it('follows redirects up to a limit, and sends the password only to its own server', async () => {
    const seen = [];
    const other = await serve(({ headers }, response) => {
      seen.push(headers.authorization);
      response.end('body');
    });
    const host = await serve(({ url, headers }, response) => {
      seen.push(headers.authorization);
      redirect(
        response,
        { '/a': `http://${host}/b`, '/b': `http://${other}/`, '/file': 'file:///x' }[url] ?? url,
      );
    });
    await (await Input.open(`http://Aladdin:open%20sesame@${host}/a`)).close();
    // RFC 7617, section 2.
    expect(seen).toEqual([...Array(2).fill('Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ=='), undefined]);
    await expect(Input.open(`http://${host}/loop`)).rejects.toThrow('more than 10 times');
    await expect(Input.open(`http://${host}/file`)).rejects.toThrow('no http: or https: URL');
    await expect(Input.open(`https://${host}/`)).rejects.toThrow('another protocol');
  });

  it('checks certificates, and does not go from https: to http:', async (context) => {
    requireSystem(context, ['openssl']);
    const { sh, read } = shellIn({});
    await sh(
      'openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert -subj /CN=test -addext subjectAltName=IP:127.0.0.1',
    );
    const plain = await serve((_, response) => response.end(clip));
    const host = await serve(
      ({ url }, response) =>
        url === '/down' ? redirect(response, `http://${plain}/`) : response.end(scrambled),
      { key: read('key'), cert: read('cert') },
    );
    const trusting = 'export NODE_EXTRA_CA_CERTS=cert; dird descramble';
    expect((await sh(`dird inspect https://${host}/`)).stderr).toContain('certificate is not trusted');
    expect(mediaOf((await sh(`${trusting} https://${host}/`)).bytes)).toBe(mediaOf(clip));
    expect(await sh(`${trusting} https://${host}/down`)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('not encrypted'),
    });
  });

  it.for([
    ['a cut recording', cutting(beginning, LENGTH), 'was cut after'],
    ['a cut live stream', cutting(beginning, {}), 'was cut after'],
    ['a stall', (_, response) => response.write(beginning), 'stalled for 1 s'],
  ])('keeps the whole packets of %s', async ([, handle, words]) => {
    const { sh, read } = shellIn({});
    const { code, stderr } = await sh(
      `export DIRD_URL_TIMEOUT=1; dird descramble http://${await serve(handle)}/ out.ts --report r.json`,
    );
    expect(code).toBe(1);
    expect(stderr).toEqual(expect.stringMatching(`${words}.*What came is kept in "out.ts"`));
    expect(digest(read('out.ts'))).toBe(digest(opened.subarray(0, 188 * PACKETS)));
    expect(JSON.parse(read('r.json')).packets).toBe(PACKETS);
  });

  it('does not let a cut download replace a whole one', async () => {
    const { sh, read } = shellIn({ 'in.ts': scrambled });
    await sh(
      `dird descramble in.ts out.ts; dird descramble http://${await serve(cutting(beginning, LENGTH))}/ out.ts`,
    );
    expect(digest(read('out.ts.~1~'))).toBe(digest(opened));
  });

  it('loses nothing before a cut to a slow reader', async () => {
    const input = await Input.open(`http://${await serve(cutting(beginning.subarray(0, 9000), LENGTH))}/`);
    await delay(200);
    let bytes = 0;
    for await (const chunk of input.chunks()) bytes += chunk.length;
    expect(bytes).toBe(9000);
    await expect(input.close()).rejects.toThrow('was cut');
  });

  it('still gives the other commands what came', async () => {
    const programmes = readFileSync(fixture('recordings/details-across-sections.m2ts'));
    const bodies = { '/in': beginning, '/eit': programmes, '/clear': clip };
    const host = await serve((request, response) => cutting(bodies[request.url], {})(request, response));
    const { sh, read } = shellIn({ 'eit.ts': programmes });
    const results = [];
    for (const line of [
      'inspect --json URL/in',
      'guide eit.ts URL/eit',
      'guide URL/eit',
      'store URL/in kept',
      'headend URL/clear out.ts',
    ])
      results.push(await sh(`dird ${line.replace('URL', `http://${host}`)}`));
    for (const result of results)
      expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining('was cut') });
    expect(JSON.parse(results[0].stdout).packets).toBe(PACKETS);
    expect(results[2].stdout).toMatch(/^Service \d+.*\n.* event /);
    expect(read('kept/stream.m2ts').length).toBeGreaterThan(180 * PACKETS);
    expect(digest(read('out.ts'))).toBe(digest(scrambled));
  });

  it('gives up on a silent server, or at Ctrl-C', async () => {
    let requests = 0;
    const host = await serve(() => requests++);
    const { sh, start } = shellIn({});
    const { child, result } = start(`exec "$NODE" "$DIRD" descramble http://${host}/ out.ts`);
    await until(() => requests > 0);
    child.kill('SIGINT');
    expect(await result).toMatchObject({ code: 1, stderr: expect.stringContaining('Stopped before') });
    expect((await sh(`export DIRD_URL_TIMEOUT=0.2; dird inspect http://${host}/`)).stderr).toContain(
      'no answer came in 0.2 s',
    );
  });

  it.for([
    ['check', 'Stopped after 0 of 1 recordings'],
    ['inspect', 'had answered'],
  ])('lets Ctrl-C end the wait of %s for a silent server', async ([command, words]) => {
    let requests = 0;
    const host = await serve(() => requests++);
    const { child, result } = shellIn({}).start(`exec "$NODE" "$DIRD" ${command} http://${host}/`);
    await until(() => requests > 0);
    child.kill('SIGINT');
    expect(await result).toMatchObject({ code: 1, stderr: expect.stringContaining(words) });
  });

  it('goes into --out-dir, where a second run mends a cut one', async () => {
    let handle = cutting(beginning, LENGTH);
    const host = await serve((request, response) => handle(request, response));
    const { sh, read } = shellIn({});
    const line = `dird descramble --out-dir . http://me:secret@${host}/rec/%E9%8C%B2.ts --report r.json; echo $?; ls -A`;
    expect((await sh(line)).stdout).toMatch(/^1\n/);
    handle = (_, response) => response.end(scrambled);
    const { stdout, stderr } = await sh(line);
    expect(stdout.split('\n').sort()).toEqual(['', '.dird-outputs.jsonl', '0', 'r.json', '録.ts']);
    expect(digest(read('録.ts'))).toBe(digest(opened));
    expect(stderr + read('r.json') + read('.dird-outputs.jsonl')).not.toContain('secret');
  });

  it('shows no password in a hint, in a list of jobs, or where a URL is not taken', async () => {
    const url = 'http://me:secret@127.0.0.1:99999/a.ts';
    const results = await Promise.all([
      dird([url, 'out.ts']),
      dird(['headend', 'absent.ts', '-', '--plan', url]),
      run(process.execPath, [DIRD_B25, url, '/dev/null', url, '/dev/null']),
    ]);
    for (const { stderr } of results)
      expect([stderr.includes('127.0.0.1'), stderr.includes('secret')]).toEqual([true, false]);
  });

  it('shows no password, and makes no name that leaves a folder', () => {
    expect(shownPath('http://host:1/a@b.ts')).toBe('http://host:1/a@b.ts');
    expect(recordingsAt(['http://h/api/channels/GR/27/stream?decode=0'])[0].name).toBe(
      'api-channels-GR-27-stream-decode-0.ts',
    );
    fc.assert(
      fc.property(fc.string(), fc.string(), (password, path) => {
        expect(shownPath(`http://me:secret${password}secret@host/`)).not.toContain('me:secret');
        expect(recordingsAt([`http://h/..%2F${path}.ts`])[0].name).toMatch(/^[^./\\][^/\\]*$/);
      }),
    );
  });
});
