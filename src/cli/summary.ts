import { hexNumber } from '../util/bytes.js';
import { grouped } from '../messages/numbers.js';
import { counted } from '../util/text.js';
import { Reasons } from '../keys/reasons.js';
import { explanationOf, type DescrambleReport } from '../receiver/report.js';
import { withCure } from './advice.js';
import { megabytes } from './terminal.js';

export function pidName(pid: number): string {
  return `0x${hexNumber(pid, 4)}`;
}

export function totalsLine(report: DescrambleReport, seconds: number): string {
  const { packets, descrambled, stillScrambled, bytesRead } = report;
  const counts = `${grouped(descrambled)} descrambled, ${grouped(stillScrambled)} still scrambled`;
  return `${counted(packets, 'packet')}: ${counts} (${megabytes(bytesRead)} in ${seconds.toFixed(2)} s).`;
}

/** Damaged headers can scatter packets over thousands of PIDs. */
const NAMES_SHOWN = 8;

function listOf(names: string[]): string {
  const shown = names.slice(0, NAMES_SHOWN).join(', ');
  return names.length > NAMES_SHOWN ? `${shown} and ${grouped(names.length - NAMES_SHOWN)} more` : shown;
}

/** The services that a reason touches, and the PIDs that belong to none. */
function subjectOf(reason: string, { services, pids }: DescrambleReport): string {
  const ids = services.filter(({ reasons }) => reason in reasons).map(({ serviceId }) => String(serviceId));
  const strays = pids
    .filter(
      ({ pid, reasons }) => reason in reasons && !services.some((service) => service.pids.includes(pid)),
    )
    .sort((a, b) => b.reasons[reason] - a.reasons[reason])
    .map(({ pid }) => pidName(pid));
  const ofServices = ids.length === 1 ? `Service ${ids[0]}` : `Services ${listOf(ids)}`;
  const ofStrays = strays.length === 1 ? `PID ${strays[0]}` : `PIDs ${listOf(strays)}`;
  return [...(ids.length > 0 ? [ofServices] : []), ...(strays.length > 0 ? [ofStrays] : [])].join('; ');
}

/** One line for each cause, with its cure. A packet that several services share counts once. */
export function scrambledLines(report: DescrambleReport): string[] {
  const { reasons, explanations, container, stillScrambled } = report;
  const lines = Object.entries(reasons).map(([reason, count]) => {
    // Each spell without a card has had a notice of its own, with the cause and the cure.
    const explanation =
      reason === 'noCard' ? 'no card could be used, as told above' : explanationOf(report, reason);
    const line = `${subjectOf(reason, report)}: ${counted(count, 'packet')} still scrambled: ${explanation}.`;
    return withCure(line, reason, report.emmsSent);
  });
  return container === 'tlv' && stillScrambled > 0 && !('operatorSecret' in explanations)
    ? [...lines, `Only test streams open: ${Reasons.operatorSecret.explanation}.`]
    : lines;
}

type Damage = Pick<DescrambleReport, 'junkBytes' | 'cutOffBytes' | 'badSections'> & {
  pids: { drops: number; transportErrors: number }[];
};

export function damageLines({ pids, junkBytes, cutOffBytes, badSections }: Damage): string[] {
  const total = (field: 'drops' | 'transportErrors'): number =>
    pids.reduce((sum, entry) => sum + entry[field], 0);
  const faults: [number, string][] = [
    [total('drops'), 'drop'],
    [total('transportErrors'), 'transport error'],
    [badSections, 'bad section'],
  ];
  const found = faults.filter(([count]) => count > 0).map(([count, noun]) => counted(count, noun));
  return [
    ...(found.length > 0 ? [`The input has ${found.join(', ')}.`] : []),
    ...(junkBytes > 0 ? [`Passed over ${counted(junkBytes, 'byte')} of junk between packets.`] : []),
    ...(cutOffBytes > 0
      ? [`Passed over the last packet, which is cut off after ${counted(cutOffBytes, 'byte')}.`]
      : []),
  ];
}
