import { toHex } from '../../../util/bytes.js';
import { noReader } from '../../../readers/pcsc/errors.js';
import { listPcscReaders } from '../../../readers/pcsc/pcsc-reader.js';
import { print, printJson, say } from '../../terminal.js';
import { message, type Message } from '../../../messages/message.js';
import { detailOf } from '../../../util/errors.js';

function contentOf(atr: Uint8Array | undefined): Message {
  if (!atr) return message('slotEmpty');
  return message('slotHoldsCard', { atr: toHex(atr, ' ') || message('slotAtrAbsent') });
}

export async function readers(flags: { json?: boolean }): Promise<void> {
  const slots = await listPcscReaders();
  if (flags.json) {
    printJson(slots.map(({ name, atr }) => ({ name, atr: atr ? toHex(atr) : null })));
    return;
  }
  if (slots.length === 0) say(detailOf(noReader()));
  print(...slots.map(({ name, atr }) => message('labelled', { label: name, text: contentOf(atr) })));
}
