/** What the two framings of AAC have in common: ADTS (adts.ts) and LATM (latm.ts). */
import { PCR_HZ } from '../mpegts/constants.js';

const SAMPLES_A_FRAME = 1024;
/** By sampling_frequency_index (ISO/IEC 13818-7 table 35). */
export const SAMPLING_RATES = [
  96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000,
];

export interface AacFormat {
  /** The place of its sampling rate in `SAMPLING_RATES`. */
  rateIndex: number;
  /** channel_configuration: 0 for dual mono, 1, 2, or 6 for 5.1. */
  channels: number;
}

export const STEREO_48K: AacFormat = { rateIndex: 3, channels: 2 };

/** How long a frame lasts, at 90 kHz. */
export const frameTicks = ({ rateIndex }: AacFormat): number =>
  (SAMPLES_A_FRAME * PCR_HZ) / SAMPLING_RATES[rateIndex];
