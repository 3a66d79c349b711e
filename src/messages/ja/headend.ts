import type { HEADEND as ENGLISH } from '../en/headend.js';

export const HEADEND: Record<keyof typeof ENGLISH, string> = {};
