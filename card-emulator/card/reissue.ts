/** Our own command, which makes a card in memory new again, so that scripts can run through a reader. */
import type { NewCardOptions } from './new-card.js';

/** INS FE, and "DIRD". */
const PREFIX = Buffer.from('90FE00000644495244', 'hex');
const KINDS = ['standard', 'prepaid', 'acas'] as const;

export function reissueCommand({ kind = 'standard', blank = false }: NewCardOptions): Buffer {
  return Buffer.of(...PREFIX, KINDS.indexOf(kind), Number(blank), 0);
}

export function parseReissue(apdu: Buffer): NewCardOptions | undefined {
  const options = { kind: KINDS.at(apdu[PREFIX.length]), blank: apdu[PREFIX.length + 1] === 1 };
  return apdu.equals(reissueCommand(options)) ? options : undefined;
}
