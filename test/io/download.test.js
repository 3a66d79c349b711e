import { once } from 'node:events';
import { createServer } from 'node:net';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Input } from '../../src/io/input.js';

/** A server of literal bytes. `answer` gets the request's path and the socket. */
async function serve(answer) {
  const server = createServer((socket) =>
    socket
      .on('error', () => undefined)
      .once('data', (request) => answer(request.toString('latin1').split(' ')[1], socket)),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}/`;
}

describe("a URL's validator", () => {
  const date = 'Thu, 24 Dec 2026 12:00:00 GMT';
  it.each([
    [`ETag: W/"a1"\r\nLast-Modified: ${date}\r\n`, 'W/"a1"'],
    [`Last-Modified: ${date}\r\n`, date],
    [`ETag:\r\nLast-Modified: ${date}\r\n`, date],
    ['', undefined],
  ])('of %j is %j', async (headers, validator) => {
    const url = await serve((_, socket) =>
      socket.end(`HTTP/1.1 200 OK\r\n${headers}Content-Length: 0\r\n\r\n`),
    );
    const input = await Input.open(url);
    expect(input.validator).toBe(validator);
    await input.close();
  });
});

describe('a body without a length', () => {
  const HEAD = 'HTTP/1.0 200 OK\r\n\r\n';

  /** The server ends the connection by `end` once the client has its five bytes. */
  async function readUntil(end, answer = `${HEAD}12345`) {
    let connection;
    const url = await serve((_, socket) => (connection = socket).write(answer));
    const input = await Input.open(url);
    let text = '';
    for await (const chunk of input.chunks()) if ((text += chunk).length === 5) end(connection);
    return { text, cut: input.takeCut()?.message };
  }

  it('is whole when the connection is closed', async () => {
    expect(await readUntil((socket) => socket.end())).toEqual({ text: '12345', cut: undefined });
  });

  it('is cut when the connection is reset', async () => {
    expect(await readUntil((socket) => socket.resetAndDestroy())).toEqual({
      text: '12345',
      cut: expect.stringContaining('was cut after'),
    });
  });

  it('is cut when the reset comes together with its last bytes', async () => {
    const last = (socket) => socket.write('678', () => socket.resetAndDestroy());
    expect(await readUntil(last)).toEqual({
      text: '12345678',
      cut: expect.stringContaining('was cut after'),
    });
  });

  it('is whole when a reset follows its last chunk', async () => {
    const answer = 'HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n5\r\n12345\r\n0\r\n\r\n';
    expect(await readUntil((socket) => socket.resetAndDestroy(), answer)).toEqual({
      text: '12345',
      cut: undefined,
    });
  });
});

describe('a redirect', () => {
  it.each([
    ['UTF-8', Buffer.from('/録画.ts?局=あ'), '/%E9%8C%B2%E7%94%BB.ts?%E5%B1%80=%E3%81%82'],
    ['UTF-8 that ends in A0', Buffer.from('/だ'), '/%E3%81%A0'],
    ['Shift_JIS', Buffer.from('2f985e89e6', 'hex'), '/%98^%89%E6'],
    ['percent signs', Buffer.from('/%E9%8C%B2'), '/%E9%8C%B2'],
  ])('to a Location in %s asks for the same bytes', async (_, location, path) => {
    const asked = [];
    const url = await serve((target, socket) => {
      const head =
        asked.push(target) === 1 ? `302 Found\r\nLocation: ${location.toString('latin1')}` : '200 OK';
      socket.end(`HTTP/1.1 ${head}\r\nContent-Length: 0\r\n\r\n`, 'latin1');
    });
    await (await Input.open(url)).close();
    expect(asked.map((target) => target.replace('%5E', '^'))).toEqual(['/', path]);
  });
});
