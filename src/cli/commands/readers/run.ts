import { toHex } from '../../../util/bytes.js';
import { noReader } from '../../../readers/pcsc/errors.js';
import { listPcscReaders } from '../../../readers/pcsc/pcsc-reader.js';
import { finished, translate } from '../../locale/translate.js';
import { print, printJson, say } from '../../terminal.js';

export async function readers(flags: { json?: boolean }): Promise<void> {
  const slots = await listPcscReaders();
  if (flags.json) {
    printJson(slots.map(({ name, atr }) => ({ name, atr: atr ? toHex(atr) : null })));
    return;
  }
  if (slots.length === 0) say(noReader().message);
  print(
    ...finished(
      slots.map(
        ({ name, atr }) =>
          `${name}: ${translate(atr ? `card, ATR ${toHex(atr, ' ') || 'absent'}` : 'empty')}`,
      ),
    ),
  );
}
