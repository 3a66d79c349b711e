/** The data transfer sequence of table 4-69, which both ends run. */
import { message } from '../messages/message.js';
import type { BytePipe } from '../util/byte-pipe.js';
import { splitBytes } from '../util/bytes.js';
import { sleep, type Clock } from '../util/clock.js';
import { RETRIES, T2_MS, lineError } from './limits.js';
import { Control, TEXT_LIMIT, encodeText, readText } from './text.js';

const { ENQ, ACK, NAK, EOT } = Control;
/** Figure 4-39 asks for 10 ms between a receiver's ACK and its ENQ. A timer may fire a millisecond early. */
const TURN_ROUND_MS = 12;
/** The longest message that is accepted, which is twice what 256 PDUs can carry. */
const MESSAGE_LIMIT = 128 << 10;

export class Transfer {
  constructor(
    private readonly pipe: BytePipe,
    private readonly clock: Clock,
  ) {}

  /** States S0 to S3. */
  async send(message: Buffer): Promise<void> {
    await sleep(this.clock, TURN_ROUND_MS);
    await this.sendUntilAcknowledged(Buffer.of(ENQ));
    for (const [index, data] of splitBytes(message, TEXT_LIMIT).entries())
      await this.sendUntilAcknowledged(encodeText({ blockNumber: (index + 1) & 0xff, data }));
    await this.sendUntilAcknowledged(Buffer.of(EOT));
  }

  /** States R1 and R2. */
  async receive(): Promise<Buffer> {
    for (let retries = 0; (await this.waitFor((byte) => byte === ENQ)) === undefined; retries++)
      await this.retry(retries, NAK);
    await this.pipe.write(Buffer.of(ACK));
    const blocks: Buffer[] = [];
    for (let retries = 0, length = 0; ;) {
      const first = await this.waitFor((byte) => byte !== ENQ && byte !== ACK && byte !== NAK);
      if (first === EOT) break;
      const text = first === undefined ? undefined : await readText(this.pipe.inbox, first);
      const isRepeat = blocks.length > 0 && text?.blockNumber === (blocks.length & 0xff);
      if (!text || isRepeat) {
        await this.retry(retries++, isRepeat ? ACK : NAK);
        continue;
      }
      if (text.blockNumber !== ((blocks.length + 1) & 0xff)) throw lineError(message('blockOutOfOrder'));
      // An empty block counts too, so that they cannot go on for ever.
      length += text.data.length + 1;
      if (length > MESSAGE_LIMIT) throw lineError(message('transferTooLong', { limit: MESSAGE_LIMIT }));
      blocks.push(text.data);
      retries = 0;
      await this.pipe.write(Buffer.of(ACK));
    }
    await this.pipe.write(Buffer.of(ACK));
    return Buffer.concat(blocks);
  }

  private async sendUntilAcknowledged(bytes: Buffer): Promise<void> {
    for (let retries = 0; retries <= RETRIES; retries++) {
      await this.pipe.write(bytes);
      if ((await this.waitFor((byte) => byte === ACK || byte === NAK)) === ACK) return;
    }
    throw lineError(message('transferNotAcknowledged', { retries: RETRIES }));
  }

  private async retry(retries: number, answer: number): Promise<void> {
    if (retries >= RETRIES) throw lineError(message('transferNotReceived', { retries: RETRIES }));
    await this.pipe.write(Buffer.of(answer));
  }

  /** Waits for a wanted byte, and gives undefined after T2. Other bytes are ignored, as the table's blank cells say. */
  private async waitFor(isWanted: (byte: number) => boolean): Promise<number | undefined> {
    for (const end = this.clock.now() + T2_MS; this.clock.now() < end;) {
      const byte = (await this.pipe.inbox.read(1, end - this.clock.now())).at(0);
      if (byte !== undefined && isWanted(byte)) return byte;
    }
    return undefined;
  }
}
