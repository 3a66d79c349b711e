/** Streams, their tables and their analysis. */
export const STREAMS = {} as const;
