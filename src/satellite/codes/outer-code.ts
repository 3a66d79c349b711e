import type { KernelThread } from '../kernel.js';
import { SLOT_HEADER_SIZE, type Mode } from '../modes.js';
import { BCH_PARITY_SIZE, bchCorrect, bchParity } from './bch.js';
import { slotDispersal } from './dispersal.js';

/** For the kernel's `bchParity`. The parity of a sum is the sum of the parities. */
function parityTable(): Int32Array {
  const words = BCH_PARITY_SIZE / 4;
  const table = new Int32Array(4 * 256 * words);
  for (let bit = 0; bit < 32; bit++) {
    const message = new Uint8Array(Uint32Array.of(1 << bit).buffer);
    const parity = new Int32Array(Uint8Array.from(bchParity(message)).buffer);
    const first = (bit >> 3) * 256 * words;
    const size = words << (bit & 7);
    for (let at = 0; at < size; at++) table[first + size + at] = table[first + at] ^ parity[at % words];
  }
  return table;
}

/** What lies between a slot and the LDPC code: BCH parity, stuffing and dispersal. Slots are in the kernel's memory. */
export class OuterCode {
  private readonly table: number;
  private readonly sequence: number;
  private readonly remainder: number;

  constructor(private readonly thread: KernelThread) {
    this.table = thread.store(parityTable());
    this.sequence = thread.store(slotDispersal());
    this.remainder = thread.own.take(BCH_PARITY_SIZE);
  }

  /** Makes information bits of a slot's header and data, in place. */
  seal(at: number, { dataSize }: Mode, dispersedBefore: number): Uint8Array {
    const { kernel, buffer } = this.thread;
    const size = SLOT_HEADER_SIZE + dataSize;
    const word = new Uint8Array(buffer, at, size + BCH_PARITY_SIZE + 1);
    kernel.bchParity(at, size, this.table, at + size);
    // Six bits of stuffing. The LDPC parity replaces the other two.
    word[word.length - 1] = 0xff;
    kernel.disperse(at, word.length, this.sequence, dispersedBefore);
    return word;
  }

  /** Undoes `seal`. Returns whether the slot is intact, or could be corrected. */
  open(at: number, { dataSize }: Mode, dispersedBefore: number): boolean {
    const { kernel, buffer } = this.thread;
    const size = SLOT_HEADER_SIZE + dataSize + BCH_PARITY_SIZE;
    kernel.disperse(at, size, this.sequence, dispersedBefore);
    const isDamaged = kernel.bchParity(at, size, this.table, this.remainder) !== 0;
    return !isDamaged || bchCorrect(new Uint8Array(buffer, at, size));
  }
}
