/** AES and Camellia against NIST SP 800-38A, RFC 3713, and payloads made with `openssl enc`. */
import { createCipheriv } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { tsScrambler } from '../../card-emulator/headend/scrambler.js';
import { AES_CAMELLIA_IV } from '../../card-emulator/crypto/keys.js';
import { KEY_WORDS, writeKey } from '../../src/descrambler/kernel.js';
import { descrambleAesCamellia } from '../../src/descrambler/aes-camellia.js';
import { hex, noise } from '../support/bytes.js';

const KEY = hex('2b7e151628aed2a6abf7158809cf4f3c');
const IV = hex('000102030405060708090a0b0c0d0e0f');
const NIST_CLEAR = '6bc1bee22e409f96e93d7e117393172a ae2d8a571e03ac9c9eb76fac45af8e51';
const RFC_BLOCK = '0123456789abcdeffedcba9876543210';
const COUNTING = Buffer.from([...Array(40).keys()]).toString('hex');

/** Packet n takes key n, round and round. */
function descramble(packets, keys) {
  const memory = new WebAssembly.Memory({ initial: 8, maximum: 8, shared: true });
  const bytes = Buffer.from(memory.buffer);
  const jobs = new Int32Array(memory.buffer);
  let at = 16_001;
  const views = packets.map((packet, index) => {
    jobs.set([at, index % keys.length], 2 * index);
    return bytes.subarray(at, (at += packet.copy(bytes, at)));
  });
  keys.forEach((key, index) => writeKey(jobs, 3900 + index * KEY_WORDS, key));
  descrambleAesCamellia(memory, { jobs: 0, count: packets.length, keys: 3900 * 4 });
  return views.map((view) => Buffer.from(view));
}

function tsPacket(payload, flags) {
  const packet = Buffer.alloc(188, 0xff);
  packet.set([0x47, 1, 0, flags | (payload.length < 184 ? 0x30 : 0x10), 183 - payload.length]);
  payload.copy(packet, 188 - payload.length);
  return packet;
}

describe('on TS', () => {
  it.each([
    ['aes', KEY, IV, '7649abac8119b246cee98e9b12e9197d 5086cb9b507219ee95db113a917678b2', NIST_CLEAR],
    ['aes', KEY, IV, '3b3fd92eb72dad20', NIST_CLEAR.slice(0, 16)],
    ['camellia', hex(RFC_BLOCK), Buffer.alloc(16), '67673138549669730857065648eabe43', RFC_BLOCK],
    [
      'aes',
      KEY,
      IV,
      '7df76b0c1ab899b33e42f047b91b546f1caa8018c80b15b8e7aea82794adcb0038cb54d87fcce42b',
      COUNTING,
    ],
    [
      'camellia',
      KEY,
      IV,
      'ca7fc7990a0ae400ef01987191a37d9adec8d01b8a79d023c19e4edf9f4833ee3926fb20f61e1039',
      COUNTING,
    ],
    ['camellia', KEY, IV, '7f37d880ad', '0001020304'],
  ])('%s opens vector %#', (cipher, key, iv, scrambled, clear) => {
    expect(descramble([tsPacket(hex(scrambled), 0xc0)], [{ cipher, key, iv, container: 'ts' }])).toEqual([
      tsPacket(hex(clear), 0),
    ]);
  });

  it('undoes the head-end for every length, with both ciphers and several keys in one batch', () => {
    const keys = ['aes', 'camellia', 'aes'].map((cipher, index) => ({
      cipher,
      key: noise(index, 16),
      iv: AES_CAMELLIA_IV,
      container: 'ts',
    }));
    const payloads = () => Array.from({ length: 185 * 9 }, (_, index) => noise(index, index % 185));
    const scrambled = payloads().map((payload, index) => {
      tsScrambler(keys[index % 3].cipher, keys[index % 3].key).scramble(payload);
      return tsPacket(payload, 0x80);
    });
    const clear = Buffer.concat(payloads().map((payload) => tsPacket(payload, 0)));
    expect(Buffer.concat(descramble(scrambled, keys)).equals(clear)).toBe(true);
  });
});

describe('on TLV', () => {
  const length = (text, more = 0) => (hex(text).length + more).toString(16).padStart(4, '0');
  const tlv = (type, content) => hex(`7F ${type} ${length(content)} ${content}`);
  const mmtp = (entry, data) =>
    tlv(
      '03',
      `0010 61 02 00 F100 00000000 01020304 0000 ${length(entry, 9)} 0002 0001 AA 8001 ${length(entry)} ${entry} 0000 28 00 00000000 ${data}`,
    );
  const open = (cipher, packet) => descramble([packet], [{ cipher, key: KEY, iv: IV, container: 'tlv' }])[0];

  it.each([
    [
      'aes',
      'F0',
      'E0',
      'a1ec38983aa1fc3e2e5a5fe6c65f10e03c0edadce7375a97ab612af337ab8ace3a693ef663d20111',
      COUNTING,
    ],
    [
      'camellia',
      'F8',
      'E0',
      'db3ef2de37b337fdf837e803e4409596ddfc8b50466b985cef65184f3df7a05c172bbdb6cc831eae',
      COUNTING,
    ],
    [
      'aes',
      '17 01 0028 f0f1f2f3f4f5f6f7f8f9fafbfcfdfeff',
      '07 01 0028 f0f1f2f3f4f5f6f7f8f9fafbfcfdfeff',
      '874d6191b620e3261bef6864990db6ce 9806f66b7970fdff8617187bb9fffdff 1234',
      `${NIST_CLEAR} 1234`,
    ],
  ])('%s opens vector %# at the MMTP layer', (cipher, entry, clearEntry, scrambled, clear) => {
    expect(open(cipher, mmtp(entry, scrambled))).toEqual(mmtp(clearEntry, clear));
  });

  it('carries through all 128 bits of a given counter', () => {
    const counter = `00${'FF'.repeat(15)}`;
    const scrambled = createCipheriv('aes-128-ctr', KEY, hex(counter)).update(hex(COUNTING)).toString('hex');
    expect(open('aes', mmtp(`11 ${counter}`, scrambled))).toEqual(mmtp(`01 ${counter}`, COUNTING));
  });

  it('opens the IP layer, and mends the IPv4 checksum', () => {
    const packet = (checksum, flags, data) =>
      tlv(
        '01',
        `48000048 00004000 4011 ${checksum} C0000201 E9FC0001 1E09 ${flags} F100 01020304 000000 ${data}`,
      );
    expect(
      open(
        'aes',
        packet(
          '0000',
          '10',
          'a1ec38983aa1fc3e2e5a5fe6c65f10e03c0edadce7375a97ab612af337ab8ace3a693ef663d20111',
        ),
      ),
    ).toEqual(packet('66A8', '00', COUNTING));
  });
});
