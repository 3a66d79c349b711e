/** What became of one video or audio stream of a service. */
export interface RemuxedStream {
  /** Video is HEVC, and audio is AAC. */
  kind: 'video' | 'audio';
  /** Its PID in the output. */
  pid: number;
  /** Its packet_id in the input. */
  packetId: number;
  /** How many frames were written. */
  frames: number;
  /** At how many places packets are missing. */
  gaps: number;
  /** How many frames were left out because they are damaged, have no time, or refer to one that is missing. */
  dropped: number;
  /** How many frames were left out before the first point where decoding can start. */
  skippedAtStart: number;
}

/** What became of one service. */
export interface RemuxedService {
  /** Its ID, which is the same in the input and the output. */
  serviceId: number;
  /** The time from its first frame to its last. */
  seconds: number;
  /** Its video and audio, in the order of their PIDs. */
  streams: RemuxedStream[];
  /** The types of the assets that a TS does not get, such as `stpp` for captions. */
  leftOut: string[];
}

/** The result of turning MMT/TLV into a transport stream. */
export interface RemuxReport {
  /** How many TLV packets were read. */
  packets: number;
  /** How many packets of video or audio were left out because they are scrambled. */
  scrambled: number;
  /** How many jumps of the clock were closed, as between two recordings. */
  joins: number;
  /** The services that were kept. */
  services: RemuxedService[];
  /** The IDs of all services of the input, kept or not. */
  serviceIds: number[];
}
