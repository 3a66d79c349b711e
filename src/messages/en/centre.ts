/** Calls to the centre. */
export const CENTRE = {} as const;
