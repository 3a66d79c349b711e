/** Choosing services and programmes, and extracting IP packets. */
export const SELECTION = {} as const;
