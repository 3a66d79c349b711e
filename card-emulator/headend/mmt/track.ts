/** What passes from the reader of a transport stream to the writer of MMT/TLV. Times count at 90 kHz, and do not wrap. */
import { PCR_HZ } from '../../../src/mpegts/constants.js';

/** How long before its decoding time an access unit is sent. The first is sent at time 0. */
export const DELIVERY_LEAD = PCR_HZ / 2;

export interface PictureFormat {
  width: number;
  height: number;
  isProgressive: boolean;
}

export interface SoundFormat {
  samplingRate: number;
  /** channelConfiguration of ISO/IEC 14496-3. With 0, the sound is taken as dual mono. */
  channels: number;
}

/** A picture, or a frame of sound. */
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
  picture?: PictureFormat;
  sound?: SoundFormat;
}
