/**
 * Where things lie in a frame of ISDB-S3 (uhdtv-satellite-report 2.2.1.2, 2.2.1.3). Positions count symbols from 0.
 *
 *   frame   120 modulation slots
 *   slot    24 sync | 32 pilots | 66 × (136 main | 4 TMCC)
 */
export const SLOTS = 120;
export const SYNC_SYMBOLS = 24;
export const PILOT_SYMBOLS = 32;
export const RUNS = 66;
export const RUN_SYMBOLS = 136;
export const BURST_SYMBOLS = 4;
export const SLOT_SYMBOLS = SYNC_SYMBOLS + PILOT_SYMBOLS + RUNS * (RUN_SYMBOLS + BURST_SYMBOLS);
export const FRAME_SYMBOLS = SLOTS * SLOT_SYMBOLS;
/** Modes are given out in units of five slots, whose main symbols hold a whole number of codewords (table 2.2.1-2). */
export const UNIT_SLOTS = 5;
export const UNITS = SLOTS / UNIT_SLOTS;
export const UNIT_SYMBOLS = UNIT_SLOTS * SLOT_SYMBOLS;
/** I and Q as float32. */
export const SYMBOL_SIZE = 8;
export const SYMBOL_RATE = 33_756_100;

const SyncWord = { frame: 0x52f866, odd: 0xad0799, even: 0x36715a } as const;

/** Bit `index` of the sync word of a slot. The report counts slots from 1. */
export function syncBit(slot: number, index: number): number {
  const word = slot === 0 ? SyncWord.frame : slot % 2 === 0 ? SyncWord.odd : SyncWord.even;
  return (word >> (SYNC_SYMBOLS - 1 - index)) & 1;
}

/** Where a run of main symbols starts within its slot. The run's TMCC symbols follow it. */
export const runStart = (run: number): number =>
  SYNC_SYMBOLS + PILOT_SYMBOLS + run * (RUN_SYMBOLS + BURST_SYMBOLS);
