import { DirdError } from '../util/errors.js';
import { message } from '../messages/message.js';
import type { AnyFramer } from './any-framer.js';
import type { InputState, PacketFormat } from '../mpegts/framing.js';
import { FramingLoop, type JunkRefusal } from './framing-loop.js';
import { TLV_FORMAT, tlvSize } from '../mmt/packet.js';

/** For a job that takes only a TS. */
export function refuseTlv(): never {
  throw new DirdError(message('needsTransportStream'));
}

/** Receives one stored packet: `storedSize` bytes from `start`. The memory is the handler's to keep or change. */
export type PacketHandler = (bytes: Buffer, start: number, format: PacketFormat) => void;

/** A TLV packet tells its own size. */
export function storedSize(bytes: Buffer, start: number, format: PacketFormat): number {
  return format === TLV_FORMAT ? tlvSize(bytes, start) : format.size;
}

/** Chunks in, packets out one by one, for the jobs that keep or change their packets. */
export class PacketReader {
  private readonly loop: FramingLoop;

  constructor(
    private readonly onPacket: PacketHandler,
    private readonly onTlvPacket: (packet: Buffer) => void = refuseTlv,
    refusal?: JunkRefusal,
  ) {
    this.loop = new FramingLoop(refusal);
  }

  get framer(): AnyFramer {
    return this.loop.framer;
  }

  /** Throws a NotAStreamError once it is plain that the input is none. */
  push(chunk: Uint8Array, input: InputState = 'more'): void {
    const { loop } = this;
    const bytes = Buffer.allocUnsafe(loop.unframedBytes + chunk.length);
    loop.moveTo(bytes, loop.unframedBytes);
    bytes.set(chunk, loop.filledTo);
    loop.fill(chunk.length);
    loop.frame(input, (start, end, format) => {
      if (format === TLV_FORMAT)
        for (let at = start; at < end;) this.onTlvPacket(bytes.subarray(at, (at += tlvSize(bytes, at))));
      else for (let at = start; at < end; at += format.size) this.onPacket(bytes, at, format);
    });
  }

  /** Throws a NotAStreamError if no packet has come. */
  end(): void {
    this.push(Buffer.alloc(0), 'end');
  }
}
