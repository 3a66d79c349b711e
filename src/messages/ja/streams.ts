import type { STREAMS as ENGLISH } from '../en/streams.js';

export const STREAMS: Record<keyof typeof ENGLISH, string> = {};
