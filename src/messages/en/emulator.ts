/** The test card and its hosts. */
export const EMULATOR = {} as const;
