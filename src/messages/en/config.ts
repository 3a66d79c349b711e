/** Files that people type, and state files. */
export const CONFIG = {} as const;
