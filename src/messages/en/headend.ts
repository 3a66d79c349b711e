/** The test head-end. */
export const HEADEND = {} as const;
