/**
 * AES-128 and Camellia-128 through node:crypto. A cipher object costs as much as dozens of packets, so the blocks of
 * all packets with one key are gathered and go through one.
 */
import { createCipheriv, createDecipheriv, type Cipher } from 'node:crypto';
import { MessageChannel } from 'node:worker_threads';
import { ODD_KEY, PACKET_SIZE, SCRAMBLED } from '../mpegts/constants.js';
import { payloadOffset } from '../mpegts/packet.js';
import { Scrambling, TLV_HEADER_SIZE, TlvType } from '../mmt/constants.js';
import { TlvPacket, writeIpv4Checksum } from '../mmt/packet.js';
import { JOB_WORDS, KEY_WORDS, readAesCamelliaKey } from './kernel.js';
import type { Task } from './task-ring.cjs';
import type { AesCamelliaKey } from './aes-camellia-key.js';

const BLOCK = 16;
/** How many bytes are gathered for one call of the cipher: few enough for the cache, and with room behind it for the largest TLV packet. */
const PORTION = 64 << 10;
const gathered = Buffer.alloc(PORTION + (64 << 10) + BLOCK);
const lastBlocks = Buffer.alloc(PORTION + BLOCK);
const viewOf = (bytes: Buffer): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
const gatheredView = viewOf(gathered);
const lastBlocksView = viewOf(lastBlocks);

/** Copies in 32-bit words, since the built-in copies go byte by byte in shared memory. */
function copyBlocks(from: DataView, start: number, to: DataView, at: number, length: number): void {
  for (let offset = 0; offset < length; offset += BLOCK) {
    to.setInt32(at + offset, from.getInt32(start + offset, true), true);
    to.setInt32(at + offset + 4, from.getInt32(start + offset + 4, true), true);
    to.setInt32(at + offset + 8, from.getInt32(start + offset + 8, true), true);
    to.setInt32(at + offset + 12, from.getInt32(start + offset + 12, true), true);
  }
}

function mask(stream: DataView, start: number, to: DataView, at: number, length: number): void {
  let offset = 0;
  for (; offset + 8 <= length; offset += 8) {
    const place = at + offset;
    const source = start + offset;
    to.setInt32(place, to.getInt32(place, true) ^ stream.getInt32(source, true), true);
    to.setInt32(place + 4, to.getInt32(place + 4, true) ^ stream.getInt32(source + 4, true), true);
  }
  for (; offset < length; offset++)
    to.setUint8(at + offset, to.getUint8(at + offset) ^ stream.getUint8(start + offset));
}

/** node:crypto allocates each result, and the collector would let 32 MB a thread pile up. What is sent here is freed at once. */
const { port1: wastebasket } = new MessageChannel();
wastebasket.close();
const free = (...views: DataView[]): void =>
  wastebasket.postMessage(
    null,
    views.map(({ buffer }) => buffer as ArrayBuffer),
  );

const blockCipher = ({ cipher, key }: AesCamelliaKey): Cipher =>
  createCipheriv(`${cipher}-128-ecb`, key, null);

/** CBC with an OFB tail (STD-B25 Part 4, 2.4.1.2). With the IV put in front of each packet, one CBC pass does them all. */
function descrambleTs(bytes: Buffer, packets: number[], key: AesCamelliaKey): void {
  const view = viewOf(bytes);
  const iv = viewOf(Buffer.from(key.iv));
  const forTails = blockCipher(key);
  const decipher = createDecipheriv(`${key.cipher}-128-cbc`, key.key, key.iv).setAutoPadding(false);
  for (let first = 0, next = 0; first < packets.length; first = next) {
    let size = 0;
    for (; next < packets.length && size < PORTION; next++) {
      const offset = payloadOffset(bytes, packets[next]);
      const whole = (PACKET_SIZE - offset) & -BLOCK;
      copyBlocks(iv, 0, gatheredView, size, BLOCK);
      copyBlocks(view, packets[next] + offset, gatheredView, size + BLOCK, whole);
      copyBlocks(gatheredView, size + whole, lastBlocksView, (next - first) * BLOCK, BLOCK);
      size += BLOCK + whole;
    }
    const clear = viewOf(decipher.update(gathered.subarray(0, size)));
    const tails = viewOf(forTails.update(lastBlocks.subarray(0, (next - first) * BLOCK)));
    for (let index = first, at = 0; index < next; index++) {
      const packet = packets[index];
      const length = PACKET_SIZE - payloadOffset(bytes, packet);
      const payload = packet + PACKET_SIZE - length;
      const whole = length & -BLOCK;
      copyBlocks(clear, at + BLOCK, view, payload, whole);
      mask(tails, (index - first) * BLOCK, view, payload + whole, length - whole);
      bytes[packet + 3] &= ~(SCRAMBLED | ODD_KEY);
      at += BLOCK + whole;
    }
    free(clear, tails);
  }
}

/** Writes a packet's counter blocks at `at`, and returns where they end. */
function writeCounters(view: DataView, packet: TlvPacket, at: number): number {
  const { counterAt, packetId, sequence } = packet;
  const isGiven = counterAt >= 0;
  let a = isGiven ? view.getInt32(counterAt) : (packetId << 16) | (sequence >>> 16);
  let b = isGiven ? view.getInt32(counterAt + 4) : sequence << 16;
  let c = isGiven ? view.getInt32(counterAt + 8) : 0;
  let d = isGiven ? view.getInt32(counterAt + 12) : 0;
  const end = at + ((packet.cipherEnd - packet.cipherStart + BLOCK - 1) & -BLOCK);
  for (let block = at; block < end; block += BLOCK) {
    gatheredView.setInt32(block, a);
    gatheredView.setInt32(block + 4, b);
    gatheredView.setInt32(block + 8, c);
    gatheredView.setInt32(block + 12, d);
    if ((d = (d + 1) | 0) === 0 && (c = (c + 1) | 0) === 0 && (b = (b + 1) | 0) === 0) a = (a + 1) | 0;
  }
  return end;
}

/** CTR, restarted for each packet. */
function descrambleTlv(bytes: Buffer, packets: number[], key: AesCamelliaKey): void {
  const view = viewOf(bytes);
  const cipher = blockCipher(key);
  const packet = new TlvPacket();
  for (let first = 0, next = 0; first < packets.length; first = next) {
    let size = 0;
    for (; next < packets.length && size < PORTION; next++) {
      packet.read(bytes, packets[next]);
      size = writeCounters(view, packet, size);
    }
    const stream = viewOf(cipher.update(gathered.subarray(0, size)));
    for (let index = first, at = 0; index < next; index++) {
      packet.read(bytes, packets[index]);
      const length = packet.cipherEnd - packet.cipherStart;
      mask(stream, at, view, packet.cipherStart, length);
      bytes[packet.flagsAt] &= ~(Scrambling.on | Scrambling.odd);
      if (packet.mmtpAt < 0 && bytes[packets[index] + 1] === TlvType.ipv4)
        writeIpv4Checksum(bytes.subarray(packets[index] + TLV_HEADER_SIZE));
      at += (length + BLOCK - 1) & -BLOCK;
    }
    free(stream);
  }
}

/** Does the jobs that have a 128-bit key, in place, and marks their packets clear. */
export function descrambleAesCamellia(memory: WebAssembly.Memory, { jobs, count, keys }: Task): void {
  const bytes = Buffer.from(memory.buffer);
  const words = new Int32Array(memory.buffer);
  const packetsByKey: number[][] = [];
  for (let at = jobs / 4, end = at + count * JOB_WORDS; at < end; at += JOB_WORDS)
    (packetsByKey[words[at + 1]] ??= []).push(words[at]);
  packetsByKey.forEach((packets, index) => {
    const key = readAesCamelliaKey(words, keys / 4 + index * KEY_WORDS);
    if (key) (key.container === 'ts' ? descrambleTs : descrambleTlv)(bytes, packets, key);
  });
}
