import { DirdError, detailOf } from '../../src/util/errors.js';
import type { CardState } from './state.js';

/** The state could not be read back, or not be saved. */
export class MemoryError extends DirdError {
  constructor(
    readonly operation: 'read' | 'write',
    cause: DirdError,
  ) {
    super(detailOf(cause), { cause });
  }
}

/** Where a card keeps its state. */
export interface CardStore {
  /** Runs `change` on a copy of the state, perhaps several times, and resolves once what it changed is safe. */
  transact<Result>(change: (state: CardState) => Result): Promise<Result>;
}

export function memoryStore(initial: CardState): CardStore {
  let current = initial;
  return {
    transact(change) {
      const state = structuredClone(current);
      const result = change(state);
      current = state;
      return Promise.resolve(result);
    },
  };
}
