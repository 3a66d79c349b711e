import { DirdError } from '../util/errors.js';
import { AnyFramer } from './any-framer.js';
import type { InputState, PacketFormat } from '../mpegts/framing.js';
import { LEADING_JUNK_LIMIT, NotAStreamError } from './not-a-stream.js';
import { TLV_FORMAT, tlvSize } from '../mmt/packet.js';

/** For a job that takes only a TS. */
export function refuseTlv(): never {
  throw new DirdError(
    'The input is MMT/TLV, and this needs an MPEG transport stream. Use "dird descramble" without --event and --tidy, then "dird remux", and give the result to this command.',
  );
}

/** Receives one stored packet: `storedSize` bytes from `start`. The memory is the handler's to keep or change. */
export type PacketHandler = (bytes: Buffer, start: number, format: PacketFormat) => void;

/** A TLV packet tells its own size. */
export function storedSize(bytes: Buffer, start: number, format: PacketFormat): number {
  return format === TLV_FORMAT ? tlvSize(bytes, start) : format.size;
}

/** Chunks in, packets out one by one, for the jobs that need not frame in place. */
export class PacketReader {
  readonly framer = new AnyFramer();
  private rest: Buffer = Buffer.alloc(0);

  constructor(
    private readonly onPacket: PacketHandler,
    private readonly onTlvPacket: (packet: Buffer) => void = refuseTlv,
  ) {}

  push(chunk: Uint8Array, input: InputState = 'more'): void {
    const bytes = Buffer.concat([this.rest, chunk]);
    const reached = this.framer.frame(bytes, 0, bytes.length, input, (start, end, format) => {
      if (format === TLV_FORMAT)
        for (let at = start; at < end;) this.onTlvPacket(bytes.subarray(at, (at += tlvSize(bytes, at))));
      else for (let at = start; at < end; at += format.size) this.onPacket(bytes, at, format);
    });
    this.rest = bytes.subarray(reached);
  }

  /** As `push`, but throws a NotAStreamError once it is plain that the input is none. */
  pushOrRefuse(chunk: Uint8Array): void {
    this.push(chunk);
    this.refuseJunk(false);
  }

  /** Throws if no packet has come: at the end, or else once that has gone on for too long. */
  private refuseJunk(isAtEnd: boolean): void {
    const { format, junkBytes } = this.framer;
    if (!format && (isAtEnd || junkBytes > LEADING_JUNK_LIMIT)) throw new NotAStreamError(junkBytes);
  }

  end(): void {
    this.push(Buffer.alloc(0), 'end');
  }

  /** As `end`, but throws a NotAStreamError if no packet has come. */
  endOrRefuse(): void {
    this.end();
    this.refuseJunk(true);
  }
}
