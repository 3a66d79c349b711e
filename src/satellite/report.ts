/** What the encoder and the decoder tell. */
import type { Tmcc } from './tmcc.js';

/** A stream that the signal carries. */
export interface SatelliteStream {
  /** Its relative stream number, from 0 to 15. */
  number: number;
  /** Its transport stream ID or TLV stream ID. */
  id: number;
  /** Whether it is a transport stream or a TLV stream. */
  type: 'ts' | 'tlv';
  /** How many of the frame's 120 slots it has, dummy slots included. */
  slots: number;
}

/** What `encodeSatellite` has written. */
export interface SatelliteEncodeReport {
  /** How many frames were written. */
  frames: number;
  /** How many symbols were written. Each takes 8 bytes. */
  symbols: number;
  /** Each mode, with its number of slots in a frame. */
  modes: { mode: string; slots: number }[];
  /** Each stream, with the number of packets that it carries, less the padding. */
  streams: (SatelliteStream & { packets: number })[];
}

/** What `decodeSatellite` has found and written. */
export interface SatelliteDecodeReport {
  /** How many frames were decoded, from the first whose TMCC could be read. */
  frames: number;
  /** How many of them had no readable TMCC, and were decoded by the one before. */
  framesWithoutTmcc: number;
  /** How often the frame was found: once, and again after each fade or slip. */
  locks: number;
  /**
   * The modes in the last TMCC. `ringRatios` are the radii of the outer rings over the inner one, as the pilots show
   * them.
   */
  modes: { mode: string; slots: number; ringRatios: number[] }[];
  /** The streams in the last TMCC. */
  streams: SatelliteStream[];
  /** The number of the stream that was written. */
  stream: number;
  /** The mean C/N of the frames whose TMCC could be read. It is 60 dB at most. */
  carrierToNoiseDb: number;
  /** The mean frequency offset of those frames, in radians a symbol. */
  frequencyOffset: number;
  /** Whether I and Q are swapped. */
  isMirrored: boolean;
  /** How many slots the written stream had, without dummy slots. */
  slots: number;
  /** How many of them could not be corrected. */
  lostSlots: number;
  /** How many iterations the LDPC decoder took for a slot. */
  iterations: { mean: number; most: number };
  /** Whether any TMCC had the flag that wakes receivers for an emergency warning. */
  emergency: boolean;
  /** How many packets were written, with padding and packets that have the error bit. */
  packets: number;
  /** How many bytes were written. */
  bytes: number;
}

export function streamsIn({ streams, slotStreams }: Tmcc): SatelliteStream[] {
  return streams.flatMap((stream, number) => {
    const slots = slotStreams.filter((owner) => owner === number).length;
    return stream && slots > 0 ? [{ number, id: stream.id, type: stream.type, slots }] : [];
  });
}
