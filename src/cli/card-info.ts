import { hexNumber, toHex } from '../base/bytes.js';
import { formatCardId, formatCardKind } from '../card/card-id.js';
import { Card, fieldsOf } from '../card/card.js';
import { readerFor, type CardFlags } from './card-option.js';
import { print, printJson } from './terminal.js';

export async function cardInfo(flags: CardFlags & { json?: boolean }): Promise<void> {
  const card = await Card.connect(await readerFor(flags));
  try {
    const { ids } = fieldsOf('IDI', await card.call('IDI', {}));
    const info = {
      reader: card.readerName,
      atr: toHex(card.atr),
      caSystemId: card.settings.caSystemId,
      ids: ids.map((id) => ({ kind: formatCardKind(id), number: formatCardId(id) })),
    };
    if (flags.json) printJson(info);
    else
      print(
        `Reader: ${info.reader}`,
        `CA system: 0x${hexNumber(info.caSystemId, 4)}`,
        ...info.ids.map((id) => `ID: ${id.kind} ${id.number}`),
      );
  } finally {
    await card.close();
  }
}
