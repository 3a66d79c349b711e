import { AsyncLocalStorage } from 'node:async_hooks';

const sharedTasks = [];
const ownTasks = new AsyncLocalStorage();
const tasks = () => ownTasks.getStore() ?? sharedTasks;

/** Runs `task` when the test, or the benchmark, ends. */
export const atEnd = (task) => tasks().push(task);

export async function cleanUp() {
  while (tasks().length > 0) await tasks().pop()();
}

/** For `aroundEach` in a file of concurrent tests, where one that ends must not end the programs of another. */
export const withOwnCleanUp = (runTest) => ownTasks.run([], runTest);
