/** Runs tasks one at a time, in the order given. A failed task does not stop the next. */
export class SerialQueue {
  private tail: Promise<unknown> = Promise.resolve();
  /** Tasks that are waiting or running. */
  length = 0;

  run<T>(task: () => Promise<T>): Promise<T> {
    this.length++;
    const result = this.tail.then(task).finally(() => this.length--);
    this.tail = result.catch(() => undefined);
    return result;
  }

  async idle(): Promise<void> {
    while (this.length > 0) await this.tail;
  }
}
