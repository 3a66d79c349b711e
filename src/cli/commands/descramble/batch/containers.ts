/**
 * Tells a recording from an archive, image or capture that holds one. The framer finds packets in both, but opening
 * them inside a container breaks its checksums. Junk alone proves nothing, since real recordings have it too.
 */
import { message } from '../../../../messages/message.js';
import { createHash } from 'node:crypto';
import type { FileHandle } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { DirdError, attempt } from '../../../../util/errors.js';
import { withFile, readPart } from '../../../../io/file-bytes.js';
import { AnyFramer } from '../../../../io/any-framer.js';
import { packetRangesOf, stoppedAt, type ByteRange } from './scanning.js';
import { formatOf } from './signatures.js';
import type { Work } from './work.js';

/** How much of each end is read. It reaches every signature, and spans several of the largest TLV packets. */
const END_SIZE = 512 << 10;
/** How far from the packets their length or checksum is sought. Noise matches about once in 100,000 files. */
const FIELD_REACH = 4096;
const SMALLEST_FIELD = 4;
const LARGEST_TS_PACKET = 204;
const DIGESTS = ['md5', 'sha1', 'sha256', 'sha512'];
const GZIP_TRAILER_SIZE = 8;

/** What lies before the first packet of `bytes`, and behind the last. A packet that is cut off counts as one. */
function outsidePackets(bytes: Buffer): { before: Buffer; behind: Buffer } {
  const framer = new AnyFramer();
  let first = bytes.length;
  let last = 0;
  framer.frame(bytes, 0, bytes.length, 'end', (start, end) => {
    first = Math.min(first, start);
    last = end;
  });
  return { before: bytes.subarray(0, first), behind: bytes.subarray(last + framer.cutOffBytes) };
}

/** The low 32 bits in both byte orders, which a 64-bit field has too. */
function wordsOf(value: number): Buffer[] {
  const word = Buffer.alloc(SMALLEST_FIELD);
  word.writeUInt32BE(value % 2 ** 32);
  return [word, Buffer.from(word).reverse()];
}

function spellingsOfLength(length: number): (Buffer | string)[] {
  const texts = [String(length), length.toString(8).padStart(11, '0')];
  return [...wordsOf(length), ...texts.filter((text) => text.length > SMALLEST_FIELD)];
}

/** The CRC-32 and `digests` of a stretch, in bytes and as text. */
async function spellingsOfChecksums(
  file: FileHandle,
  { start, end }: ByteRange,
  digests: readonly string[],
  signal: AbortSignal,
): Promise<(Buffer | string)[]> {
  const hashes = digests.map((name) => createHash(name));
  let trailer = Buffer.alloc(0);
  await pipeline(
    async function* () {
      for (let at = start; at < end && !signal.aborted; at += END_SIZE) {
        const chunk = await readPart(file, at, Math.min(end, at + END_SIZE));
        for (const hash of hashes) hash.update(chunk);
        yield chunk;
      }
    },
    // Node has zlib.crc32 only from 20.15 on, but gzip ends in the same sum (RFC 1952, 2.3.1).
    createGzip({ level: 0, chunkSize: END_SIZE }),
    async (chunks: AsyncIterable<Buffer>) => {
      for await (const chunk of chunks)
        trailer = Buffer.concat([trailer, chunk.subarray(-GZIP_TRAILER_SIZE)]).subarray(-GZIP_TRAILER_SIZE);
    },
  );
  return [...wordsOf(trailer.readUInt32LE()), ...hashes.map((hash) => hash.digest())].flatMap((sum) => [
    sum,
    sum.toString('hex'),
    sum.toString('hex').toUpperCase(),
    sum.toString('base64'),
  ]);
}

/** Whether the bytes beside `packets`, as far as `bounds`, state their length or their checksum. */
async function isDescribed(
  file: FileHandle,
  packets: ByteRange,
  bounds: ByteRange,
  signal: AbortSignal,
): Promise<boolean> {
  const before = await readPart(file, Math.max(bounds.start, packets.start - FIELD_REACH), packets.start);
  const behind = await readPart(file, packets.end, Math.min(bounds.end, packets.end + FIELD_REACH));
  const sides = [before, behind].filter(
    (side) => side.length >= SMALLEST_FIELD && side.some((byte) => byte !== side[0]),
  );
  const states = (fields: (Buffer | string)[]): boolean =>
    sides.some((side) => fields.some((field) => side.includes(field)));
  if (sides.length === 0) return false;
  if (states(spellingsOfLength(packets.end - packets.start))) return true;
  // Digests take longer than descrambling, so they are spared a recording that only starts inside a packet.
  const startsInsidePacket =
    before.length < LARGEST_TS_PACKET &&
    !/^\w{3}/.test(before.toString('latin1')) &&
    outsidePackets(await readPart(file, Math.max(0, bounds.end - END_SIZE), bounds.end)).behind.length === 0;
  const digests = startsInsidePacket ? [] : DIGESTS;
  if (states(await spellingsOfChecksums(file, packets, digests, signal))) return true;
  // A trailer's checksum may cover the header too.
  if (startsInsidePacket || before.length === 0 || !sides.includes(behind)) return false;
  return states(await spellingsOfChecksums(file, { ...packets, start: bounds.start }, digests, signal));
}

/** A container of no known kind describes either all its packets, or each member or block of them. */
async function isWrapped(file: FileHandle, size: number, path: string, work: Work): Promise<boolean> {
  const { signal } = work.options;
  const ranges = await packetRangesOf(path, work);
  if (ranges.length === 0) return false;
  const all = { start: ranges[0].start, end: ranges[ranges.length - 1].end };
  const isFound =
    (ranges.length > 1 && (await isDescribed(file, ranges[0], { start: 0, end: ranges[1].start }, signal))) ||
    (await isDescribed(file, all, { start: 0, end: size }, signal));
  if (signal.aborted) throw stoppedAt(path);
  return isFound;
}

/** Rejects if the file holds a stream and is not one. A file that is packets at both ends costs two short reads. */
export function refuseContainer(path: string, work: Work): Promise<void> {
  return attempt(message('readFile', { path }), () =>
    withFile(path, 'r', async (file) => {
      const { size } = await file.stat();
      const { before } = outsidePackets(await readPart(file, 0, Math.min(size, END_SIZE)));
      const { behind } = outsidePackets(await readPart(file, Math.max(0, size - END_SIZE), size));
      if (before.length === 0 && behind.length === 0) return;
      const format = formatOf(before, behind);
      if (format !== undefined) throw new DirdError(message('inPlaceOnContainer', { path, format }));
      if (await isWrapped(file, size, path, work)) throw new DirdError(message('inPlaceOnWrapper', { path }));
    }),
  );
}
