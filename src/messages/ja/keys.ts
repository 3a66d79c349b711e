import type { KEYS as ENGLISH } from '../en/keys.js';

export const KEYS: Record<keyof typeof ENGLISH, string> = {};
