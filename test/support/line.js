import { Inbox } from '../../src/util/byte-pipe.js';

/** Two ends of a line. `tamper(bytes, end)` gives what arrives of what end 0 or 1 wrote. */
export function linePair(clock, tamper = (bytes) => bytes) {
  const inboxes = [new Inbox(clock), new Inbox(clock)];
  return inboxes.map((inbox, end) => ({
    inbox,
    write: async (bytes) => inboxes[1 - end].push(tamper(bytes, end)),
  }));
}

/** An end whose peer answers each write with the next of `answers`, after saying `first`. */
export function scriptedLine(clock, answers, first = Buffer.of()) {
  const inbox = new Inbox(clock);
  const left = [...answers];
  const written = [];
  inbox.push(first);
  const write = async (bytes) => {
    written.push({ at: clock.now(), bytes });
    inbox.push(left.shift() ?? Buffer.of());
  };
  return { inbox, write, written };
}
