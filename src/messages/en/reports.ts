/** Summaries and reports. */
export const REPORTS = {} as const;
