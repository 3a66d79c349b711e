import { formatTime } from '../../../util/broadcast-time.js';
import { toHex } from '../../../util/bytes.js';
import { describeId } from '../../../card/card-id.js';
import { Card } from '../../../card/card.js';
import { withDates } from '../../../card/power-on.js';
import { parseAtr } from '../../../iso7816/atr.js';
import { cardOptionsFor, readerFor, type CardFlags } from '../../card-option.js';
import { inLocale, isJapanese } from '../../locale/locale.js';
import { padEnd } from '../../locale/width.js';
import { powerOnLine } from '../../power-on.js';
import { pidName } from '../../summary.js';
import { print, printJson } from '../../terminal.js';
import { unlessRefused } from './unless-refused.js';
import { message, type Message } from '../../../messages/message.js';

const LABEL_WIDTH = isJapanese ? 16 : 11;

function atrLines(atr: ReturnType<typeof parseAtr>): (string | Message)[] {
  if ('problem' in atr) return [message('atrIsMalformed', { problem: atr.problem })];
  const { clockDivisor, rateMultiplier, maxClockMhz, extraGuardTime } = atr;
  return [
    message('atrModes', {
      protocols: atr.protocols.map((protocol) => `T=${protocol}`),
      mode: message(atr.specificMode ? 'specificMode' : 'negotiableMode'),
      convention: message(atr.convention === 'direct' ? 'directConvention' : 'inverseConvention'),
      classes: atr.voltageClasses,
    }),
    message('atrRates', { clockDivisor, rateMultiplier, maxClockMhz, extraGuardTime }),
    `IFSC ${atr.ifsc}, BWI ${atr.bwi}, CWI ${atr.cwi}, ${atr.errorCheck.toUpperCase()}`,
  ];
}

export async function cardInfo(flags: CardFlags & { json?: boolean }): Promise<void> {
  const card = await Card.connect(await readerFor(flags), await cardOptionsFor(flags));
  try {
    const { caSystemId, cardId, cardType, systemManagementIds } = card.settings;
    const ids = (await unlessRefused(card.readIds())) ?? [];
    const windows = (await unlessRefused(card.readPowerOnWindows())) ?? [];
    const nextCall = await unlessRefused(card.readNextCall());
    const info = {
      reader: card.readerName,
      atr: toHex(card.atr),
      atrDecoded: parseAtr(card.atr),
      acas: card.acas,
      prepaid: cardType === 0,
      caSystemId,
      systemManagementIds,
      cardId: toHex(cardId),
      ids: ids.map((id) => {
        const { isGroup, kind, number } = describeId(id);
        return { group: isGroup, kind, number, id: toHex(id.id) };
      }),
      powerOnWindows: windows.map(withDates),
      nextCall: nextCall ? formatTime(nextCall) : null,
    };
    if (flags.json) {
      printJson(info);
      return;
    }
    const type = message('cardOfSystem', {
      kind: message(info.prepaid ? 'prepaidKind' : 'standardKind'),
      acas: info.acas ? ', ACAS' : '',
      caSystemId: pidName(caSystemId),
    });
    const rows: [label: string | Message, lines: (string | Message)[]][] = [
      [message('readerLabel'), [info.reader]],
      [message('cardLabel'), [type]],
      [
        message('cardIdLabel'),
        info.ids.filter(({ group }) => !group).map(({ kind, number, id }) => `${number}  (${kind}, ${id})`),
      ],
      [
        message('groupIdsLabel'),
        info.ids.filter(({ group }) => group).map(({ number, id }) => `${number}  (${id})`),
      ],
      ['ATR', [toHex(card.atr, ' '), ...atrLines(info.atrDecoded)]],
      [message('powerOnLabel'), windows.map(powerOnLine)],
      [message('nextCallLabel'), info.nextCall ? [info.nextCall] : []],
    ];
    print(
      ...rows.flatMap(([label, lines]) =>
        (lines.length > 0 ? lines : [message('none')]).map(
          (line, index) => padEnd(index === 0 ? inLocale(label) : '', LABEL_WIDTH) + inLocale(line),
        ),
      ),
    );
  } finally {
    await card.close();
  }
}
