import {
  IPV6_HEADER_SIZE,
  Protocol,
  addressSizeOf,
  formatAddress,
  sourceAddressAt,
  wordAt,
} from '../../mmt/ip/packet.js';
import type { IpFlow } from './report.js';

const FLOW_LIMIT = 1024;
/** Twice as many slots, so that a search always ends at an empty slot. */
const SLOT_BITS = 11;
const SLOT_COUNT = 1 << SLOT_BITS;
/** A key's words are: address size and protocol, the ports if there are any, and the two addresses. */
const ADDRESSES_AT = 2;
const HAS_PORTS = 0x100;
/** Hop-by-hop, routing and destination options, which have one layout. */
const isIpv6Option = (next: number): boolean => next === 0 || next === 43 || next === 60;

/** Counts packets by flow. It is a hash table of its own, since a Map would need a string for each packet. */
export class FlowCounter {
  unlistedPackets = 0;
  private readonly slots = new Array<{ key: Int32Array; flow: IpFlow } | undefined>(SLOT_COUNT).fill(
    undefined,
  );
  private readonly key = new Int32Array(ADDRESSES_AT + 8);
  private readonly flows: IpFlow[] = [];

  /** Packets will lie in `bytes`, which `view` shows. */
  constructor(
    private readonly bytes: Buffer,
    private readonly view: DataView,
  ) {}

  get largestFirst(): IpFlow[] {
    return [...this.flows].sort((a, b) => b.bytes - a.bytes);
  }

  /** Takes a whole IP packet. */
  count(at: number, size: number): void {
    const flow = this.flowOfKey(this.readKey(at, at + size));
    if (!flow) {
      this.unlistedPackets++;
      return;
    }
    flow.packets++;
    flow.bytes += size;
  }

  /** Returns the key's length. */
  private readKey(at: number, end: number): number {
    const { key, bytes, view } = this;
    const addressSize = addressSizeOf(bytes, at);
    const isIpv4 = addressSize === 4;
    let protocol = bytes[at + (isIpv4 ? 9 : 6)];
    let next = at + (isIpv4 ? (bytes[at] & 15) * 4 : IPV6_HEADER_SIZE);
    for (; !isIpv4 && isIpv6Option(protocol) && next + 8 <= end; next += 8 + 8 * bytes[next + 1])
      protocol = bytes[next];
    const isLaterFragment = isIpv4 && (wordAt(bytes, at + 6) & 0x1fff) !== 0;
    const hasPorts =
      (protocol === Protocol.udp || protocol === Protocol.tcp) && !isLaterFragment && next + 4 <= end;
    key[0] = (addressSize << 16) | (hasPorts ? HAS_PORTS : 0) | protocol;
    key[1] = hasPorts ? view.getInt32(next) : 0;
    const source = sourceAddressAt(bytes, at);
    const words = addressSize >> 1;
    for (let index = 0; index < words; index++) key[ADDRESSES_AT + index] = view.getInt32(source + 4 * index);
    return ADDRESSES_AT + words;
  }

  private flowOfKey(length: number): IpFlow | undefined {
    const { key, slots } = this;
    let hash = 0;
    for (let index = 0; index < length; index++) hash = Math.imul(hash ^ key[index], 0x9e3779b1);
    for (let slotIndex = hash >>> (32 - SLOT_BITS); ; slotIndex = (slotIndex + 1) % SLOT_COUNT) {
      const slot = slots[slotIndex];
      if (!slot) return this.flows.length < FLOW_LIMIT ? this.add(slotIndex, length) : undefined;
      let same = 0;
      while (same < length && slot.key[same] === key[same]) same++;
      if (same === length) return slot.flow;
    }
  }

  private add(slotIndex: number, length: number): IpFlow {
    const key = this.key.slice(0, length);
    const addresses = Buffer.alloc(4 * (length - ADDRESSES_AT));
    key.subarray(ADDRESSES_AT).forEach((word, index) => addresses.writeInt32BE(word, 4 * index));
    const flow: IpFlow = {
      protocol: key[0] & 0xff,
      source: formatAddress(addresses.subarray(0, addresses.length / 2)),
      destination: formatAddress(addresses.subarray(addresses.length / 2)),
      sourcePort: key[0] & HAS_PORTS ? key[1] >>> 16 : null,
      destinationPort: key[0] & HAS_PORTS ? key[1] & 0xffff : null,
      packets: 0,
      bytes: 0,
    };
    this.slots[slotIndex] = { key, flow };
    this.flows.push(flow);
    return flow;
  }
}
