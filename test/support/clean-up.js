const tasks = [];

/** Runs `task` when the test, or the benchmark, ends. */
export const atEnd = (task) => tasks.push(task);

export async function cleanUp() {
  while (tasks.length > 0) await tasks.pop()();
}
