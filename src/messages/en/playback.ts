/** Stored content and the RMP receiver. */
export const PLAYBACK = {} as const;
