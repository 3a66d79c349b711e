import { sharedMemory } from '../util/shared-memory.js';
import { JOB_WORDS, KEY_WORDS, SCRATCH_SIZE } from './kernel.js';

/** The size of the smallest scrambled TLV packet, which bounds the jobs of a slab. */
const SMALLEST_PACKET = 28;
export const MAX_THREADS = 64;

/** The bytes of input that one slab takes. Smaller ones would suit the cache better, but cost more in bookkeeping than that gains. */
export const SLAB_SIZE = 1 << 20;
/** Room in front of a slab's input for the unframed end of the slab before: at most three TLV packets. */
const CARRY_SIZE = 200 << 10;
const SLAB_PACKETS = Math.ceil((CARRY_SIZE + SLAB_SIZE) / SMALLEST_PACKET);
const JOBS_SIZE = SLAB_PACKETS * JOB_WORDS * 4;
const KEYS_SIZE = SLAB_PACKETS * KEY_WORDS * 4;
const SLAB_STRIDE = Math.ceil((CARRY_SIZE + SLAB_SIZE + JOBS_SIZE + KEYS_SIZE) / 4096) * 4096;
const SCRATCH_AREA = (1 + MAX_THREADS) * SCRATCH_SIZE;

/** A block of input with its lists of jobs and keys, as addresses in the arena. */
export interface Slab {
  readonly start: number;
  readonly end: number;
  readonly jobs: number;
  readonly keys: number;
}

/** The memory that all threads share. Only the pages that get used take up RAM. */
export class Arena {
  readonly memory: WebAssembly.Memory;
  readonly bytes: Buffer;
  readonly words: Int32Array;
  readonly view: DataView;
  /** A stack, so that the slab that is reused next is the one most likely still in the cache. */
  private readonly free: Slab[];

  constructor(readonly slabCount: number) {
    this.memory = sharedMemory(SCRATCH_AREA + slabCount * SLAB_STRIDE);
    this.bytes = Buffer.from(this.memory.buffer);
    this.words = new Int32Array(this.memory.buffer);
    this.view = new DataView(this.memory.buffer);
    this.free = Array.from({ length: slabCount }, (_, index) => {
      const start = SCRATCH_AREA + index * SLAB_STRIDE + CARRY_SIZE;
      const end = start + SLAB_SIZE;
      return { start, end, jobs: end, keys: end + JOBS_SIZE };
    });
  }

  get slabsInUse(): number {
    return this.slabCount - this.free.length;
  }

  /** Thread 0 is the main thread. */
  scratchOf(thread: number): number {
    return thread * SCRATCH_SIZE;
  }

  take(): Slab | undefined {
    return this.free.pop();
  }

  giveBack(slab: Slab): void {
    this.free.push(slab);
  }
}
