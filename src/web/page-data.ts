/** What the server gives the page. */
import type { RefusalCode, ViewerStatus } from '../viewer/status.js';

export const TIMELINE_SECONDS = 60;
export const CARD_FAULTS = ['none', 'slow', 'mute', 'short', 'memory'] as const;
export type CardFault = (typeof CARD_FAULTS)[number];

export interface PageData extends ViewerStatus {
  /** `seconds` is the stream's time. */
  keyChanges: { seconds: number; serviceId: number; isOdd: boolean }[];
  responses: { seconds: number; milliseconds: number; hasFailed: boolean }[];
  /** Newest first, with keys masked. */
  trace: { number: number; milliseconds: number; lines: string[] }[];
  /** Null with a real card. */
  emulator: { isPulled: boolean; fault: CardFault } | null;
  /** Null unless the input is a file. `seeks` counts the seeks, after each of which the video is to be opened again. */
  playback: { isPaused: boolean; seconds: number; length: number; seeks: number } | null;
  video: { hasFfmpeg: boolean; qualities: string[]; defaultQuality: string };
}

export interface Failure {
  code: RefusalCode | 'failed';
  message: string;
}
