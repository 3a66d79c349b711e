import type { Layout } from './fields.js';

/** What dird knows of one command: how it is encoded, and whether it may be repeated. */
export interface CommandSpec {
  ins: number;
  title: string;
  /**
   * 'reads' leaves the card as it is. 'notes' may move its clock or use up preview time, and does no harm twice.
   * 'changes' spends money, alters the contract or moves a call on, and is never repeated after a lost reply.
   */
  effect: 'reads' | 'notes' | 'changes';
  /** The P2 that an ACAS card wants in place of 00. */
  acasP2?: number;
  request: Layout;
  response: Layout;
}
