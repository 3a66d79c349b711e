/** The satellite link. */
export const SATELLITE = {} as const;
