/** Writes earthquake warning frames, for a person or as JSON. */
import type { Reading } from '../../../eew/frame-reader.js';
import type { Alert } from '../../../eew/frame.js';
import { message, type Message } from '../../../messages/message.js';
import { print, printPiece, toJson } from '../../terminal.js';

export interface OutputFlags {
  json?: boolean;
  jsonLines?: boolean;
}

const DAMAGE = {
  noSync: 'frameWithoutSync',
  uncorrectable: 'frameUncorrectable',
  badCrc: 'frameCrcWrong',
  contradictory: 'frameContradictory',
} as const;

function warningOf(alert: Exclude<Alert, { kind: 'none' | 'undefined' }>): Message {
  if (alert.kind === 'regionalSafety')
    return message('regionalSafetyInformation', { information: alert.information });
  if (alert.kind === 'cancellation')
    return message('earthquakeWarningCancelled', { warningId: alert.warningId });
  const withCoverage = (meaning: Message): Message =>
    alert.isInCoverage ? meaning : message('outsideCoverage', { meaning });
  if (alert.kind === 'areas')
    return withCoverage(
      message('earthquakeWarningForAreas', { areas: alert.areas.join(', ') || message('noWarningArea') }),
    );
  const { latitude, longitude, depthKm, warningId } = alert;
  const place = `${Math.abs(latitude)}°${latitude < 0 ? 'S' : 'N'} ${Math.abs(longitude)}°${longitude < 0 ? 'W' : 'E'}`;
  return withCoverage(message('earthquakeEpicentre', { warningId, place, depthKm }));
}

function meaningOf(alert: Alert): Message {
  if (alert.kind === 'none') return message('nothingToReport', { broadcaster: alert.broadcaster });
  if (alert.kind === 'undefined') return message('undefinedSignal');
  const meaning = warningOf(alert);
  return alert.isTest ? message('testSignal', { meaning }) : meaning;
}

function describe(frame: Reading): Message {
  if (frame.kind === 'error')
    return frame.error === 'notAFrame'
      ? message('lineIsNoFrame', { found: frame.found })
      : message(DAMAGE[frame.error]);
  const meaning = meaningOf(frame);
  return frame.correctedBits > 0
    ? message('frameCorrected', { meaning, count: frame.correctedBits })
    : meaning;
}

/** Writes frames as they come. With --json they still make one array. */
export class FramePrinter {
  private count = 0;

  constructor(private readonly flags: OutputFlags) {}

  print(frame: Reading): void {
    if (this.flags.jsonLines) printPiece(`${JSON.stringify(frame)}\n`);
    else if (this.flags.json) printPiece((this.count === 0 ? '[' : ',') + toJson([frame]).slice(1, -3));
    else if ('line' in frame) print(message('frameOnLine', { line: frame.line, meaning: describe(frame) }));
    else print(message('numberedFrame', { frame: frame.frame, meaning: describe(frame) }));
    this.count++;
  }

  end(): void {
    if (this.flags.json && this.count > 0) printPiece('\n]\n');
  }
}
