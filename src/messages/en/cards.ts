/** Cards and their answers. */
export const CARDS = {} as const;
