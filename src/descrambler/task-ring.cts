/** The queue of tasks, in shared memory. The main thread adds to it, and whichever thread is free takes from it. */

/** Far more than fit in the arena, since small tasks are never queued. */
const CAPACITY = 2048;
const Header = { added: 0, taken: 1, wantsWaking: 2, size: 4 } as const;
const Field = { jobs: 0, count: 1, keys: 2, hasAesCamelliaKeys: 3, isDone: 4, size: 5 } as const;

/** The kernel's arguments: see kernel.ts. */
export interface Task {
  jobs: number;
  count: number;
  keys: number;
  /** Whether some keys are of AES or Camellia, which the kernel passes over. */
  hasAesCamelliaKeys: boolean;
}

const placeOf = (ticket: number): number => Header.size + (ticket & (CAPACITY - 1)) * Field.size;

export class TaskRing {
  private readonly words: Int32Array;

  constructor(readonly memory = new SharedArrayBuffer((Header.size + CAPACITY * Field.size) * 4)) {
    this.words = new Int32Array(memory);
  }

  /** Main thread only. Returns the task's ticket. */
  add({ jobs, count, keys, hasAesCamelliaKeys }: Task): number {
    const { words } = this;
    const ticket = words[Header.added];
    words.set([jobs, count, keys, Number(hasAesCamelliaKeys), 0], placeOf(ticket));
    Atomics.add(words, Header.added, 1);
    Atomics.notify(words, Header.added, 1);
    return ticket;
  }

  /** The ticket of the oldest task that no thread has taken. */
  take(): number | undefined {
    const { words } = this;
    for (;;) {
      const ticket = Atomics.load(words, Header.taken);
      if (ticket === Atomics.load(words, Header.added)) return undefined;
      if (Atomics.compareExchange(words, Header.taken, ticket, (ticket + 1) | 0) === ticket) return ticket;
    }
  }

  /** As `take`, but blocks the thread until there is a task. */
  waitAndTake(): number {
    for (;;) {
      const added = Atomics.load(this.words, Header.added);
      const ticket = this.take();
      if (ticket !== undefined) return ticket;
      Atomics.wait(this.words, Header.added, added);
    }
  }

  taskOf(ticket: number): Task {
    const words = this.words;
    const at = placeOf(ticket);
    const jobs = words[at + Field.jobs];
    const count = words[at + Field.count];
    const keys = words[at + Field.keys];
    return { jobs, count, keys, hasAesCamelliaKeys: words[at + Field.hasAesCamelliaKeys] !== 0 };
  }

  /** Returns whether the main thread has asked to be told. */
  finish(ticket: number): boolean {
    Atomics.store(this.words, placeOf(ticket) + Field.isDone, 1);
    return Atomics.exchange(this.words, Header.wantsWaking, 0) !== 0;
  }

  isDone(ticket: number): boolean {
    return Atomics.load(this.words, placeOf(ticket) + Field.isDone) !== 0;
  }

  /** Call it before the last look at `isDone`, so that no task can finish unnoticed. */
  askToBeTold(): void {
    Atomics.store(this.words, Header.wantsWaking, 1);
  }
}
