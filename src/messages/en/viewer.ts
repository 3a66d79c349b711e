/** The viewer and its server. */
export const VIEWER = {} as const;
