import { formatTime } from '../../../util/broadcast-time.js';
import { toHex } from '../../../util/bytes.js';
import { describeId } from '../../../card/card-id.js';
import { Card } from '../../../card/card.js';
import { withDates } from '../../../card/power-on.js';
import { parseAtr } from '../../../iso7816/atr.js';
import { cardOptionsFor, readerFor, type CardFlags } from '../../card-option.js';
import { finished, inLocale, isJapanese, localised, translate } from '../../locale/translate.js';
import { padEnd } from '../../locale/width.js';
import { powerOnLine } from '../../power-on.js';
import { pidName } from '../../summary.js';
import { print, printJson } from '../../terminal.js';
import { unlessRefused } from './unless-refused.js';

const LABEL_WIDTH = isJapanese ? 16 : 11;

function atrLines(atr: ReturnType<typeof parseAtr>): string[] {
  if ('problem' in atr) return [localised`malformed: ${String(atr.problem)}`];
  return [
    localised`${atr.protocols.map((protocol) => `T=${protocol}`).join(', ')}, ${atr.specificMode ? 'specific' : 'negotiable'} mode, ${atr.convention} convention, class ${atr.voltageClasses.join(translate(' and '))}`,
    localised`F=${atr.clockDivisor}, D=${atr.rateMultiplier}, up to ${atr.maxClockMhz} MHz, guard time N=${atr.extraGuardTime}`,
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
    const rows: [string, string[]][] = [
      ['Reader', [info.reader]],
      [
        'Card',
        [
          localised`${info.prepaid ? 'prepaid' : 'standard'}${info.acas ? ', ACAS' : ''}, CA system ${pidName(caSystemId)}`,
        ],
      ],
      [
        'Card ID',
        info.ids.filter(({ group }) => !group).map(({ kind, number, id }) => `${number}  (${kind}, ${id})`),
      ],
      ['Group IDs', info.ids.filter(({ group }) => group).map(({ number, id }) => `${number}  (${id})`)],
      ['ATR', [toHex(card.atr, ' '), ...atrLines(info.atrDecoded)]],
      ['Power-on', windows.map(powerOnLine).map(inLocale)],
      ['Next call', info.nextCall ? [info.nextCall] : []],
    ];
    print(
      ...finished(
        rows.flatMap(([label, lines]) =>
          (lines.length > 0 ? lines : [translate('none')]).map(
            (line, index) => padEnd(index === 0 ? translate(label) : '', LABEL_WIDTH) + line,
          ),
        ),
      ),
    );
  } finally {
    await card.close();
  }
}
