import type { CARDS as ENGLISH } from '../en/cards.js';

export const CARDS: Record<keyof typeof ENGLISH, string> = {};
