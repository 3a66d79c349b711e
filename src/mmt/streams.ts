/** Tells the MMTP streams of a TLV stream apart, and puts their messages together. */
import { tryRead } from '../util/cursor.js';
import { RecentMap } from '../util/recent-map.js';
import { Fragment, PACKET_ID_COUNT } from './constants.js';
import { type TlvPacket } from './packet.js';

/** These bound what a damaged stream can make us keep. */
const FLOW_LIMIT = 256;
const MESSAGE_LIMIT = 256 << 10;
const UNFINISHED_LIMIT = 64;

/** Gives each IP flow a number, by its destination address, and each packet_id in a flow a stream number. */
export class MmtpStreams {
  private readonly flowsByAddress = new Map<string, number>();
  private readonly flowsByContext = new Map<number, number>();
  private flowCount = 0;
  private readonly unfinished = new RecentMap<number, Buffer>(UNFINISHED_LIMIT);

  streamOf(bytes: Buffer, { contextId, addressAt, addressSize, packetId }: TlvPacket): number {
    let flow = this.flowsByContext.get(contextId);
    // A context keeps the flow that it had before its first full header.
    if (addressSize > 0) flow = this.flowTo(bytes.toString('hex', addressAt, addressAt + addressSize), flow);
    flow ??= this.newFlow();
    if (contextId >= 0) this.flowsByContext.set(contextId, flow);
    return flow * PACKET_ID_COUNT + packetId;
  }

  /** The stream that a table in `flow` points to. */
  streamAt({ packetId, address }: { packetId: number; address?: string }, flow: number): number {
    return (address === undefined ? flow : this.flowTo(address)) * PACKET_ID_COUNT + packetId;
  }

  /** Call it when packets of the stream have been lost. */
  dropUnfinished(stream: number): void {
    this.unfinished.delete(stream);
  }

  /** The messages that a signalling payload completes (table 9, annex 2). They are copies. */
  messagesIn(stream: number, payload: Buffer): Buffer[] {
    const flags = payload[0];
    const content = Buffer.from(payload.subarray(2));
    const fragment = flags >> 6;
    const begun = this.unfinished.get(stream);
    this.unfinished.delete(stream);
    if (fragment === Fragment.whole && !(flags & 1)) return [content];
    if (fragment === Fragment.whole) {
      const lengthSize = flags & 2 ? 4 : 2;
      return (
        tryRead(content, (cursor) =>
          cursor.each(() => cursor.take(cursor.take(lengthSize).readUIntBE(0, lengthSize))),
        ) ?? []
      );
    }
    const joined = fragment === Fragment.first ? content : begun && Buffer.concat([begun, content]);
    if (!joined || joined.length > MESSAGE_LIMIT) return [];
    if (fragment === Fragment.last) return [joined];
    this.unfinished.set(stream, joined);
    return [];
  }

  private flowTo(address: string, provisional?: number): number {
    const flow = this.flowsByAddress.get(address) ?? provisional ?? this.newFlow();
    if (this.flowsByAddress.size < FLOW_LIMIT) this.flowsByAddress.set(address, flow);
    return flow;
  }

  private newFlow(): number {
    return Math.min(FLOW_LIMIT, this.flowCount++);
  }
}
