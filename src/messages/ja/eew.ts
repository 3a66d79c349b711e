import type { EEW as ENGLISH } from '../en/eew.js';

export const EEW: Record<keyof typeof ENGLISH, string> = {};
