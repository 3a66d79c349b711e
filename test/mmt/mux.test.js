/** The checksums here were worked out with another program. */
import { expect, it } from 'vitest';
import { buildMmtp, inFlowOf, messagePayloads, withUdpChecksum } from '../../src/mmt/mux.js';
import { TlvPacket } from '../../src/mmt/packet.js';
import { hex } from '../support/bytes.js';

const MMTP = '0102 8000 FFFFFFFF 00000007';
const IPV4_ADDRESSES = 'C0000201 EF000001';
const IPV6_ADDRESSES = '20010DB8000000000000000000000001 FF0E0000000000000000000000000001';
const IPV6 = `7F02003C 60000000 0014 11 40 ${IPV6_ADDRESSES} C000C001 0014 1234 ${MMTP}`;

function inFlow(model, option) {
  const bytes = hex(`00 ${model}`);
  const packet = new TlvPacket();
  packet.read(bytes, 1);
  return inFlowOf(bytes, 1, packet, hex('ABCD'), option);
}

it('writes an MMTP header', () => {
  const header = { flags: 1, type: 2, packetId: 0x8000, timestamp: -1, sequence: 2 ** 32 + 7 };
  expect(buildMmtp(header, hex('AB'))).toEqual(hex(`${MMTP} AB`));
});

it('marks the fragments of a message, and counts those that are left', () => {
  expect(messagePayloads(hex('AB'), 0x3c)).toEqual([hex('3C00 AB')]);
  const payloads = messagePayloads(Buffer.alloc(2801));
  expect(payloads.map((payload) => payload.subarray(0, 2))).toEqual(['4002', '8001', 'C000'].map(hex));
  expect(payloads.map(({ length }) => length)).toEqual([1402, 1402, 3]);
});

it('keeps the header of compressed IP', () => {
  expect(withUdpChecksum(inFlow(`7F03000F 001561 ${MMTP}`))).toEqual(hex('7F030005 001561 ABCD'));
});

it("mends the lengths and checksums of IPv4, and leaves out the model's options", () => {
  const model = `7F01002C 4600002C 00004000 4011 0000 ${IPV4_ADDRESSES} 01010100 C000C001 0014 1234 ${MMTP}`;
  expect(withUdpChecksum(inFlow(model))).toEqual(
    hex(`7F01001E 4500001E 00004000 4011 89CC ${IPV4_ADDRESSES} C000C001 000A 2307 ABCD`),
  );
});

it('mends the lengths and the checksum of IPv6', () => {
  expect(withUdpChecksum(inFlow(IPV6))).toEqual(
    hex(`7F020032 60000000 000A 11 40 ${IPV6_ADDRESSES} C000C001 000A A740 ABCD`),
  );
});

it('adds the option of scrambling to IPv6', () => {
  const options = '11 01 1E07 10F10000000007 0103000000';
  expect(inFlow(IPV6, hex('10F10000000007'))).toEqual(
    hex(`7F020042 60000000 001A 3C 40 ${IPV6_ADDRESSES} ${options} C000C001 000A 0000 ABCD`),
  );
});
