import type { BATCHES as ENGLISH } from '../en/batches.js';

export const BATCHES: Record<keyof typeof ENGLISH, string> = {};
