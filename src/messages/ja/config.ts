import type { CONFIG as ENGLISH } from '../en/config.js';

export const CONFIG: Record<keyof typeof ENGLISH, string> = {};
