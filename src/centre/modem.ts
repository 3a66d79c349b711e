/** A Hayes modem (ITU-T V.250). */
import { message } from '../messages/message.js';
import type { BytePipe } from '../util/byte-pipe.js';
import { sleep, type Clock } from '../util/clock.js';
import { DirdError } from '../util/errors.js';
import { lineError } from './limits.js';
import { readUntil } from './read-until.js';

const COMMAND_MS = 3000;
/** A modem gives up by itself after 50 to 60 s. */
const DIAL_MS = 90_000;
/** The silence on both sides of "+++" is 1 s by default. */
const GUARD_MS = 1100;
const CARRIER_LOST = '\r\nNO CARRIER\r\n';
const RESULT =
  /(?:^|\n)(OK|CONNECT|ERROR|BUSY|NO CARRIER|NO DIAL ?TONE|NO ANSWER|DELAYED|BLACKLISTED)[^\r]*\r\n$/;

export interface DialSettings {
  /** Dial by pulses, and not by tones. */
  pulse?: boolean;
  /** Dialled first, such as "0," for an outside line. */
  prefix?: string;
}

export class Modem {
  private isOnline = false;

  constructor(
    private readonly pipe: BytePipe,
    private readonly clock: Clock,
  ) {}

  /** Dials a number. From then on the pipe carries the call, and its reads fail when the carrier is lost. */
  async dial(number: string, { pulse = false, prefix = '' }: DialSettings = {}): Promise<void> {
    // No echo, results in words, and hang up when the port closes.
    if ((await this.command('ATE0Q0V1&D2', COMMAND_MS)) !== 'OK') throw new DirdError(message('modemSilent'));
    const result = await this.command(`ATD${pulse ? 'P' : 'T'}${prefix}${number}`, DIAL_MS);
    if (result !== 'CONNECT')
      throw lineError(message('modemNotConnected', { result: result ?? message('modemGaveNoResult') }));
    this.isOnline = true;
    this.watchCarrier();
  }

  async hangUp(): Promise<void> {
    if (!this.isOnline) return;
    await sleep(this.clock, GUARD_MS);
    await this.pipe.write(Buffer.from('+++'));
    await sleep(this.clock, GUARD_MS);
    // The port closes next, which hangs up a modem that did not hear this.
    await this.command('ATH0', COMMAND_MS).catch(() => undefined);
  }

  private async command(text: string, ms: number): Promise<string | undefined> {
    this.pipe.inbox.clear();
    await this.pipe.write(Buffer.from(`${text}\r`));
    const answer = await readUntil(this.pipe.inbox, this.clock, this.clock.now() + ms, (read) =>
      RESULT.test(read),
    );
    return RESULT.exec(answer ?? '')?.[1];
  }

  /** Watches the data for NO CARRIER. Many USB modems have no carrier line, so that text is the only sure sign. */
  private watchCarrier(): void {
    let tail = '';
    this.pipe.inbox.filter = {
      filter: (chunk) => {
        const text = tail + Buffer.from(chunk).toString('latin1');
        tail = text.slice(-CARRIER_LOST.length);
        if (text.includes(CARRIER_LOST)) {
          this.isOnline = false;
          this.pipe.inbox.fail(lineError(message('carrierLost')));
        }
        return chunk;
      },
      forget: () => (tail = ''),
    };
  }
}
