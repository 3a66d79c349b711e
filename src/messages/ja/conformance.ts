import type { CONFORMANCE as ENGLISH } from '../en/conformance.js';

export const CONFORMANCE: Record<keyof typeof ENGLISH, string> = {};
