import type { EMULATOR as ENGLISH } from '../en/emulator.js';

export const EMULATOR: Record<keyof typeof ENGLISH, string> = {};
