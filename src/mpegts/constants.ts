/** The numbers of the transport stream: ISO/IEC 13818-1, with those that ARIB STD-B10 and MIC notice 233 add. */

export const PACKET_SIZE = 188;
export const HEADER_SIZE = 4;
export const PAYLOAD_SIZE = PACKET_SIZE - HEADER_SIZE;
export const SYNC_BYTE = 0x47;
export const PID_COUNT = 0x2000;
export const PID_MASK = 0x1fff;

// In byte 1 of the header.
export const TRANSPORT_ERROR = 0x80;
export const PAYLOAD_UNIT_START = 0x40;
// In byte 3. STD-B25 table 4-79: 10 is the even key, 11 the odd key.
export const SCRAMBLED = 0x80;
export const ODD_KEY = 0x40;
export const HAS_ADAPTATION_FIELD = 0x20;
export const HAS_PAYLOAD = 0x10;
export const CONTINUITY_COUNTER = 0x0f;

// In the flags of the adaptation field.
export const DISCONTINUITY_FLAG = 0x80;
export const RANDOM_ACCESS_FLAG = 0x40;
export const PCR_FLAG = 0x10;
export const PCR_HZ = 90_000;
export const PCR_MODULUS = 2 ** 33;

// ISO/IEC 13818-1 table 2-3; STD-B10 part 2, table 5-1; TR-B14 volume 4, 13.
export const PAT_PID = 0x0000;
export const CAT_PID = 0x0001;
export const NIT_PID = 0x0010;
export const SDT_PID = 0x0011;
export const EIT_PID = 0x0012;
/** The TDT shares it. */
export const TOT_PID = 0x0014;
export const DIT_PID = 0x001e;
export const SIT_PID = 0x001f;
export const SDTT_PID = 0x0023;
export const BIT_PID = 0x0024;
/** The shorter EIT for mobile receivers. */
export const M_EIT_PID = 0x0026;
/** The shorter EIT for one-seg receivers. */
export const L_EIT_PID = 0x0027;
export const SECOND_SDTT_PID = 0x0028;
export const CDT_PID = 0x0029;
/** PIDs up to here carry tables for the whole stream. */
export const LAST_SI_PID = 0x002f;
/** A one-seg PMT is on this PID plus the low three bits of its service ID. */
export const FIRST_ONE_SEG_PMT_PID = 0x1fc8;
export const LAST_ONE_SEG_PMT_PID = 0x1fcf;
export const NULL_PID = 0x1fff;

export const EIT_PIDS: readonly number[] = [EIT_PID, M_EIT_PID, L_EIT_PID];

/** table_id (ISO/IEC 13818-1 table 2-31; STD-B10 part 2, table 5-2). */
export const TableId = {
  pat: 0x00,
  cat: 0x01,
  pmt: 0x02,
  nit: 0x40,
  sdt: 0x42,
  otherSdt: 0x46,
  int: 0x4c,
  presentFollowing: 0x4e,
  otherPresentFollowing: 0x4f,
  firstSchedule: 0x50,
  lastSchedule: 0x5f,
  lastEit: 0x6f,
  tdt: 0x70,
  stuffing: 0x72,
  tot: 0x73,
  dit: 0x7e,
  sit: 0x7f,
  ecm: 0x82,
  secondEcm: 0x83,
  emm: 0x84,
  emmMessage: 0x85,
  bit: 0xc4,
} as const;

/** An ECM section may have either table_id (MIC notice 233). dird writes the first. */
export const ECM_TABLE_IDS: readonly number[] = [TableId.ecm, TableId.secondEcm];

/** stream_type (ISO/IEC 13818-1 table 2-34). */
export const StreamType = {
  mpeg1Video: 0x01,
  mpeg2Video: 0x02,
  mpeg1Audio: 0x03,
  mpeg2Audio: 0x04,
  privateSections: 0x05,
  /** Captions and other data. */
  privatePes: 0x06,
  /** The first of the four kinds of DSM-CC. */
  dsmccTypeA: 0x0a,
  /** The data carousel, and the last of the four. */
  dsmccTypeD: 0x0d,
  adts: 0x0f,
  mpeg4Video: 0x10,
  latm: 0x11,
  h264: 0x1b,
  hevc: 0x24,
  hevcTemporalSubset: 0x25,
  /** RFC 4326 1. */
  ule: 0x91,
} as const;

/** stream_id of a PES (ISO/IEC 13818-1 table 2-22). */
export const StreamId = {
  programStreamMap: 0xbc,
  private1: 0xbd,
  padding: 0xbe,
  private2: 0xbf,
  firstAudio: 0xc0,
  firstVideo: 0xe0,
} as const;

/** The kinds of video and of audio that broadcasts have. */
export const VIDEO_STREAM_TYPES: readonly number[] = [
  StreamType.mpeg1Video,
  StreamType.mpeg2Video,
  StreamType.h264,
  StreamType.hevc,
];
export const AUDIO_STREAM_TYPES: readonly number[] = [
  StreamType.mpeg1Audio,
  StreamType.mpeg2Audio,
  StreamType.adts,
  StreamType.latm,
];
