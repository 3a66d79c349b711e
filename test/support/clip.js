import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { createHeadendStream } from '../../dist/card-emulator/index.js';
import { digest, packetsOf, pidOf } from './bytes.js';
import { CLIP } from './files.js';

export const clip = readFileSync(CLIP);
export const VIDEO_PID = 0x100;
export const AUDIO_PID = 0x101;

export const scramble = (plan, bytes = clip) =>
  buffer(Readable.from([bytes]).pipe(createHeadendStream(plan)));

/** A digest of the picture and the sound. */
export const mediaOf = (bytes) =>
  digest(Buffer.concat(packetsOf(bytes).filter((packet) => [VIDEO_PID, AUDIO_PID].includes(pidOf(packet)))));
