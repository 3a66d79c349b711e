import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { ZodError } from 'zod';
import { DirdError, asMessage, systemErrorCode } from '../../util/errors.js';
import { packageFile } from '../../io/package-files.js';
import { Refusal } from '../../viewer/refusal.js';
import type { Viewer } from '../../viewer/viewer.js';
import { message } from '../../messages/message.js';
import { actionsOf, type EmulatorControls, type PlaybackControls } from './actions.js';
import type { Activity } from './activity.js';
import { isReading, objectionTo } from './guard.js';
import type { PageData } from '../page-data.js';
import { playlistOf } from './playlist.js';
import { HttpError, fail, send, sendJson } from './reply.js';
import { ServiceStreams } from './service-streams.js';
import { Transcoders } from '../transcode/transcoders.js';

const BODY_LIMIT = 4096;

export interface Console {
  url: string;
  close(): Promise<void>;
}

function shell(token: string): string {
  return `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1"><meta name="dird-token" content="${token}"><title>dird</title><link rel="icon" href="data:,"><link rel="stylesheet" href="/page.css"><body><script src="/page.js"></script></body></html>`;
}

function httpErrorOf(error: unknown): HttpError {
  if (error instanceof HttpError) return error;
  if (error instanceof Refusal) return new HttpError(409, asMessage(error), error.code);
  if (error instanceof ZodError || error instanceof SyntaxError)
    return new HttpError(400, message('requestInvalid'));
  return new HttpError(500, asMessage(error));
}

/** Serves the page on loopback until it is closed. */
export async function serveConsole(
  viewer: Viewer,
  activity: Activity,
  port: number,
  emulator?: EmulatorControls,
  playback?: PlaybackControls,
): Promise<Console> {
  const token = randomBytes(16).toString('hex');
  const actions = actionsOf(viewer, emulator, playback);
  const files = new Map<string, [type: string, body: string | Buffer]>([
    ['/', ['text/html', shell(token)]],
    ['/page.js', ['text/javascript', await readFile(packageFile('#page-script'))]],
    ['/page.css', ['text/css', await readFile(packageFile('#page-style'))]],
  ]);
  const streams = new ServiceStreams(viewer);
  const transcoders = new Transcoders(viewer, playback);

  async function pageData(): Promise<PageData> {
    const video = await transcoders.state();
    return {
      ...viewer.status(),
      ...activity.recent,
      emulator: emulator?.state ?? null,
      playback: playback?.state ?? null,
      video,
    };
  }

  async function get(path: string, query: string, response: ServerResponse): Promise<void> {
    const file = files.get(path);
    const [, route, serviceId] = /^\/(stream|video)\/([1-9]\d*)$/.exec(path) ?? [];
    // The guard has seen that the host is this server.
    const origin = `http://${response.req.headers.host ?? ''}`;
    if (file) send(response, 200, ...file);
    else if (route === 'stream') await streams.serve(Number(serviceId), response);
    else if (route === 'video')
      await transcoders.serve(Number(serviceId), new URLSearchParams(query), response);
    else if (path === '/api/status') sendJson(response, 200, await pageData());
    else if (path === '/api/guide') sendJson(response, 200, viewer.guide());
    else if (path === '/playlist.m3u')
      send(response, 200, 'audio/x-mpegurl', playlistOf(viewer.status().services, origin));
    else throw new HttpError(404, message('noSuchPage'));
  }

  async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const objection = objectionTo(request, token);
    if (objection !== undefined) throw new HttpError(403, objection);
    const [path, query = ''] = (request.url ?? '').split('?');
    if (isReading(request.method)) return get(path, query, response);
    const action = request.method === 'POST' ? actions.get(path.replace('/api/', '')) : undefined;
    if (!action) throw new HttpError(404, message('noSuchAction'));
    if (!(Number(request.headers['content-length']) <= BODY_LIMIT))
      throw new HttpError(413, message('requestTooLarge', { limit: BODY_LIMIT }));
    sendJson(response, 200, await action(await json(request)));
  }

  const server = createServer((request, response) => {
    answer(request, response).catch((error: unknown) => fail(response, httpErrorOf(error)));
  }).listen(port, '127.0.0.1');
  await once(server, 'listening').catch((cause: unknown) => {
    const isInUse = systemErrorCode(cause) === 'EADDRINUSE';
    throw new DirdError(message(isInUse ? 'pagePortInUse' : 'pagePortUnusable', { port }), { cause });
  });
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}
