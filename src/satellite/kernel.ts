/** The WebAssembly kernel of both directions, and how a thread gets at it. */
import { readFileSync } from 'node:fs';
import { message } from '../messages/message.js';
import { DirdError } from '../util/errors.js';
import { packageFile } from '../io/package-files.js';
import { sharedMemory } from '../util/shared-memory.js';

/** The exports of `assembly`. All but the counts are addresses. */
export interface Kernel {
  iterateFirst: Iteration;
  iterateQuickly: Iteration;
  iterateExactly: Iteration;
  countFailures(plan: number, layers: number, degree: number, beliefs: number, enough: number): number;
  clear(at: number, size: number): void;
  wrapGroups(first: number, groups: number): void;
  decide(first: number, groups: number, out: number): void;
  derotate(symbols: number, runs: number, ramp: number, phasors: number, out: number): void;
  demapQuickly(
    symbols: number,
    count: number,
    points: number,
    bits: number,
    out: number,
    scratch: number,
  ): void;
  demapExactly(
    symbols: number,
    count: number,
    points: number,
    bits: number,
    priors: number,
    out: number,
    scratch: number,
  ): void;
  place(values: number, places: number, count: number, beliefs: number): void;
  takePriors(values: number, places: number, count: number, beliefs: number, priors: number): void;
  add(values: number, sums: number, count: number): void;
  bchParity(message: number, size: number, table: number, out: number): number;
  disperse(bytes: number, size: number, sequence: number, offset: number): void;
  unpack(bytes: number, size: number, bits: number): void;
  doubleGroups(bits: number, groups: number, doubled: number): void;
  ldpcParity(edges: number, layers: number, degree: number, sums: number, parity: number): void;
  addToLabels(bits: number, step: number, count: number, labels: number, isFirst: boolean): void;
  mapRuns(labels: number, runs: number, points: number, symbols: number): void;
}

type Iteration = (
  plan: number,
  layers: number,
  degree: number,
  beliefs: number,
  messages: number,
  scratch: number,
) => void;

/** The kernel works in whole vectors, and so a little past the end of what it is given. */
const SLACK = 32;

/** Hands out addresses, each at the start of a cache line. */
export class Allocator {
  constructor(public next: number) {}

  take(size: number): number {
    const at = this.next;
    this.next += Math.ceil((size + SLACK) / 64) * 64;
    return at;
  }
}

/** The compiled kernel and its memory, which can be sent to another thread. */
export interface LoadedKernel {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
}

export function loadKernel(memorySize: number): LoadedKernel {
  const memory = sharedMemory(memorySize);
  try {
    return { module: new WebAssembly.Module(readFileSync(packageFile('#satellite-kernel'))), memory };
  } catch (cause) {
    throw new DirdError(message('satelliteKernelMissing'), { cause });
  }
}

/** One thread's instance of the kernel, and its own memory from `start` on. */
export class KernelThread {
  readonly kernel: Kernel;
  readonly own: Allocator;
  readonly buffer: ArrayBufferLike;

  constructor({ module, memory }: LoadedKernel, start: number) {
    this.kernel = new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as Kernel;
    this.own = new Allocator(start);
    this.buffer = memory.buffer;
  }

  bytes(size: number): Uint8Array {
    return new Uint8Array(this.buffer, this.own.take(size), size);
  }

  /** Returns the address of a copy. */
  store(words: Int32Array): number {
    const at = this.own.take(words.byteLength);
    new Int32Array(this.buffer, at, words.length).set(words);
    return at;
  }

  /** Gives the address of each key's table, which is made and stored when it is first asked for. */
  tables<Key>(make: (key: Key) => Int32Array): (key: Key) => number {
    const addresses = new Map<Key, number>();
    return (key) => {
      const at = addresses.get(key) ?? this.store(make(key));
      addresses.set(key, at);
      return at;
    };
  }
}
