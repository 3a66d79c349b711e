/** Conformance scripts. */
export const CONFORMANCE = {} as const;
