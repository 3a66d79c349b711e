/** Asks the card, with CHK, about a programme as the EIT or the SDT lists it (4.7.2). */
import { addSeconds, formatDayOf } from '../../util/broadcast-time.js';
import type { CardKeeper } from '../../card/card-keeper.js';
import type { Reply } from '../../card/codec.js';
import type { ResponseOf } from '../../card/commands.js';
import type { Decoded } from '../../tables/descriptor-table.js';

/** The unit of the main video and audio. */
const DEFAULT_UNIT = 1;

/** `infos` must not be empty. The earlier ones override the later. */
export function checkContract(
  keeper: CardKeeper,
  infos: readonly Decoded<'caContractInfo'>[],
  { start, seconds = 0 }: { start: Date; seconds?: number },
): Promise<Reply<ResponseOf<'CHK'>>> {
  return keeper.use((card) => {
    const own = infos.filter(({ caSystemId }) => caSystemId === card.settings.caSystemId);
    const { contractInfo } = own.find(({ caUnitId }) => caUnitId === DEFAULT_UNIT) ?? own.at(0) ?? infos[0];
    // Table 4-15 wants the day on which the programme ends.
    return card.call('CHK', {
      date: formatDayOf(addSeconds(start, seconds)),
      contractInfo: Buffer.from(contractInfo, 'hex'),
    });
  }, 'safe-to-repeat');
}
