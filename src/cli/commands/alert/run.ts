import { Changes } from '../../../eew/changes.js';
import { FrameReader, type Reading } from '../../../eew/frame-reader.js';
import type { Alert } from '../../../eew/frame.js';
import { DirdError } from '../../../util/errors.js';
import { Input } from '../../../io/input.js';
import { counted } from '../../../util/text.js';
import { print, printJson, printPiece, say, stopSignal, toJson } from '../../terminal.js';

export interface AlertFlags {
  json?: boolean;
  jsonLines?: boolean;
  changes?: boolean;
  everyFrame?: boolean;
}

/** About five hours of frames in binary digits. Live input has no limit. */
const FILE_LIMIT = 16 << 20;
const ERRORS = {
  noSync: 'damaged: B4 to B16 are not the sync word',
  uncorrectable: 'damaged: too many bit errors to correct',
  badCrc: 'damaged: the CRC is wrong',
  contradictory: 'damaged: its start/end flag contradicts its signal',
};
const FORMS = {
  packed: 'The frames are packed, eight bits to a byte.',
  byteABit: 'The frames have a byte for each bit.',
};

function meaningOf(alert: Alert): string {
  if (alert.kind === 'none') return `nothing to report (broadcaster ${alert.broadcaster})`;
  if (alert.kind === 'undefined') return 'a signal that the notice does not define';
  const test = alert.isTest ? 'TEST SIGNAL: ' : '';
  if (alert.kind === 'regionalSafety') return `${test}regional safety information ${alert.information}`;
  const coverage = alert.isInCoverage ? '' : " (outside this station's coverage)";
  if (alert.kind === 'areas')
    return `${test}earthquake warning for ${alert.areas.join(', ') || 'no area'}${coverage}`;
  if (alert.kind === 'cancellation') return `${test}earthquake warning ${alert.warningId} is cancelled`;
  const { latitude, longitude, depthKm, warningId } = alert;
  const place = `${Math.abs(latitude)}°${latitude < 0 ? 'S' : 'N'} ${Math.abs(longitude)}°${longitude < 0 ? 'W' : 'E'}`;
  return `${test}earthquake warning ${warningId}: epicentre ${place}, ${depthKm} km deep${coverage}`;
}

function describe(frame: Reading): string {
  if (frame.kind !== 'error')
    return (
      meaningOf(frame) + (frame.correctedBits > 0 ? `; ${counted(frame.correctedBits, 'bit')} corrected` : '')
    );
  return frame.error === 'notAFrame'
    ? `not a frame: it has ${frame.found}; give 204 binary or 51 hex digits`
    : ERRORS[frame.error];
}

/** Writes frames as they come. With --json they still make one array. */
class Teller {
  private count = 0;

  constructor(private readonly flags: AlertFlags) {}

  tell(frame: Reading): void {
    if (this.flags.jsonLines) printPiece(`${JSON.stringify(frame)}\n`);
    else if (this.flags.json) printPiece((this.count === 0 ? '[' : ',') + toJson([frame]).slice(1, -3));
    else if ('line' in frame) print(`Line ${frame.line}: ${describe(frame)}`);
    else print(`Frame ${frame.frame}: ${describe(frame)}`);
    this.count++;
  }

  end(): void {
    if (this.flags.json && this.count > 0) printPiece('\n]\n');
  }
}

async function* chunksWithinLimit(input: Input): AsyncGenerator<Buffer> {
  let size = 0;
  for await (const chunk of input.chunks()) {
    size += chunk.length;
    if (!input.isLive && Math.max(size, input.size ?? 0) > FILE_LIMIT)
      throw new DirdError(
        `${input.name} is larger than the limit of ${FILE_LIMIT >> 20} MiB. Check the name, or pipe it in.`,
      );
    yield chunk;
  }
}

export async function alert(path: string, flags: AlertFlags): Promise<void> {
  const input = await Input.open(path);
  const signal = stopSignal();
  signal.addEventListener('abort', () => input.stop());
  const onlyChanges = flags.changes ?? (input.isLive && !flags.everyFrame && !flags.json);
  const changes = new Changes();
  const teller = new Teller(flags);
  let total = 0;
  let bad = 0;
  const reader = new FrameReader(String(input.name), (frame, form) => {
    if (total++ === 0 && form !== 'text') say(FORMS[form]);
    if (frame.kind === 'error') bad++;
    if (!onlyChanges || changes.isNew(frame)) teller.tell(frame);
  });
  try {
    for await (const chunk of chunksWithinLimit(input)) {
      reader.push(chunk);
      if (!printPiece('')) return;
    }
    // A signal may cut a frame short, which is no damage.
    if (!signal.aborted) reader.end();
    else if (total === 0 && flags.json) printJson([]);
  } finally {
    teller.end();
    await input.close();
  }
  if (bad > 0) throw new DirdError(`${bad} of ${counted(total, 'frame')} could not be read.`);
}
