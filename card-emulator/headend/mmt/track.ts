/** What passes from the reader of a transport stream to the writer of MMT/TLV. Times count at 90 kHz, and do not wrap. */
import type { AacFormat } from '../../../src/codecs/aac.js';
import type { VideoFormat } from '../../../src/codecs/hevc.js';
import { PCR_HZ } from '../../../src/mpegts/constants.js';

/** How long before its decoding time an access unit is sent. The first is sent at time 0. */
export const DELIVERY_LEAD = PCR_HZ / 2;

/** A picture, or a frame of audio. */
export interface AccessUnit {
  /** The NAL units, or one AudioMuxElement. */
  parts: Buffer[];
  dts: number;
  pts: number;
  /** Whether decoding can start here. */
  isKey: boolean;
}

export interface Track {
  readonly serviceId: number;
  /** Counts the services from 0. */
  readonly serviceIndex: number;
  readonly kind: 'video' | 'audio';
  /** From 0x00 for video and from 0x10 for audio, as on air. */
  readonly componentTag: number;
  /** Whether the PMT in force has it. */
  isListed: boolean;
  languages: string[];
  video?: VideoFormat;
  audio?: AacFormat;
}
