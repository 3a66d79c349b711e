/** Reads warning frames from text, packed bits or a byte for each bit, and finds out by itself which it is. */
import { SYNC_BYTE } from '../mpegts/constants.js';
import { PACKET_FORMATS } from '../mpegts/packet.js';
import { message, type Message } from '../messages/message.js';
import { DirdError } from '../util/errors.js';
import { BitFrames, packedBits, unpackedBits, type BitReading } from './bit-frames.js';
import { LineFrames, type LineReading } from './line-frames.js';

export type Reading = LineReading | BitReading;
export type Form = 'text' | 'byteABit' | 'packed';

interface Candidate {
  form: Form;
  frames: { push(chunk: Buffer): Reading[]; end(): Reading[] };
  held: Reading[];
}

/** Input that has shown no frame by then is of another kind. */
export const SEARCH_LIMIT = 1 << 20;
const CONVINCING_DIGITS = 16;
const SAMPLE_SIZE = 4096;

/** Whether other input could not give this reading by chance. A sync word alone could. */
function provesForm(reading: Reading): boolean {
  if ('found' in reading) return Number(reading.found.parameters.count) >= CONVINCING_DIGITS;
  return reading.kind !== 'error' || 'line' in reading;
}

function isTransportStream(sample: Buffer): boolean {
  return PACKET_FORMATS.some(({ size, prefix }) =>
    [0, 1, 2].every((n) => sample[n * size + prefix] === SYNC_BYTE),
  );
}

/** Reads frames as they come. Every form is tried side by side, until one of them gives a frame. */
export class FrameReader {
  private candidates: Candidate[] = [
    { form: 'text', frames: new LineFrames(), held: [] },
    { form: 'byteABit', frames: new BitFrames(unpackedBits), held: [] },
    { form: 'packed', frames: new BitFrames(packedBits), held: [] },
  ];
  private sample = Buffer.alloc(0);
  private size = 0;

  /** `name` is the input's, for errors. */
  constructor(
    private readonly name: string | Message,
    private readonly onFrame: (reading: Reading, form: Form) => void,
  ) {}

  push(chunk: Buffer): void {
    if (this.size < SAMPLE_SIZE)
      this.sample = Buffer.concat([this.sample, chunk.subarray(0, SAMPLE_SIZE - this.size)]);
    this.size += chunk.length;
    this.advance(({ frames }) => frames.push(chunk));
    if (this.candidates.length > 1 && this.size > SEARCH_LIMIT) throw this.noFrame();
  }

  /** Throws if there was no frame, and says what there was instead. */
  end(): void {
    this.advance(({ frames }) => frames.end());
    if (this.candidates.length === 1) return;
    // Only damaged frames are left to go by: one that has its sync word, at the very start.
    const damaged = this.candidates.find(({ held }) =>
      held.some(
        (first) =>
          'bitOffset' in first && first.bitOffset < 8 && 'error' in first && first.error !== 'noSync',
      ),
    );
    if (!damaged || this.isText) throw this.noFrame();
    this.settleOn(damaged);
  }

  private advance(read: (candidate: Candidate) => Reading[]): void {
    for (const candidate of this.candidates) {
      const readings = read(candidate);
      for (const reading of readings) candidate.held.push(reading);
      if (this.candidates.length === 1 || readings.some(provesForm)) return this.settleOn(candidate);
    }
  }

  private settleOn(candidate: Candidate): void {
    this.candidates = [candidate];
    for (const reading of candidate.held.splice(0)) this.onFrame(reading, candidate.form);
  }

  private get isText(): boolean {
    const isControl = (byte: number): boolean => byte > 0 && byte < 0x20 && ![9, 10, 13].includes(byte);
    return !this.sample.some(isControl) && this.sample.some((byte) => byte > 0 && byte < 0x80);
  }

  private noFrame(): DirdError {
    const { name, sample, size } = this;
    const first = this.candidates[0].held.at(0);
    if (isTransportStream(sample)) return new DirdError(message('alertInputIsTs', { name }));
    if (size > 0 && !this.isText)
      return new DirdError(
        message('noAlertFrameInBinary', { name, size: message('byteCount', { count: size }) }),
      );
    if (first && 'found' in first)
      return new DirdError(message('noAlertFrameInLine', { name, line: first.line, found: first.found }));
    return new DirdError(message('noAlertFrame', { name }));
  }
}
