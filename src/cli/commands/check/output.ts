import { formatDuration } from '../../../util/text.js';
import type { FaultKind, Findings, CheckVerdict } from '../../../analysis/check/findings.js';
import { message, type Message } from '../../../messages/message.js';
import { inLocale, localText } from '../../locale/locale.js';
import { padEnd, widthOf } from '../../locale/width.js';
import type { CheckResult } from '../../../analysis/check/check-file.js';
import type { DirdError } from '../../../util/errors.js';

const TIMES_SHOWN = 3;

const VERDICTS: Record<CheckVerdict, string> = {
  sound: localText('verdictSound'),
  scrambled: localText('verdictScrambled'),
  damaged: localText('verdictDamaged'),
  unreadable: localText('verdictUnreadable'),
};
const VERDICT_WIDTH = Math.max(...Object.values(VERDICTS).map(widthOf));

const PHRASES: Record<FaultKind, (count: number, findings: Findings) => string> = {
  scrambled: (count) => localText('foundScrambled', { count }),
  garbage: (count, { container }) =>
    localText('foundWrongKey', {
      units: message(container === 'tlv' ? 'packetCount' : 'pesHeaderCount', { count }),
    }),
  drop: (count) => localText('dropCount', { count }),
  error: (count) => localText('errorPacketCount', { count }),
  junk: (count) => localText('foundJunk', { count }),
  badTable: (count) => localText('badSectionCount', { count }),
};

function timesOf({ incidents, seconds }: Findings, kind: FaultKind): string {
  if (seconds === null) return '';
  const times = incidents
    .filter((incident) => incident.kind === kind)
    .map(({ from, to }) => [...new Set([from, to].map(formatDuration))].join('-'));
  return ` (${[...times.slice(0, TIMES_SHOWN), ...(times.length > TIMES_SHOWN ? ['…'] : [])].join(', ')})`;
}

function faultsOf(findings: Findings): string {
  if (findings.isEmpty) return localText('foundOnlyNullPackets');
  const items = (Object.keys(PHRASES) as FaultKind[])
    .filter((kind) => findings.counts[kind] > 0)
    .map((kind) => PHRASES[kind](findings.counts[kind], findings) + timesOf(findings, kind));
  return localText('semicolonList', { items });
}

/** `failure` is the error behind the verdict 'unreadable', which the result holds only in English. */
export function checkLine(result: CheckResult, failure?: DirdError): string {
  const details = 'error' in result ? inLocale(failure?.detail ?? result.error) : faultsOf(result);
  return `${padEnd(VERDICTS[result.verdict], VERDICT_WIDTH)}  ${result.path}${details ? `  ${details}` : ''}`;
}

/** The totals of several recordings, and each cure once. */
export function adviceFor(results: readonly CheckResult[]): Message[] {
  const count = (verdict: CheckVerdict): number =>
    results.filter((result) => result.verdict === verdict).length;
  const has = (kind: FaultKind, container?: Findings['container']): boolean =>
    results.some(
      (result) =>
        'counts' in result && result.counts[kind] > 0 && result.container === (container ?? result.container),
    );
  const totals = message('checkTotals', {
    count: results.length,
    sound: count('sound'),
    scrambled: count('scrambled'),
    damaged: count('damaged'),
    unreadable: count('unreadable'),
  });
  return [
    results.length > 1 && totals,
    has('scrambled', 'ts') && message('scrambledTsCure'),
    has('scrambled', 'tlv') && message('scrambledTlvCure'),
    has('garbage') && message('wrongKeyCure'),
  ].filter((line) => line !== false);
}
