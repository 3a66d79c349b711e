/** Descrambling many files. */
export const BATCHES = {} as const;
