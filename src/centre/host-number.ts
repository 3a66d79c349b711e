/** The receiver's side of the host-number exchange: tables 4-65 to 4-67. */
import { message } from '../messages/message.js';
import type { BytePipe } from '../util/byte-pipe.js';
import type { Clock } from '../util/clock.js';
import { RETRIES, T1_MS, lineError } from './limits.js';
import { readUntil } from './read-until.js';

export const CONNECTED = 'COM\r\n';
export const INVALID = 'ERR INV\r\n';

export async function sendHostNumber(pipe: BytePipe, clock: Clock, hostNumber: string): Promise<void> {
  for (let retries = 0; retries <= RETRIES; retries++) {
    await pipe.write(Buffer.from(`${hostNumber}\r`, 'latin1'));
    const deadline = clock.now() + T1_MS;
    const read = async (isWhole: (text: string) => boolean): Promise<string> => {
      const text = await readUntil(pipe.inbox, clock, deadline, isWhole);
      if (text === undefined) throw lineError(message('centreSilent', { seconds: T1_MS / 1000 }));
      return text;
    };
    const isLine = (text: string): boolean => text.endsWith('\r\n');
    if (!(await read(isLine)).endsWith(`${hostNumber}\r\n`)) throw lineError(message('hostNumberEchoWrong'));
    await read(isLine);
    // "COM" or "ERR" with a wrong next character ends the call without waiting for the line's end.
    const signal = await read((text) => isLine(text) || /^(COM[^\r]|ERR[^ ])/.test(text));
    if (signal === CONNECTED) return;
    if (signal !== INVALID) throw lineError(message('serviceSignalUnknown'));
  }
  throw lineError(message('hostNumberUnknown', { hostNumber }));
}
