/** What the commands say about their own use. */
export const COMMANDS = {} as const;
