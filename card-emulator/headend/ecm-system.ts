import type { Descriptor } from '../../src/mpegts/descriptors.js';

/** What every system's ECM says at one time. `index` counts the ECMs from 0. */
export interface EcmTurn {
  index: number;
  seconds: number;
  time: Date;
  oddKey: Buffer;
  evenKey: Buffer;
}

/** One way to the scramble keys. */
export interface EcmSystem {
  descriptor: Descriptor;
  ecmsOf(turn: EcmTurn): { pid: number; extension?: number; body: Buffer }[];
}
