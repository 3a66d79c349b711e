/** Inputs, outputs and URLs. */
export const FILES = {} as const;
