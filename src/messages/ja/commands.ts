import type { COMMANDS as ENGLISH } from '../en/commands.js';

export const COMMANDS: Record<keyof typeof ENGLISH, string> = {};
