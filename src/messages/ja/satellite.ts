import type { SATELLITE as ENGLISH } from '../en/satellite.js';

export const SATELLITE: Record<keyof typeof ENGLISH, string> = {};
