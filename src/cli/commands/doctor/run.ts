/** Connects to the card, and shows which step on the way fails. */
import { toHex } from '../../../util/bytes.js';
import { formatCardId } from '../../../card/card-id.js';
import { Card } from '../../../card/card.js';
import { parseAtr } from '../../../iso7816/atr.js';
import { PcscReader } from '../../../readers/pcsc/pcsc-reader.js';
import { CardError, type CardErrorKind, type CardLink, type CardReader } from '../../../readers/reader.js';
import { cardOptionsFor, parseCardOption, readerFor, type CardFlags } from '../../card-option.js';
import { inLocale } from '../../locale/locale.js';
import { padEnd } from '../../locale/width.js';
import { ExitCode, print } from '../../terminal.js';
import { message, type Message } from '../../../messages/message.js';
import { detailOf } from '../../../util/errors.js';

/** A check, and the kinds of error that mean that it has failed. Those before it have then passed. */
type Check = [name: string | Message, kinds: CardErrorKind[]];

const PCSC_BINDING: Check = [message('pcscBindingStep'), ['no-binding']];
const READER: Check = [message('readerLabel'), ['no-reader', 'unknown-reader', 'busy']];
const PERMISSION: Check = [message('permissionStep'), ['access-denied']];
const CHECKS_BEFORE_THE_CARD: Record<string, Check[]> = {
  pcsc: [PCSC_BINDING, ['pcscd', ['no-service', 'timeout']], PERMISSION, READER],
  serial: [[message('serialBindingStep'), ['no-binding']], READER, PERMISSION],
  emulator: [],
};

function row(mark: 'ok' | 'FAIL', name: string | Message, detail: string | Message = ''): string {
  return `${mark.padEnd(6)}${padEnd(inLocale(name), 16)}${inLocale(detail)}`.trimEnd();
}

function bindingOf(reader: CardReader): string | Message | undefined {
  const binding = reader instanceof PcscReader ? reader.binding : undefined;
  return binding === 'pcsclite' ? message('pcscliteInUse') : binding;
}

function atrRow(link: CardLink): string {
  const parsed = parseAtr(link.atr);
  const atr = toHex(link.atr, ' ');
  if ('problem' in parsed) return row('ok', 'ATR', message('atrIsOdd', { atr, problem: parsed.problem }));
  return row('ok', 'ATR', parsed.protocols.includes(1) ? atr : message('atrLacksT1', { atr }));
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
  const findingOf = (check: Check, link?: CardLink): string | Message | undefined =>
    check === READER ? link?.readerName : check === PCSC_BINDING ? bindingOf(reader) : undefined;
  const passed = (count: number, link?: CardLink): string[] =>
    checks.slice(0, count).map((check) => row('ok', check[0], findingOf(check, link)));
  let card: Card | undefined;
  try {
    card = await Card.connect(watched, await cardOptionsFor(flags));
    const ids = await card.readIds();
    const id = ids.slice(0, 1).map(formatCardId).join('') + (card.acas ? ', ACAS' : '');
    const link = links[links.length - 1];
    print(...passed(checks.length, link), atrRow(link), row('ok', 'INT', message('cardWithId', { id })));
    print('', message('cardWorks'));
  } catch (error) {
    if (!(error instanceof CardError)) throw error;
    const link = error.kind === 'busy' ? undefined : card ? links.at(-1) : links.at(0);
    const failed = link ? -1 : checks.findIndex(([, kinds]) => kinds.includes(error.kind));
    const name = link ? 'INT' : failed < 0 ? 'ATR' : checks[failed][0];
    print(
      ...passed(failed < 0 ? checks.length : failed, link),
      ...(link ? [atrRow(link)] : []),
      row('FAIL', name, detailOf(error)),
    );
    process.exitCode = ExitCode.failed;
  } finally {
    await card?.close();
  }
}
