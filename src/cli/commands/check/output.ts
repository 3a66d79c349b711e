import { grouped } from '../../../messages/numbers.js';
import { counted, formatDuration } from '../../../util/text.js';
import type { FaultKind, Findings, CheckVerdict } from '../../../analysis/check/findings.js';

export type Checked = { path: string } & (Findings | { verdict: 'unreadable'; error: string });

const TIMES_SHOWN = 3;

const PHRASES: Record<FaultKind, (count: number, findings: Findings) => string> = {
  scrambled: (count) => `${counted(count, 'packet')} still scrambled`,
  garbage: (count, { container }) =>
    `${container === 'tlv' ? counted(count, 'packet') : counted(count, 'PES header')} opened with a wrong key`,
  drop: (count) => counted(count, 'drop'),
  error: (count) => counted(count, 'error packet'),
  junk: (count) => `${counted(count, 'byte')} of junk`,
  badTable: (count) => counted(count, 'bad section'),
};

function timesOf({ incidents, seconds }: Findings, kind: FaultKind): string {
  if (seconds === null) return '';
  const times = incidents
    .filter((incident) => incident.kind === kind)
    .map(({ from, to }) => [...new Set([from, to].map(formatDuration))].join('-'));
  return ` (${[...times.slice(0, TIMES_SHOWN), ...(times.length > TIMES_SHOWN ? ['…'] : [])].join(', ')})`;
}

function faultsOf(findings: Findings): string {
  if (findings.isEmpty) return 'nothing but null packets';
  return (Object.keys(PHRASES) as FaultKind[])
    .filter((kind) => findings.counts[kind] > 0)
    .map((kind) => PHRASES[kind](findings.counts[kind], findings) + timesOf(findings, kind))
    .join('; ');
}

export function checkLine(result: Checked): string {
  const details = 'error' in result ? result.error : faultsOf(result);
  return `${result.verdict.padEnd(10)}  ${result.path}${details ? `  ${details}` : ''}`;
}

/** The totals of several recordings, and each cure once. */
export function adviceFor(results: readonly Checked[]): string[] {
  const count = (verdict: CheckVerdict): string =>
    grouped(results.filter((result) => result.verdict === verdict).length);
  const has = (kind: FaultKind, container?: Findings['container']): boolean =>
    results.some(
      (result) =>
        'counts' in result && result.counts[kind] > 0 && result.container === (container ?? result.container),
    );
  const totals = `${counted(results.length, 'recording')}: ${count('sound')} sound, ${count('scrambled')} scrambled, ${count('damaged')} damaged, ${count('unreadable')} unreadable.`;
  return [
    ...(results.length > 1 ? [totals] : []),
    ...(has('scrambled', 'ts')
      ? ['What is still scrambled can be opened with your card: run "dird descramble --in-place" on it.']
      : []),
    ...(has('scrambled', 'tlv')
      ? [
          'Scrambled MMT/TLV opens only if it is a test stream: run "dird descramble" on that. A real 4K or 8K broadcast stays closed.',
        ]
      : []),
    ...(has('garbage')
      ? [
          'What was opened with a wrong key cannot be repaired. Descramble the original again, if you have it.',
        ]
      : []),
  ];
}
