import type { VIEWER as ENGLISH } from '../en/viewer.js';

export const VIEWER: Record<keyof typeof ENGLISH, string> = {};
