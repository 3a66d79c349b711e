import type { CENTRE as ENGLISH } from '../en/centre.js';

export const CENTRE: Record<keyof typeof ENGLISH, string> = {};
