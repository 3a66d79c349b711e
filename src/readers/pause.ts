import type { Clock } from '../util/clock.js';

/** The waits between tries. They end when their link is closed, since a timer would keep the process alive. */
export class Pause {
  private hasEnded = false;
  private readonly wakers = new Set<() => void>();

  constructor(private readonly clock: Clock) {}

  wait(ms: number): Promise<void> {
    if (this.hasEnded || ms <= 0) return Promise.resolve();
    return new Promise((resolve) => {
      const wake = (): void => {
        this.wakers.delete(wake);
        cancel();
        resolve();
      };
      const cancel = this.clock.after(ms, wake);
      this.wakers.add(wake);
    });
  }

  /** Ends the waits under way, and every later one at once. */
  end(): void {
    this.hasEnded = true;
    for (const wake of this.wakers) wake();
  }
}
