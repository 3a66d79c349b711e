import type { FILES as ENGLISH } from '../en/files.js';

export const FILES: Record<keyof typeof ENGLISH, string> = {};
