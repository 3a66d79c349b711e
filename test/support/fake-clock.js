const settle = () => new Promise((resolve) => setImmediate(resolve));

/** A Clock whose time moves only when the test says so. */
export function fakeClock() {
  let now = 0;
  const timers = new Set();
  const next = () =>
    [...timers].reduce((first, timer) => (!first || timer.due < first.due ? timer : first), undefined);
  const fire = async (timer) => {
    timers.delete(timer);
    now = Math.max(now, timer.due);
    timer.callback();
    await settle();
  };
  return {
    now: () => now,
    after(ms, callback) {
      const timer = { due: now + ms, callback };
      timers.add(timer);
      return () => timers.delete(timer);
    },
    async advance(ms) {
      const end = now + ms;
      await settle();
      while (next()?.due <= end) await fire(next());
      now = end;
    },
    /** Waits for work that also needs real time, such as a file's, and lets a millisecond pass with each turn. */
    async during(promise) {
      let settled = false;
      promise.finally(() => (settled = true)).catch(() => undefined);
      for (await settle(); !settled;) {
        await Promise.race([
          promise.catch(() => undefined),
          new Promise((resolve) => setTimeout(resolve, 1)),
        ]);
        await this.advance(1);
      }
      return promise;
    },
    /** Runs timers until `promise` settles. Fails if nothing is left that could settle it. */
    async run(promise) {
      let settled = false;
      promise.finally(() => (settled = true)).catch(() => undefined);
      for (await settle(); !settled; await fire(next())) {
        if (!next()) throw new Error('It hangs: no timer is left');
        if (now > 3_600_000) throw new Error('It hangs: an hour has passed');
      }
      return promise;
    },
  };
}
