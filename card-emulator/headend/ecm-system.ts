import type { Descriptor } from '../../src/mpegts/descriptors.js';

/** What every system's ECM says at one time. `index` counts the ECMs from 0. */
export interface EcmTurn {
  index: number;
  seconds: number;
  time: Date;
  oddKey: Buffer;
  evenKey: Buffer;
}

/** A CA system that delivers the scramble keys: its descriptor for the PMT, and its ECMs. */
export interface EcmSystem {
  descriptor: Descriptor;
  ecmsOf(turn: EcmTurn): { pid: number; extension?: number; body: Buffer }[];
}
