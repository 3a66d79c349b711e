import type { SELECTION as ENGLISH } from '../en/selection.js';

export const SELECTION: Record<keyof typeof ENGLISH, string> = {};
