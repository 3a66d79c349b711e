/** The test suite for STD-B25 Part 3: AES-128 in CBC with an OFB tail, and HMAC. See docs/reference/test-ciphers.md. */
import { createCipheriv, createDecipheriv } from 'node:crypto';
import { hexNumber } from '../../src/util/bytes.js';
import { CHECK_SIZE, ID_KINDS, type IdKind } from '../../src/rmp/layouts.js';
import { FORMAT, VERSION, type RmpState } from '../../src/rmp/state.js';
import type { RmpSuite } from '../../src/rmp/suite.js';
import { KEY_SIZE, hmac } from './cipher.js';
import { CBC_INIT, SYSTEM_KEY, madeUp } from './keys.js';

export const DEFAULT_INDIVIDUAL_ID = '0D1BD00000000001';
export const DEFAULT_RECEIVER_TYPE = 1;

/** Table 3-9: the kind in three bits, the model's or maker's number, and the generation. */
export function deviceIdOf(kind: IdKind, number: number, generation = 0): string {
  return hexNumber((ID_KINDS.indexOf(kind) + 1) << 5, 2) + hexNumber(number, 12) + hexNumber(generation, 2);
}

export function f0WorkKeyOf(group: number, id: number): Buffer {
  return madeUp(KEY_SIZE, 'rmp f0', group, id);
}

export function f1WorkKeyOf(group: number, id: number, pointer: number): Buffer {
  return madeUp(KEY_SIZE, 'rmp f1', group, id, pointer);
}

function inCbc(
  direction: typeof createCipheriv | typeof createDecipheriv,
  key: Uint8Array,
  protocol: number,
  data: Uint8Array,
): Buffer {
  const iv = madeUp(16, 'rmp iv', protocol >> 6);
  const blocks = data.subarray(0, data.length & -16);
  const tail = data.subarray(data.length & -16);
  const turned = direction('aes-128-cbc', key, iv).setAutoPadding(false).update(blocks);
  const lastCiphered = Buffer.concat([iv, direction === createCipheriv ? turned : blocks]).subarray(-16);
  return Buffer.concat([turned, createCipheriv('aes-128-ofb', key, lastCiphered).update(tail)]);
}

export function encipher(key: Uint8Array, protocol: number, data: Uint8Array): Buffer {
  return inCbc(createCipheriv, key, protocol, data);
}

export const rmpSuite: RmpSuite = {
  systemKey: SYSTEM_KEY,
  cbcInit: CBC_INIT,
  decipher: (key, protocol, data) => inCbc(createDecipheriv, key, protocol, data),
  ecmCheck: (workKey, clear) => hmac(hmac(workKey, 'tag'), clear).subarray(0, CHECK_SIZE),
  emmCheck: (originalId, clear) =>
    hmac(madeUp(KEY_SIZE, 'rmp check', originalId), clear).subarray(0, CHECK_SIZE),
  deviceKey: (originalId, generation) =>
    madeUp(
      KEY_SIZE,
      'rmp device',
      originalId,
      ...(generation ? [generation.number, generation.parameter] : []),
    ),
  messageCheck: (addressing, rest) => hmac(madeUp(KEY_SIZE, 'rmp message'), addressing, rest).subarray(0, 4),
  messageKeyKind: (protocol) => ID_KINDS.at(protocol & 0x3f),
  checkParameter: (group) => madeUp(2, 'rmp group', group).readUInt16BE(),
};

export function newRmpState(
  createdOn: string,
  { model = 1, maker = 1, individualId = DEFAULT_INDIVIDUAL_ID } = {},
): RmpState {
  return {
    format: FORMAT,
    version: VERSION,
    model: deviceIdOf('model', model),
    maker: deviceIdOf('maker', maker),
    receiverType: DEFAULT_RECEIVER_TYPE,
    individualId,
    createdOn,
    stations: [],
    groups: [],
  };
}
