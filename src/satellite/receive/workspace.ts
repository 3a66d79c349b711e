/** The memory that the decoder's threads share. */
import { FRAME_SYMBOLS, RUNS, RUN_SYMBOLS, SLOTS, SYMBOL_SIZE } from '../frame.js';
import { Allocator, KernelThread, loadKernel, type LoadedKernel } from '../kernel.js';
import { CODEWORD_BITS } from '../modes.js';

/** How many frames are in memory. One is read while two are decoded. */
export const FRAME_BUFFERS = 3;
export const FRAME_SIZE = FRAME_SYMBOLS * SYMBOL_SIZE;
export const WORD_SIZE = CODEWORD_BITS / 8;
export const RAMP_SIZE = 2 * RUN_SYMBOLS * SYMBOL_SIZE;
/** Room for the tables of all 55 modes. Only the pages that get used take up RAM. */
const THREAD_AREA = 14 << 20;

/** Addresses of what belongs to one frame. */
export interface FrameArea {
  symbols: number;
  /** What takes the carrier off: one for all runs, a second for those of π/2-BPSK, and a complex number for each run. */
  ramps: number;
  phasors: number;
  /** For each slot, its bytes, and a word with its iterations, inverted if it is lost. */
  words: number;
  outcomes: number;
  /** A word from which threads draw the next unit. */
  nextUnit: number;
}

const shared = new Allocator(0);
export const FRAME_AREAS: readonly FrameArea[] = Array.from({ length: FRAME_BUFFERS }, () => ({
  symbols: shared.take(FRAME_SIZE),
  ramps: shared.take(2 * RAMP_SIZE),
  phasors: shared.take(SLOTS * RUNS * SYMBOL_SIZE),
  words: shared.take(SLOTS * WORD_SIZE),
  outcomes: shared.take(4 * SLOTS),
  nextUnit: shared.take(4),
}));

/** What a thread needs. Thread 0 is the one that reads. */
export interface Workspace extends LoadedKernel {
  thread: number;
}

export const openWorkspace = (workers: number): Workspace => ({
  ...loadKernel(shared.next + (1 + workers) * THREAD_AREA),
  thread: 0,
});

export const enter = (workspace: Workspace): KernelThread =>
  new KernelThread(workspace, shared.next + workspace.thread * THREAD_AREA);
