/** Keys, the descrambler and the engine. */
export const KEYS = {} as const;
