/** Turning MMT/TLV into a TS, and tidying a TS. */
export const REMUX = {} as const;
