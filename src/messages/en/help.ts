/** The help of the commands. */
export const HELP = {} as const;
