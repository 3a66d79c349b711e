/** Plays receiver scripts: the card in the reader, the broadcast on the receiver's input. */
import { message } from '../../../src/messages/message.js';
import { DirdError, detailOf } from '../../../src/util/errors.js';
import { printable } from '../../../src/util/text.js';
import { describeExchange } from '../../../src/card/describe.js';
import { coverageOf } from '../../../src/conformance/coverage.js';
import { runReceiver, usesFile, type Feed, type Run } from '../../../src/conformance/receiver/process.js';
import { countOutcomes, type ScriptResult, type SuiteResult } from '../../../src/conformance/results.js';
import { VirtualReader, type VpcdEndpoint } from './virtual-reader.js';
import { broadcastOf, type Broadcast } from './broadcast.js';
import { judgeCommands, judgeConduct, nameOf, type Finding } from './judge-commands.js';
import { judgeOutput } from './judge-output.js';
import { judgeEnd, judgePace, timeLimitOf } from './judge-run.js';
import type { ReceiverScript } from './script.js';
import { COMMAND_LIMIT, type Exchange, type ScriptedCard } from './scripted-card.js';
import { runEach, skipped, type ScriptOutcome } from '../../../src/conformance/runner.js';
import { STOPPED } from '../../../src/conformance/script-run.js';

/** After so many hangs in a row the rest is skipped, so that a receiver that always hangs does not take ten minutes. */
const HANG_LIMIT = 3;
const SHOWN_RUNS = 24;
const SHOWN_MESSAGES = 5;
const NO_EMMS =
  'the receiver sent no EMM, which is right for one that plays a recording (2.2.2.11); switch its EMMs on, as with dird-b25 -m 1';

export interface ReceiverOptions extends VpcdEndpoint {
  command: string;
  showKeys?: boolean;
  signal: AbortSignal;
  onResult?: (result: ScriptResult) => void;
}

function chunksOf({ pieces }: Broadcast, isLive: boolean): Feed['chunks'] {
  const join = (group: Broadcast['pieces']): Buffer => Buffer.concat(group.map(({ sent }) => sent));
  if (!isLive) return [{ seconds: 0, bytes: join(pieces) }];
  const starts = [...pieces.keys()].filter(
    (index) => index === 0 || pieces[index].seconds !== pieces[index - 1].seconds,
  );
  return starts.map((start, index) => ({
    seconds: pieces[start].seconds,
    bytes: join(pieces.slice(start, starts.at(index + 1))),
  }));
}

/** Such as "INT, ECM × 4". */
function summaryOf(exchanges: readonly Exchange[]): string {
  const names = exchanges.map((exchange) => nameOf(exchange) ?? 'unknown');
  const starts = [...names.keys()].filter((index) => names[index] !== names[index - 1]);
  const runs = starts.map((start, index) => {
    const count = (starts.at(index + 1) ?? names.length) - start;
    return count > 1 ? `${names[start]} × ${count}` : names[start];
  });
  if (runs.length === 0) return 'The card got no command. Check that the receiver uses the virtual reader.';
  return `The card got: ${runs.slice(0, SHOWN_RUNS).join(', ')}${runs.length > SHOWN_RUNS ? ', …' : ''}`;
}

function messageLines({ messages }: Run): string[] {
  const lines = messages.split(/[\r\n]+/).filter((line) => line.trim() !== '');
  return lines.slice(-SHOWN_MESSAGES).map((line) => `It printed: ${printable(line.slice(0, 300))}`);
}

function judge(
  script: ReceiverScript,
  broadcast: Broadcast,
  card: ScriptedCard,
  runs: Run[],
): Finding[] | string {
  const { exchanges } = card;
  const ends = runs.flatMap((run) => judgeEnd(script, run) ?? []).slice(0, 1);
  const violations = [...ends, ...judgeConduct(script, broadcast, exchanges)];
  if (ends.length > 0) return violations;
  const sends = (name: string): boolean => exchanges.some((exchange) => nameOf(exchange) === name);
  if (script.needsEmms && violations.length === 0 && sends('INT') && !sends('EMM')) return NO_EMMS;
  const outputs = script.feed.closeOutput
    ? runs.flatMap(({ output }) =>
        output.length > 0 ? [] : { field: 'the output', expected: 'a first byte', actual: 'none' },
      )
    : runs.flatMap(({ output }) => judgeOutput(script, broadcast.pieces, output) ?? []);
  const findings = [
    ...violations,
    ...outputs.slice(0, 1).map((mismatch) => ({ ...mismatch, path: ['expect', 'packets'] })),
    ...judgeCommands(script, exchanges),
    ...runs.flatMap((run) => judgePace(script, run, card.firstCommandAt)),
  ];
  const unreached = script.card.events.find(({ atEcm }) => atEcm > card.ecms);
  return findings.length === 0 && unreached
    ? `the card's event at ECM ${unreached.atEcm} never came, since it got only ${card.ecms}`
    : findings;
}

function broadcastOrRefuse(script: ReceiverScript): Broadcast {
  try {
    return broadcastOf(script);
  } catch (error) {
    throw error instanceof DirdError
      ? new DirdError(
          message('mistakeInFile', { file: script.file, line: script.line, problem: detailOf(error) }),
        )
      : error;
  }
}

async function play(
  script: ReceiverScript,
  reader: VirtualReader,
  { command, signal, showKeys = false }: ReceiverOptions,
): Promise<ScriptOutcome & { hung?: boolean }> {
  const { feed, expect } = script;
  if (feed.live && usesFile(command, 'in'))
    return skipped('it feeds a live stream, and the command reads the file {in}');
  if ((feed.closeOutput || expect.firstOutputWithin !== undefined) && usesFile(command, 'out'))
    return skipped('it watches the output as it comes, and the command writes the file {out}');
  const broadcast = broadcastOrRefuse(script);
  const flood = new AbortController();
  const card = await reader.insertCard(script.card, () => flood.abort(), signal);
  const given = {
    chunks: chunksOf(broadcast, feed.live),
    closeOutput: feed.closeOutput,
    seconds: timeLimitOf(script),
    isStopped: () => signal.aborted || flood.signal.aborted,
  };
  const runs = await Promise.all(
    Array.from({ length: feed.receivers }, () => runReceiver(command, given)),
  ).finally(() => reader.removeCard());
  if (signal.aborted) return skipped(STOPPED);

  const findings: Finding[] | string = flood.signal.aborted
    ? [{ field: 'the receiver', expected: `at most ${COMMAND_LIMIT} commands`, actual: 'it floods the card' }]
    : judge(script, broadcast, card, runs);
  if (typeof findings === 'string') return skipped(findings);
  // Each run's end and output count as a check, and so does each command and each expectation of the script.
  const checks =
    2 * runs.length + card.exchanges.length + expect.commands.length + Math.min(1, expect.order.length);
  if (findings.length === 0) return { outcome: 'passed', checks };
  const [{ path = [], clause = script.clause }] = findings;
  const exchange = findings.flatMap(({ exchange: shown }) =>
    shown ? describeExchange(shown.command, shown.response ?? new Error('no answer'), showKeys) : [],
  );
  return {
    outcome: 'failed',
    checks,
    hung: runs.some(({ cutOff }) => cutOff === 'time'),
    failure: {
      line: script.lineOf(...path),
      clause,
      mismatches: findings.map(({ field, expected, actual }) => ({ field, expected, actual })),
      exchange: [...exchange, summaryOf(card.exchanges), ...messageLines(runs[0])],
    },
  };
}

export async function runReceiverScripts(
  scripts: readonly ReceiverScript[],
  options: ReceiverOptions,
): Promise<SuiteResult> {
  const reader = new VirtualReader(options);
  const began = performance.now();
  let hangs = 0;
  const run = async (script: ReceiverScript): Promise<ScriptOutcome> => {
    if (options.signal.aborted) return skipped(STOPPED);
    if (hangs >= HANG_LIMIT) return skipped(`the receiver hung in ${HANG_LIMIT} scripts in a row`);
    const { hung, ...result } = await play(script, reader, options);
    if (result.outcome !== 'skipped') hangs = hung && script.level === 'standard' ? hangs + 1 : 0;
    return result;
  };
  const results = await runEach(scripts, run, options.onResult).finally(() => reader.close());
  return {
    subject: 'receiver',
    card: options.command,
    ...countOutcomes(results),
    coverage: coverageOf({ subject: 'receiver', scripts: results }),
    seconds: Math.round(performance.now() - began) / 1000,
    scripts: results,
  };
}
