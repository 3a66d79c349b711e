/** Makes RMP receivers with the test suite's made-up keys. */
import { randomBytes } from 'node:crypto';
import { message } from '../src/messages/message.js';
import { formatDayOf } from '../src/util/broadcast-time.js';
import { toHex } from '../src/util/bytes.js';
import { DirdError } from '../src/util/errors.js';
import { validate } from '../src/config/document.js';
import { hex, integer, record } from '../src/config/schema.js';
import { holdStateFile, readStateFile, writeStateFile } from '../src/config/state-file.js';
import { DEVICE_ID_SIZE } from '../src/rmp/layouts.js';
import { RmpReceiver } from '../src/rmp/receiver.js';
import { rmpStateSchema } from '../src/rmp/state-schema.js';
import type { RmpState } from '../src/rmp/state.js';
import { newRmpState, rmpSuite } from './crypto/rmp.js';

/** How to make a new RMP receiver. The defaults are those that the head-end addresses unless told otherwise. */
export interface RmpIdentity {
  /** The number in its model ID. The default is 1. */
  model?: number;
  /** The number in its maker ID. The default is 1. */
  maker?: number;
  /** 16 hex digits. In a file the default is random, as the standard asks. */
  individualId?: string;
}

const deviceNumber = integer(0, 0xffffffff).optional();
const identitySchema = record({
  model: deviceNumber,
  maker: deviceNumber,
  individualId: hex(DEVICE_ID_SIZE).optional(),
});
const ADVICE = message('mendReceiverFile');
/** This computer's clock. */
const systemTime = (): Date => new Date();

function newState(identity: RmpIdentity, now: () => Date): RmpState {
  return newRmpState(
    formatDayOf(now()),
    validate(identitySchema, identity, () => message('rmpReceiverNoun')),
  );
}

function missing(path: string): DirdError {
  return new DirdError(message('receiverFileMissing', { path }));
}

/** A new receiver that lives in memory. `now` is the clock that its messages go by. */
export function createRmpReceiver(identity: RmpIdentity = {}, now: () => Date = systemTime): RmpReceiver {
  return new RmpReceiver(newState(identity, now), rmpSuite, now);
}

/** Makes a receiver file, and never replaces one. */
export function createRmpFile(
  path: string,
  identity: RmpIdentity = {},
  now: () => Date = systemTime,
): Promise<void> {
  const individualId = identity.individualId ?? toHex(randomBytes(DEVICE_ID_SIZE));
  return writeStateFile(path, newState({ ...identity, individualId }, now), { exclusive: true });
}

/** The receiver in a file, which it holds alone until it is closed. */
export async function openRmpReceiver(path: string, now: () => Date = systemTime): Promise<RmpReceiver> {
  const { state, file } = await holdStateFile(path, rmpStateSchema, ADVICE, message('receiverFileNoun'));
  if (state) return new RmpReceiver(state, rmpSuite, now, file);
  await file.unlock();
  throw missing(path);
}

/** A copy in memory, to look at while another process may hold the file. */
export async function peekAtRmpFile(path: string): Promise<RmpReceiver> {
  const state = await readStateFile(path, rmpStateSchema, ADVICE);
  if (!state) throw missing(path);
  return new RmpReceiver(state, rmpSuite, systemTime);
}
