/** Tests a key on a scrambled packet whose first clear bytes are known: the start of a PES, or of an MFU. */
import { StreamId } from '../mpegts/constants.js';
import { sameBytes } from '../util/bytes.js';
import { FIRST_BLOCK_SIZE, opensTo } from '../descrambler/first-block.js';
import type { ScrambleKey } from './key-source.js';

/** ISO/IEC 13818-1 2.4.3.7. A wrong key gives this once in 60 million tries. */
export function startsPes(clear: Uint8Array): boolean {
  return clear[0] === 0 && clear[1] === 0 && clear[2] === 1 && clear[3] >= StreamId.programStreamMap;
}

/** A timed MFU starts with three 32-bit numbers of fragment, sample and offset, which are far from their limits. */
function startsMfuAt(at: number): (clear: Uint8Array) => boolean {
  return (clear) => (clear[at] | clear[at + 4] | clear[at + 5] | clear[at + 8]) === 0;
}

export const startsMfu = startsMfuAt(0);
/** Each MFU of an aggregate follows its 16-bit length. */
export const startsAggregate = startsMfuAt(2);

export function isSameKey(a: ScrambleKey, b: ScrambleKey): boolean {
  if (a === b) return true;
  if ('iv' in a || 'iv' in b) return 'iv' in a && 'iv' in b && sameBytes(a.key, b.key);
  return a.workKey.every((word, index) => word === b.workKey[index]);
}

/** Where a probe is laid out to be tried. */
const block = new Uint8Array(FIRST_BLOCK_SIZE);
const blockView = new DataView(block.buffer);

/** The start of a scrambled payload whose clear form is known. It opens to that under the right key alone. */
export class Probe {
  /** A broadcast has a hundred probes a second, and an array of bytes costs several times as much. */
  private readonly words: number[];
  private rightKey: ScrambleKey | undefined;

  /** Copies FIRST_BLOCK_SIZE bytes from `at`. */
  constructor(
    readonly position: number,
    view: DataView,
    at: number,
    private readonly test: (clear: Uint8Array) => boolean,
    private readonly counter?: Uint8Array,
  ) {
    this.words = [view.getInt32(at), view.getInt32(at + 4), view.getInt32(at + 8), view.getInt32(at + 12)];
  }

  opensWith(key: ScrambleKey): boolean {
    if (this.rightKey) return isSameKey(this.rightKey, key);
    for (let index = 0; index < this.words.length; index++) blockView.setInt32(index * 4, this.words[index]);
    if (opensTo(key, block, this.counter, this.test)) this.rightKey = key;
    return this.rightKey !== undefined;
  }
}
