/** The lines that sum up a job of descrambling, and the damage in its input. */
import { hexNumber } from '../util/bytes.js';
import { Reasons } from '../keys/reasons.js';
import { type DescrambleReport } from '../receiver/report.js';
import { withCure } from './advice.js';
import { megabytes } from './terminal.js';
import { message, type Message } from '../messages/message.js';
import { explanationIn } from '../messages/explanation.js';

export function pidName(pid: number): string {
  return `0x${hexNumber(pid, 4)}`;
}

export function totalsLine(report: DescrambleReport, seconds: number): Message {
  const { packets, descrambled, stillScrambled, bytesRead } = report;
  return message('descrambleTotals', {
    packets,
    descrambled,
    stillScrambled,
    size: megabytes(bytesRead),
    seconds: seconds.toFixed(2),
  });
}

/** Damaged headers can scatter packets over thousands of PIDs. */
const NAMES_SHOWN = 8;

function listOf(names: string[]): string | Message {
  if (names.length <= NAMES_SHOWN) return names.join(', ');
  return message('shortenedList', { items: names.slice(0, NAMES_SHOWN), count: names.length - NAMES_SHOWN });
}

/** The services that a reason touches, and the PIDs that belong to none. */
function subjectOf(reason: string, { services, pids }: DescrambleReport): Message {
  const ids = services.filter(({ reasons }) => reason in reasons).map(({ serviceId }) => String(serviceId));
  const strays = pids
    .filter(
      ({ pid, reasons }) => reason in reasons && !services.some((service) => service.pids.includes(pid)),
    )
    .sort((a, b) => b.reasons[reason] - a.reasons[reason])
    .map(({ pid }) => pidName(pid));
  const ofServices =
    ids.length === 1
      ? message('oneService', { serviceId: ids[0] })
      : message('severalServices', { serviceIds: listOf(ids) });
  const ofStrays =
    strays.length === 1
      ? message('onePid', { pid: strays[0] })
      : message('severalPids', { pids: listOf(strays) });
  const items = [...(ids.length > 0 ? [ofServices] : []), ...(strays.length > 0 ? [ofStrays] : [])];
  return message('semicolonList', { items });
}

/** One line for each cause, with its cure. A packet that several services share counts once. */
export function scrambledLines(report: DescrambleReport): Message[] {
  const { reasons, explanations, container, stillScrambled } = report;
  const lines = Object.entries(reasons).map(([reason, count]) => {
    // Each spell without a card has had a notice of its own, with the cause and the cure.
    const explanation =
      reason === 'noCard' ? message('noCardAsToldAbove') : explanationIn(explanations, reason);
    const line = message('packetsLeftScrambled', {
      subject: subjectOf(reason, report),
      count,
      reason: explanation,
    });
    return withCure(line, reason, report.emmsSent);
  });
  return container === 'tlv' && stillScrambled > 0 && !('operatorSecret' in explanations)
    ? [...lines, message('onlyTestStreamsOpen', { reason: Reasons.operatorSecret.explanation })]
    : lines;
}

type Damage = Pick<DescrambleReport, 'junkBytes' | 'cutOffBytes' | 'badSections'> & {
  pids: { drops: number; transportErrors: number }[];
};

export function damageLines({ pids, junkBytes, cutOffBytes, badSections }: Damage): Message[] {
  const total = (field: 'drops' | 'transportErrors'): number =>
    pids.reduce((sum, entry) => sum + entry[field], 0);
  const faults = [
    ['dropCount', total('drops')],
    ['transportErrorCount', total('transportErrors')],
    ['badSectionCount', badSections],
  ] as const;
  const items = faults.filter(([, count]) => count > 0).map(([code, count]) => message(code, { count }));
  return [
    items.length > 0 && message('inputDamaged', { faults: message('commaList', { items }) }),
    junkBytes > 0 && message('junkPassedOver', { count: junkBytes }),
    cutOffBytes > 0 && message('cutPacketPassedOver', { count: cutOffBytes }),
  ].filter((line) => line !== false);
}
