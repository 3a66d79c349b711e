/** The broadcast's clock: NTP (RFC 5905) beside the MMTP streams. Times count at 90 kHz from 1900. */
import { PCR_HZ } from '../mpegts/constants.js';
import { NTP_PORT, UDP_HEADER_SIZE } from './constants.js';
import { type TlvPacket } from './packet.js';

/** NTP counts from 1900, and JavaScript from 1970. */
export const SECONDS_FROM_1900_TO_1970 = 2_208_988_800;
const TRANSMIT_TIMESTAMP = 40;
const NTP_SIZE = 48;
const SHORT_PERIOD = 2 ** 16 * PCR_HZ;

/** The 64-bit format. Its seconds start again in 2036, so a time before 1968 lies behind that. */
export function readNtpTime(bytes: Buffer, at: number): number {
  const seconds = bytes.readUInt32BE(at);
  const fraction = bytes.readUInt32BE(at + 4) / 2 ** 32;
  return (seconds < 2 ** 31 ? seconds + 2 ** 32 : seconds) * PCR_HZ + fraction * PCR_HZ;
}

/** When the packet was sent, if it is one of NTP. Call it where `packet.read` has returned false. */
export function ntpTimeOf(bytes: Buffer, { udpAt, end }: TlvPacket): number | undefined {
  const at = udpAt + UDP_HEADER_SIZE;
  if (udpAt < 0 || at + NTP_SIZE > end || bytes.readUInt16BE(udpAt + 2) !== NTP_PORT) return undefined;
  return readNtpTime(bytes, at + TRANSMIT_TIMESTAMP);
}

/** When an MMTP packet was sent. Its header has the short format, which repeats every 18 hours. */
export function deliveryTimeOf(bytes: Buffer, { mmtpAt }: TlvPacket, near: number): number {
  const time = (bytes.readUInt32BE(mmtpAt + 4) / 2 ** 16) * PCR_HZ;
  return time + Math.round((near - time) / SHORT_PERIOD) * SHORT_PERIOD;
}
