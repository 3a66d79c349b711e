/** What the runner needs from outside: a card to test, and a head-end and a centre to ask. */
import type { z } from 'zod';
import type { Clock } from '../util/clock.js';
import type { CentreLine } from '../card/centre-call.js';
import type { CardLink } from '../readers/reader.js';

/** 'any' takes the card as it is. The others are test cards, issued afresh for the script. */
export const CARD_NEEDS = ['any', 'test', 'blank', 'prepaid', 'acas'] as const;
export type CardNeed = (typeof CARD_NEEDS)[number];

/** The request fields that the head-end can fill. */
export const PRODUCTS = [
  'ecm',
  'emm',
  'contractInfo',
  'messageCode',
  'keyEcm',
  'contentEcm',
  'licence',
  'rmpEcm',
  'rmpEmm',
  'rmpMessage',
  'rmpPreset',
] as const;
export type Product = (typeof PRODUCTS)[number];

/** Makes the bytes for the script's present time. */
export type Maker = (now: Date) => Buffer;

export interface Lab {
  /** For each product, the schema that turns what a script asks for into its Maker. */
  makers: Record<Product, z.ZodType<Maker>>;
  faults: z.ZodType<object>;
  /** A call that the test centre has picked up. */
  answerCall(now: () => Date): CentreLine;
}

/** What only a card inside the program allows. */
export interface CardControls {
  pull(): void;
  insert(): Promise<void>;
  setFaults(faults: object): void;
}

/** The card for one script. */
export interface CardSession {
  link: CardLink;
  acas: boolean;
  controls?: CardControls;
  /** The time that the card lives in, where that is not the real one. */
  clock?: Clock;
  release(): Promise<void>;
}

export interface Target {
  /** The name that reports give the card. */
  name: string;
  /** Whether scripts may change the card. */
  mayChange: boolean;
  hasControls: boolean;
  hasBlocks: boolean;
  /** Why no card of that kind can be had, even if changes are allowed. It changes nothing. */
  lacks?(need: CardNeed): Promise<string | undefined>;
  /** The card, or why there is none of that kind. Rejects with a DirdError if the card has failed. */
  open(need: CardNeed): Promise<CardSession | string>;
  close(): Promise<void>;
}
