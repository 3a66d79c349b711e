import type { REMUX as ENGLISH } from '../en/remux.js';

export const REMUX: Record<keyof typeof ENGLISH, string> = {};
