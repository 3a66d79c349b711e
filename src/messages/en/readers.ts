/** PC/SC, serial readers and T=1. */
export const READERS = {} as const;
