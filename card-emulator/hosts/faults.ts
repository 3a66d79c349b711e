import { hmac } from '../crypto/cipher.js';

/** How a test card misbehaves. Each but `seed` and `slow` is a chance from 0 to 1. */
export interface Faults {
  /** The same seed gives the same faults at the same commands and blocks. */
  seed?: string | number;
  /** Milliseconds that each command takes. */
  slow?: number;
  /** It carries out the command and does not answer. */
  mute?: number;
  /** It is pulled out in the middle of the command, and is back half a second later. */
  pulled?: number;
  /** Its answer is cut short. */
  short?: number;
  /** It does nothing, and answers 6581 to a command that would change it and 6400 to any other. */
  memory?: number;
  /** On T=1, for each block: it is sent with a wrong LRC. */
  lrc?: number;
  /** On T=1, for each block in either direction: it is lost. */
  lost?: number;
  /** On T=1, for each I-block: it is sent with the wrong sequence number. */
  sequence?: number;
  /** On T=1, for each command: the card first asks for more time. */
  wtx?: number;
}

/**
 * Decides when each fault occurs, in a way that repeats with the seed. Each fault has random numbers of its own, so
 * adding one does not move the others.
 */
export class FaultInjector {
  private readonly draws = new Map<string, number>();

  constructor(public faults: Faults) {}

  occurs(fault: Exclude<keyof Faults, 'seed' | 'slow'>): boolean {
    const chanceOfFault = this.faults[fault] ?? 0;
    return chanceOfFault > 0 && this.fraction(fault) < chanceOfFault;
  }

  /** The next random number for a purpose, from 0 up to, but not including, 1. */
  fraction(purpose: string): number {
    const turn = this.draws.get(purpose) ?? 0;
    this.draws.set(purpose, turn + 1);
    return hmac(String(this.faults.seed ?? 0), `${purpose} ${turn}`).readUInt32BE() / 2 ** 32;
  }
}
