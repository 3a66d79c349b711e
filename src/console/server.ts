import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { ZodError } from 'zod';
import { DirdError, messageOf, systemErrorCode } from '../base/errors.js';
import { packageFile } from '../base/package-files.js';
import { Refusal } from '../viewer/refusal.js';
import type { ServiceStatus } from '../viewer/status.js';
import type { Viewer } from '../viewer/viewer.js';
import { actionsOf, type EmulatorControls } from './actions.js';
import type { Activity } from './activity.js';
import { SECURITY_HEADERS, objectionTo } from './guard.js';
import type { Failure, PageData } from './page-data.js';

const BODY_LIMIT = 4096;
/** A player that is this far behind is cut off, so that it never holds up the stream. */
const BACKLOG_LIMIT = 8 << 20;
const PLAYER_LIMIT = 16;

export interface Console {
  url: string;
  close(): Promise<void>;
}

function shell(token: string): string {
  return `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1"><meta name="dird-token" content="${token}"><title>dird</title><link rel="icon" href="data:,"><link rel="stylesheet" href="/page.css"><body><script src="/page.js"></script></body></html>`;
}

function send(response: ServerResponse, status: number, type: string, body: string | Buffer): void {
  response.writeHead(status, { ...SECURITY_HEADERS, 'content-type': `${type}; charset=utf-8` }).end(body);
}

function sendJson(response: ServerResponse, status: number, value: unknown): void {
  send(response, status, 'application/json', JSON.stringify(value));
}

function fail(
  response: ServerResponse,
  status: number,
  message: string,
  code: Failure['code'] = 'failed',
): void {
  sendJson(response, status, { code, message } satisfies Failure);
}

/** Serves the page on loopback until it is closed. */
export async function serveConsole(
  viewer: Viewer,
  activity: Activity,
  port: number,
  emulator?: EmulatorControls,
): Promise<Console> {
  const token = randomBytes(16).toString('hex');
  const actions = actionsOf(viewer, emulator);
  const files = new Map<string, [type: string, body: string | Buffer]>([
    ['/', ['text/html', shell(token)]],
    ['/page.js', ['text/javascript', await readFile(packageFile('#page-script'))]],
    ['/page.css', ['text/css', await readFile(packageFile('#page-style'))]],
  ]);
  const players = new Set<ServerResponse>();

  const statusOf = (serviceId: number): ServiceStatus | undefined =>
    viewer.status().services.find((service) => service.serviceId === serviceId);

  async function play(serviceId: number, response: ServerResponse): Promise<void> {
    await viewer.awaitRating(serviceId);
    if (players.size >= PLAYER_LIMIT) fail(response, 503, `${PLAYER_LIMIT} players are open. Close one.`);
    else if (statusOf(serviceId)?.isLocked)
      fail(response, 403, 'Parental control holds this programme back. Give the password on the page.');
    else if (!response.closed) stream(serviceId, response);
  }

  function stream(serviceId: number, response: ServerResponse): void {
    response.writeHead(200, { ...SECURITY_HEADERS, 'content-type': 'video/mp2t' }).flushHeaders();
    const stop = viewer.openService(serviceId, (bytes) =>
      response.writableLength > BACKLOG_LIMIT ? response.destroy() : response.write(bytes),
    );
    players.add(response.on('close', stop).on('close', () => players.delete(response)));
  }

  async function get(path: string, response: ServerResponse): Promise<void> {
    const file = files.get(path);
    const serviceId = Number(/^\/stream\/([1-9]\d*)$/.exec(path)?.[1]);
    if (file) send(response, 200, ...file);
    else if (serviceId && statusOf(serviceId)) await play(serviceId, response);
    else if (path !== '/api/status') fail(response, 404, 'There is no such page or service. Start at /.');
    else
      sendJson(response, 200, {
        ...viewer.status(),
        ...activity.recent,
        emulator: emulator?.state ?? null,
      } satisfies PageData);
  }

  async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const objection = objectionTo(request, token);
    if (objection !== undefined) {
      fail(response, 403, objection);
      return;
    }
    const [path] = (request.url ?? '').split('?');
    if (request.method === 'GET') {
      await get(path, response);
      return;
    }
    const action = request.method === 'POST' ? actions.get(path.replace('/api/', '')) : undefined;
    if (!action) {
      fail(response, 404, 'There is no such action. Load the page again.');
      return;
    }
    if (!(Number(request.headers['content-length']) <= BODY_LIMIT)) {
      fail(response, 413, `A request may hold ${BODY_LIMIT} bytes.`);
      return;
    }
    sendJson(response, 200, await action(await json(request)));
  }

  const server = createServer((request, response) => {
    answer(request, response).catch((error: unknown) => {
      if (error instanceof Refusal) fail(response, 409, error.message, error.code);
      else if (error instanceof ZodError || error instanceof SyntaxError)
        fail(response, 400, 'A value is missing or out of range. Check the form.');
      else fail(response, 500, messageOf(error));
    });
  }).listen(port, '127.0.0.1');
  await once(server, 'listening').catch((cause: unknown) => {
    const problem = systemErrorCode(cause) === 'EADDRINUSE' ? 'is in use' : 'cannot be opened';
    throw new DirdError(`Port ${port} ${problem}. Choose another with --port.`, { cause });
  });
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}
