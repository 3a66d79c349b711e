import { toHex } from '../../../util/bytes.js';
import { formatCardId } from '../../../card/card-id.js';
import { Card } from '../../../card/card.js';
import { parseAtr } from '../../../iso7816/atr.js';
import { PcscReader } from '../../../readers/pcsc/pcsc-reader.js';
import { CardError, type CardErrorKind, type CardLink, type CardReader } from '../../../readers/reader.js';
import { cardOptionsFor, parseCardOption, readerFor, type CardFlags } from '../../card-option.js';
import { finished, translate } from '../../locale/translate.js';
import { padEnd } from '../../locale/width.js';
import { ExitCode, print } from '../../terminal.js';

/** A check, and the kinds of error that mean that it has failed. Those before it have then passed. */
type Check = [name: string, kinds: CardErrorKind[]];

const PCSC_BINDING: Check = ['PC/SC binding', ['no-binding']];
const READER: Check = ['Reader', ['no-reader', 'unknown-reader', 'busy']];
const PERMISSION: Check = ['Permission', ['access-denied']];
const CHECKS_BEFORE_THE_CARD: Record<string, Check[]> = {
  pcsc: [PCSC_BINDING, ['pcscd', ['no-service', 'timeout']], PERMISSION, READER],
  serial: [['Serial binding', ['no-binding']], READER, PERMISSION],
  emulator: [],
};

function row(mark: 'ok' | 'FAIL', name: string, detail = ''): string {
  return `${mark.padEnd(6)}${padEnd(translate(name), 16)}${detail}`.trimEnd();
}

function printRows(...rows: string[]): void {
  print(...finished(rows));
}

function bindingOf(reader: CardReader): string | undefined {
  const binding = reader instanceof PcscReader ? reader.binding : undefined;
  return binding === 'pcsclite'
    ? translate('pcsclite, in a second process and without transactions')
    : binding;
}

function atrRow({ atr }: CardLink): string {
  const parsed = parseAtr(atr);
  const remark =
    'problem' in parsed
      ? `, odd: ${String(parsed.problem)}`
      : parsed.protocols.includes(1)
        ? ''
        : ', without T=1';
  return row('ok', 'ATR', toHex(atr, ' ') + translate(remark));
}

export async function doctor(flags: CardFlags): Promise<void> {
  const checks = CHECKS_BEFORE_THE_CARD[parseCardOption(flags).kind];
  const reader = await readerFor(flags);
  const links: CardLink[] = [];
  const watched: CardReader = {
    async connect(skip, signal) {
      const link = await reader.connect(skip, signal);
      links.push(link);
      return link;
    },
  };
  const detailOf = (check: Check, link?: CardLink): string | undefined =>
    check === READER ? link?.readerName : check === PCSC_BINDING ? bindingOf(reader) : undefined;
  const passed = (count: number, link?: CardLink): string[] =>
    checks.slice(0, count).map((check) => row('ok', check[0], detailOf(check, link)));
  let card: Card | undefined;
  try {
    card = await Card.connect(watched, await cardOptionsFor(flags));
    const ids = await card.readIds();
    const link = links[links.length - 1];
    printRows(
      ...passed(checks.length, link),
      atrRow(link),
      row(
        'ok',
        'INT',
        `${translate('card')} ${ids.slice(0, 1).map(formatCardId).join('')}${card.acas ? ', ACAS' : ''}`,
      ),
    );
    print('', 'The card works. If a stream stays scrambled, the summary of "dird descramble" says why.');
  } catch (error) {
    if (!(error instanceof CardError)) throw error;
    const link = error.kind === 'busy' ? undefined : card ? links.at(-1) : links.at(0);
    const failed = link ? -1 : checks.findIndex(([, kinds]) => kinds.includes(error.kind));
    const name = link ? 'INT' : failed < 0 ? 'ATR' : checks[failed][0];
    printRows(
      ...passed(failed < 0 ? checks.length : failed, link),
      ...(link ? [atrRow(link)] : []),
      row('FAIL', name, translate(error.message)),
    );
    process.exitCode = ExitCode.failed;
  } finally {
    await card?.close();
  }
}
