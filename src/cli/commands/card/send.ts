import { parseHex } from '../../../util/bytes.js';
import { UsageError } from '../../../util/errors.js';
import { Channel } from '../../../card/channel.js';
import { describeCommand, describeResponse } from '../../../card/describe.js';
import { APDU_HEADER_SIZE } from '../../../iso7816/apdu.js';
import { cardOptionsFor, slotFor, type CardFlags } from '../../card-option.js';
import { print } from '../../terminal.js';
import { message } from '../../../messages/message.js';

/** Each argument is an APDU, unless they are too short for that, as when one is typed without quotes. */
function apdusOf(typed: readonly string[]): Buffer[] {
  const parts = typed.map((text) => {
    const bytes = parseHex(text);
    if (!bytes?.length) throw new UsageError(message('apduNotHex', { typed: text }));
    return bytes;
  });
  const apdus = parts[0].length < APDU_HEADER_SIZE ? [Buffer.concat(parts)] : parts;
  if (apdus.some(({ length }) => length < APDU_HEADER_SIZE))
    throw new UsageError(message('typedApduTooShort'));
  return apdus;
}

export async function cardSend(typed: string[], flags: CardFlags): Promise<void> {
  const apdus = apdusOf(typed);
  const options = await cardOptionsFor(flags);
  const channel = new Channel(await (await slotFor(flags)).connect(), options);
  const letGo = apdus.length > 1 ? await channel.hold() : undefined;
  try {
    for (const apdu of apdus) {
      print(...describeCommand(apdu));
      print(...describeResponse(apdu, await channel.transmit(apdu), flags.showKeys ?? false));
    }
  } finally {
    await letGo?.();
    await channel.close();
  }
}
