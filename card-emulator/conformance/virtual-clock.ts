import type { Clock } from '../../src/util/clock.js';

/** Time that jumps to the next timer whenever nothing else is left to run. For work that does no real I/O. */
export function virtualClock(): Clock {
  let now = 0;
  let timers: { due: number; callback: () => void }[] = [];
  let isTicking = false;
  const tick = (): void => {
    const timer = timers.shift();
    isTicking = timer !== undefined;
    if (!timer) return;
    now = Math.max(now, timer.due);
    timer.callback();
    setImmediate(tick);
  };
  return {
    now: () => now,
    after(ms, callback) {
      const timer = { due: now + ms, callback };
      timers = [...timers, timer].sort((a, b) => a.due - b.due);
      if (!isTicking) setImmediate(tick);
      isTicking = true;
      return () => (timers = timers.filter((other) => other !== timer));
    },
  };
}
