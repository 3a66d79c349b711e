import { once } from 'node:events';
import { createServer } from 'node:net';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Input } from '../../src/base/input.js';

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
