/** Loads the WebAssembly kernel, and lays out the jobs and keys that it reads from shared memory. */
import { message } from '../messages/message.js';
import { readFileSync } from 'node:fs';
import { DirdError } from '../util/errors.js';
import { packageFile } from '../io/package-files.js';
import { Multi2 } from './multi2.js';
import { AES_CAMELLIA_CIPHERS, type AesCamelliaKey } from './aes-camellia-key.js';

/** A job is two 32-bit words: the address of a packet's sync byte, and the index of its key. */
export const JOB_WORDS = 2;
/**
 * A MULTI2 key is the work key (8 words), the CBC initial value (2) and the count of 8-stage rounds. A 128-bit key is
 * itself (4 words) and its initial value (4), no rounds, and in the last word its cipher's number, negative for TLV.
 */
export const KEY_WORDS = 12;
const ROUNDS = 10;
const AES_CAMELLIA_CIPHER = 11;
/** What each thread needs for itself, zeroed. The kernel also reads, but never writes, 8 bytes past a packet. */
export const SCRATCH_SIZE = 12_288;

/** Descrambles the packets of `count` jobs in place and marks them clear. All but `count` are addresses. */
export type Kernel = (jobs: number, count: number, keys: number, scratch: number) => void;

let compiled: WebAssembly.Module | undefined;

export function kernelModule(): WebAssembly.Module {
  // From Node 24 on, V8 builds a constant vector anew at each use. Loading it from a variable is far faster there.
  const build = parseInt(process.versions.v8) >= 13 ? '#kernel-v13' : '#kernel';
  try {
    return (compiled ??= new WebAssembly.Module(readFileSync(packageFile(build))));
  } catch (cause) {
    throw new DirdError(message('descramblingKernelMissing'), { cause });
  }
}

export function instantiateKernel(module: WebAssembly.Module, memory: WebAssembly.Memory): Kernel {
  return new WebAssembly.Instance(module, { env: { memory } }).exports.descramble as Kernel;
}

function bytesAt(words: Int32Array, at: number, length: number): Uint8Array {
  return new Uint8Array(words.buffer, words.byteOffset + at * 4, length);
}

/** Writes a key at word `at`. The kernel leaves the packets of a missing or a 128-bit key as they are. */
export function writeKey(words: Int32Array, at: number, key: Multi2 | AesCamelliaKey | undefined): void {
  words[at + ROUNDS] = words[at + AES_CAMELLIA_CIPHER] = 0;
  if (key instanceof Multi2) {
    if (key.stages % 8 !== 0) throw new RangeError('The kernel runs whole rounds of 8 stages');
    words[at + ROUNDS] = key.stages / 8;
    words.set(key.workKey, at);
    bytesAt(words, at + 8, 8).set(key.cbcInit);
  } else if (key) {
    words[at + AES_CAMELLIA_CIPHER] =
      AES_CAMELLIA_CIPHERS.indexOf(key.cipher) * (key.container === 'tlv' ? -1 : 1);
    bytesAt(words, at, 16).set(key.key);
    bytesAt(words, at + 4, 16).set(key.iv);
  }
}

export function readAesCamelliaKey(words: Int32Array, at: number): AesCamelliaKey | undefined {
  const cipher = AES_CAMELLIA_CIPHERS[Math.abs(words[at + AES_CAMELLIA_CIPHER])];
  const [key, iv] = [at, at + 4].map((start) => Uint8Array.from(bytesAt(words, start, 16)));
  return cipher && { key, iv, cipher, container: words[at + AES_CAMELLIA_CIPHER] < 0 ? 'tlv' : 'ts' };
}
