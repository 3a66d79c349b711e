/** Whether a new try at a recording has everything that an earlier output has. Every byte of that one is judged. */
import type { FileHandle } from 'node:fs/promises';
import { chunksOf, hasSameBytes, withFile } from '../../../../io/file-bytes.js';
import { PacketReader } from '../../../../io/packet-reader.js';
import { ODD_KEY, PACKET_SIZE, SCRAMBLED } from '../../../../mpegts/constants.js';
import { payloadOffset } from '../../../../mpegts/packet.js';
import { TlvPacket } from '../../../../mmt/packet.js';

interface Packet {
  /** As it is stored, with any prefix or suffix. */
  bytes: Buffer;
  /** Where a TS packet begins in them. Undefined for TLV. */
  prefix?: number;
}

/** The packets of a file, one at a time. */
class PacketCursor {
  private batch: Packet[] = [];
  private taken = 0;
  private readonly chunks: AsyncGenerator<Buffer>;
  private readonly reader = new PacketReader(
    (bytes, start, { size, prefix }) =>
      this.batch.push({ bytes: bytes.subarray(start, start + size), prefix }),
    (bytes) => this.batch.push({ bytes }),
    'never',
  );

  constructor(
    file: FileHandle,
    private readonly signal: AbortSignal | undefined,
  ) {
    this.chunks = chunksOf(file);
  }

  /** Undefined where `refill` is due. */
  take(): Packet | undefined {
    return this.batch.at(this.taken++);
  }

  /** Gives the next packet, or undefined at the end. */
  async refill(): Promise<Packet | undefined> {
    this.batch = [];
    this.taken = 0;
    for (let isAtEnd = false; this.batch.length === 0 && !isAtEnd;) {
      this.signal?.throwIfAborted();
      const chunk = await this.chunks.next();
      isAtEnd = chunk.done === true;
      if (chunk.done) this.reader.end();
      else this.reader.push(chunk.value);
    }
    return this.take();
  }
}

const oldTlv = new TlvPacket();
const freshTlv = new TlvPacket();

/** Whether `old` is scrambled, and `fresh` is clear and the same in all that scrambling leaves alone. */
function isOpenedAs({ bytes: old, prefix }: Packet, { bytes: fresh }: Packet): boolean {
  if (old.length !== fresh.length) return false;
  const agree = (start: number, end: number): boolean => old.compare(fresh, start, end, start, end) === 0;
  if (prefix === undefined) {
    if (!oldTlv.read(old, 0) || !freshTlv.read(fresh, 0)) return false;
    const isSame = oldTlv.packetId === freshTlv.packetId && oldTlv.sequence === freshTlv.sequence;
    return isSame && oldTlv.isScrambled && !freshTlv.isScrambled;
  }
  const flags = prefix + 3;
  const end = prefix + PACKET_SIZE;
  return (
    (old[flags] & SCRAMBLED) !== 0 &&
    (old[flags] & ~(SCRAMBLED | ODD_KEY)) === fresh[flags] &&
    agree(0, flags) &&
    agree(flags + 1, Math.min(end, prefix + payloadOffset(old.subarray(prefix), 0))) &&
    agree(end, old.length)
  );
}

async function holdsEveryPacket(
  old: PacketCursor,
  size: number,
  fresh: PacketCursor,
  input: PacketCursor | undefined,
): Promise<boolean> {
  let judged = 0;
  for (let packet; (packet = old.take() ?? (await old.refill())); judged += packet.bytes.length) {
    const counterpart = fresh.take() ?? (await fresh.refill());
    if (!counterpart) return false;
    if (counterpart.bytes.equals(packet.bytes)) continue;
    if (!isOpenedAs(packet, counterpart)) return false;
    if (!input) continue;
    for (let isFound = false; !isFound;) {
      const original = input.take() ?? (await input.refill());
      if (!original) return false;
      isFound = original.bytes.equals(packet.bytes);
    }
  }
  // No output of ours has junk or a cut-off packet.
  return judged === size;
}

/** How it is known that the old file's scrambled packets are of this recording, and not of one that looks alike. */
export type Origin =
  /** It is on record as an output of this very input. */
  | { kind: 'recorded' }
  /** They have to be in this file. */
  | { kind: 'file'; path: string }
  | { kind: 'unknown' };

/** Each old packet has to be in its place in the new file: as it is, or opened. The new file may go on for longer. */
export function isSuperseded(
  oldPath: string,
  newPath: string,
  origin: Origin,
  signal?: AbortSignal,
): Promise<boolean> {
  return withFile(oldPath, 'r', (old) =>
    withFile(newPath, 'r', async (fresh) => {
      const { size } = await old.stat();
      if (size > (await fresh.stat()).size) return false;
      if (await hasSameBytes(old, fresh)) return true;
      if (origin.kind === 'unknown') return false;
      const judge = (input?: FileHandle): Promise<boolean> =>
        holdsEveryPacket(
          new PacketCursor(old, signal),
          size,
          new PacketCursor(fresh, signal),
          input && new PacketCursor(input, signal),
        );
      return origin.kind === 'file' ? withFile(origin.path, 'r', judge) : judge();
    }),
  );
}
