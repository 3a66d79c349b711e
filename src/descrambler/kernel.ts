import { readFileSync } from 'node:fs';
import { DirdError } from '../base/errors.js';
import { packageFile } from '../base/package-files.js';
import type { Multi2 } from './multi2.js';

/** A job is two 32-bit words: the address of a packet's sync byte, and the index of its key. */
export const JOB_WORDS = 2;
/** A key is the work key (8 words), the CBC initial value (2), the count of 8-stage rounds, and padding. */
export const KEY_WORDS = 12;
/** What each thread needs for itself, zeroed. The kernel also reads, but never writes, 24 bytes past a packet. */
export const SCRATCH_SIZE = 8192;

/** Descrambles the packets of `count` jobs in place and marks them clear. All but `count` are addresses. */
export type Kernel = (jobs: number, count: number, keys: number, scratch: number) => void;

let compiled: WebAssembly.Module | undefined;

export function kernelModule(): WebAssembly.Module {
  try {
    return (compiled ??= new WebAssembly.Module(readFileSync(packageFile('#kernel'))));
  } catch (cause) {
    throw new DirdError(
      'Cannot load the descrambling kernel. It needs a finished build (npm run build) and a processor with SSE4.1 or NEON.',
      { cause },
    );
  }
}

export function instantiateKernel(module: WebAssembly.Module, memory: WebAssembly.Memory): Kernel {
  return new WebAssembly.Instance(module, { env: { memory } }).exports.descramble as Kernel;
}

/** Writes a key at word `at`. Without a key, the kernel leaves that key's packets as they are. */
export function writeKey(words: Int32Array, at: number, key: Multi2 | undefined): void {
  words[at + 10] = key ? key.stages / 8 : 0;
  if (!key) return;
  if (key.stages % 8 !== 0) throw new RangeError('The kernel runs whole rounds of 8 stages');
  words.set(key.workKey, at);
  new Uint8Array(words.buffer, words.byteOffset + (at + 8) * 4, 8).set(key.cbcInit);
}
