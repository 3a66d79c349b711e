/** The numbers of TLV, IP, MMTP and MMT-SI (MIC notice 233, tables 7, 9 to 11 and 27 to 30; ARIB STD-B60). */

export const TLV_SYNC = 0x7f;
export const TLV_HEADER_SIZE = 4;
export const TlvType = { ipv4: 0x01, ipv6: 0x02, compressed: 0x03, signalling: 0xfe, null: 0xff } as const;
export const PayloadType = { mpu: 0x00, messages: 0x02 } as const;
export const PACKET_ID_COUNT = 0x10000;

export const Scrambling = {
  on: 0x10,
  odd: 0x08,
  hasCipherId: 0x04,
  hasLength: 0x02,
  hasCounter: 0x01,
} as const;
/** In the third byte of an MPU header (table 9, annex 1). */
export const MpuFlags = { kind: 0xf8, timedMfu: 0x28, aggregate: 0x01 } as const;
export const SCRAMBLING_ENTRY = 0x0001;
/** The experimental option of RFC 4727, in which our test streams announce scrambling at the IP layer. */
export const IP_OPTION = 0x1e;
export const IPV6_OPTIONS = 60;
export const UDP = 17;
export const MPU_HEADER_SIZE = 8;
export const MFU_HEADER_SIZE = 14;
/** fragmentation_indicator, of an MPU's payload or a message's. */
export const Fragment = { whole: 0, first: 1, middle: 2, last: 3 } as const;
/** In the first byte of an MMTP header. */
export const RAP_FLAG = 0x01;
export const MMTP_HEADER_SIZE = 12;
export const UDP_HEADER_SIZE = 8;
export const NTP_PORT = 123;

export const MessageId = { pa: 0x0000, m2Section: 0x8000, ca: 0x8001, m2ShortSection: 0x8002 } as const;
/** STD-B60 table 4-8. A schedule has eight tables of titles, then eight of details. */
export const MmtTableId = {
  firstMp: 0x11,
  completeMp: 0x20,
  tlvNit: 0x40,
  plt: 0x80,
  ca: 0x86,
  presentFollowing: 0x8b,
  firstSchedule: 0x8c,
  lastSchedule: 0x9b,
  bit: 0x9d,
  sdt: 0x9f,
  otherSdt: 0xa0,
  tot: 0xa1,
  amt: 0xfe,
} as const;
/** As the packet_id of ECMs, it says that there are none. */
export const NO_PACKET_ID = 0xffff;
export const MmtTag = { accessControl: 0x8004, scrambler: 0x8005, emergency: 0x8007 } as const;

/** The packet_id of each kind of signalling. */
export const PacketId = {
  pa: 0x0000,
  ca: 0x0001,
  eit: 0x8000,
  ait: 0x8001,
  bit: 0x8002,
  sdtt: 0x8003,
  sdt: 0x8004,
  tot: 0x8005,
  cdt: 0x8006,
  dataTransmission: 0x8007,
} as const;

/** asset_type. */
export const VIDEO_ASSET_TYPES: readonly string[] = ['hev1', 'hvc1'];
export const AUDIO_ASSET_TYPES: readonly string[] = ['mp4a'];
