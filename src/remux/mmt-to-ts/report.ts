/** What became of one picture or sound of a service. */
export interface RemuxedStream {
  kind: 'video' | 'audio';
  /** In the output. */
  pid: number;
  /** In the input. */
  packetId: number;
  /** Frames written. */
  frames: number;
  /** Places where packets are missing. */
  gaps: number;
  /** Frames left out since they are damaged, have no time, or refer to one that is missing. */
  dropped: number;
  /** Frames left out before the first point where decoding can start. */
  skippedAtStart: number;
}

export interface RemuxedService {
  serviceId: number;
  /** From its first frame to its last. */
  seconds: number;
  streams: RemuxedStream[];
  /** The types of the assets that a TS does not get, such as `stpp` for captions. */
  leftOut: string[];
}

export interface RemuxReport {
  /** TLV packets read. */
  packets: number;
  /** Packets of picture or sound that are left out since they are scrambled. */
  scrambled: number;
  /** Jumps of the clock that were closed, as between two recordings. */
  joins: number;
  services: RemuxedService[];
  /** Those that the input has, kept or not. */
  serviceIds: number[];
}
