/** Every key of the test world is made up here from public words, so none is secret and none is an operator's. */
import { KEY_SIZE, hmac } from './cipher.js';

export function madeUp(size: number, ...words: (string | number)[]): Buffer {
  return hmac('dird test keys', words.join(' ')).subarray(0, size);
}

export const DEFAULT_CARD_ID = '0D1BD0000001';
export const SYSTEM_KEY = madeUp(32, 'system');
export const CBC_INIT = madeUp(8, 'cbc');

/** Km of a card or of a group. `id` is upper-case hex. */
export function masterKeyOf(id: string): Buffer {
  return madeUp(KEY_SIZE, 'master', id);
}

export function workKeyOf(broadcaster: number, workKeyId: number): Buffer {
  return madeUp(KEY_SIZE, 'work', broadcaster, workKeyId);
}

/** The content key Kc. */
export function contentKeyOf(broadcaster: number, contentKeyId: number): Buffer {
  return madeUp(KEY_SIZE, 'content', broadcaster, contentKeyId);
}

/** The household key Km', under which a card wraps content keys. */
export function householdKeyOf(broadcaster: number, household: number): Buffer {
  return madeUp(KEY_SIZE, 'household', broadcaster, household);
}

export const AES_CAMELLIA_IV = madeUp(16, 'wide IV');

export function scrambleKeyOf(seed: string, ecmPid: number, period: number, size = 8): Buffer {
  return madeUp(size, 'scramble', seed, ecmPid, period);
}
