import type { REPORTS as ENGLISH } from '../en/reports.js';

export const REPORTS: Record<keyof typeof ENGLISH, string> = {};
