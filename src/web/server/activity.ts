import type { Exchange } from '../../card/channel.js';
import { describeExchange } from '../../card/describe.js';
import { TIMELINE_SECONDS, type PageData } from '../page-data.js';

const TRACE_LIMIT = 30;
const MARK_LIMIT = 2000;

function withMark<Mark extends { seconds: number }>(marks: Mark[], mark: Mark): Mark[] {
  return [...marks.filter(({ seconds }) => seconds > mark.seconds - TIMELINE_SECONDS), mark].slice(
    -MARK_LIMIT,
  );
}

/** The last minute of key changes and APDUs. */
export class Activity {
  readonly recent: Pick<PageData, 'keyChanges' | 'responses' | 'trace'> = {
    keyChanges: [],
    responses: [],
    trace: [],
  };
  private exchanges = 0;

  feedKeyChange(seconds: number, serviceId: number, isOdd: boolean): void {
    this.recent.keyChanges = withMark(this.recent.keyChanges, { seconds, serviceId, isOdd });
  }

  feedExchange(seconds: number, { command, response, milliseconds }: Exchange): void {
    const hasFailed = response instanceof Error;
    const lines = describeExchange(command, response, false);
    this.recent.responses = withMark(this.recent.responses, { seconds, milliseconds, hasFailed });
    this.recent.trace = [{ number: ++this.exchanges, milliseconds, lines }, ...this.recent.trace].slice(
      0,
      TRACE_LIMIT,
    );
  }
}
