import type { PLAYBACK as ENGLISH } from '../en/playback.js';

export const PLAYBACK: Record<keyof typeof ENGLISH, string> = {};
