import type { HELP as ENGLISH } from '../en/help.js';

export const HELP: Record<keyof typeof ENGLISH, string> = {};
