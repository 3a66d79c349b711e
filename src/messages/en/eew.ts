/** Earthquake early warnings. */
export const EEW = {} as const;
