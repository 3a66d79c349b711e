import type { ServerResponse } from 'node:http';
import { DirdError } from '../../util/errors.js';
import type { Message } from '../../messages/message.js';
import { SECURITY_HEADERS } from './guard.js';
import type { Failure } from '../page-data.js';

/** A player that is this far behind is cut off, so that it never holds up the stream. */
export const BACKLOG_LIMIT = 8 << 20;

/** A failure with its HTTP status. */
export class HttpError extends DirdError {
  constructor(
    readonly status: number,
    message: Message,
    readonly code: Failure['code'] = 'failed',
  ) {
    super(message);
  }
}

export function send(response: ServerResponse, status: number, type: string, body: string | Buffer): void {
  response.writeHead(status, { ...SECURITY_HEADERS, 'content-type': `${type}; charset=utf-8` }).end(body);
}

export function sendJson(response: ServerResponse, status: number, value: unknown): void {
  send(response, status, 'application/json', JSON.stringify(value));
}

export function fail(response: ServerResponse, { status, code, message }: HttpError): void {
  if (response.headersSent) {
    response.end();
    return;
  }
  // A player shows the status line and never the body. Only ASCII may stand there.
  response.statusMessage = message.replace(/[^ -~]/g, '?').slice(0, 200);
  sendJson(response, status, { code, message } satisfies Failure);
}

export function startStream(response: ServerResponse): ServerResponse {
  response.writeHead(200, { ...SECURITY_HEADERS, 'content-type': 'video/mp2t' }).flushHeaders();
  return response;
}

export function writeOrCutOff(response: ServerResponse, bytes: Buffer): void {
  if (response.writableLength > BACKLOG_LIMIT) response.destroy();
  else if (!response.writableEnded) response.write(bytes);
}
