import type { Inbox } from '../util/byte-pipe.js';
import type { Clock } from '../util/clock.js';

/** Longer than any line of a modem or a network. */
const KEPT_CHARACTERS = 256;

/** Reads characters until `isWhole` says so. Undefined if the clock reaches `deadline` first. */
export async function readUntil(
  inbox: Inbox,
  clock: Clock,
  deadline: number,
  isWhole: (text: string) => boolean,
): Promise<string | undefined> {
  for (let text = ''; clock.now() < deadline;) {
    text = (text + (await inbox.read(1, deadline - clock.now())).toString('latin1')).slice(-KEPT_CHARACTERS);
    if (isWhole(text)) return text;
  }
  return undefined;
}
