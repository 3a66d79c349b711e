import type { READERS as ENGLISH } from '../en/readers.js';

export const READERS: Record<keyof typeof ENGLISH, string> = {};
