import { message, type Message } from '../messages/message.js';
import { FRAME_BITS, decodeAlertFrame } from './frame.js';

export type LineReading = { line: number } & (
  | ReturnType<typeof decodeAlertFrame>
  | { kind: 'error'; error: 'notAFrame'; /** Such as "203 binary digits". */ found: Message }
);

/** The rest of a longer line is dropped, so that input without a line end takes no memory. */
const LINE_LIMIT = 1 << 16;
const UTF_8 = new TextDecoder('utf-8', { fatal: true });
const STRAY = /[^\da-f]/iu;

function readLine(line: number, digits: string): LineReading {
  const stray = STRAY.exec(digits)?.[0];
  const isBinary = /^[01]+$/.test(digits);
  if (isBinary && digits.length === FRAME_BITS) return { line, ...decodeAlertFrame(digits) };
  if (stray === undefined && digits.length === FRAME_BITS / 4)
    return { line, ...decodeAlertFrame(BigInt(`0x${digits}`).toString(2).padStart(FRAME_BITS, '0')) };
  const length = isBinary
    ? message('binaryDigitCount', { count: digits.length })
    : message('hexDigitCount', { count: digits.length });
  const found = stray === undefined ? length : message('strayCharacter', { character: stray });
  // In JSON it is English text.
  return {
    line,
    kind: 'error',
    error: 'notAFrame',
    found: Object.assign(found, { toJSON: () => String(found) }),
  };
}

/** UTF-16 shows by its mark, or by the high byte of an ASCII or a full-width character. */
function wideEncodingOf([first, second]: Buffer): string | undefined {
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  if (second === 0 || second === 0xff) return 'utf-16le';
  return first === 0 || first === 0xff ? 'utf-16be' : undefined;
}

function decodeNarrow(latin1: string): string {
  const bytes = Buffer.from(latin1, 'latin1');
  try {
    return UTF_8.decode(bytes);
  } catch {
    return new TextDecoder('shift_jis').decode(bytes);
  }
}

/** One frame a line, in binary or hex. Blank lines and what follows # are passed over. */
export class LineFrames {
  private head: Buffer | undefined = Buffer.alloc(0);
  private wide: InstanceType<typeof TextDecoder> | undefined;
  private rest = '';
  private isAfterReturn = false;
  private line = 0;

  push(chunk: Buffer): LineReading[] {
    let bytes = chunk;
    if (this.head) {
      bytes = this.head = Buffer.concat([this.head, chunk]);
      if (bytes.length < 2) return [];
      const encoding = wideEncodingOf(bytes);
      this.wide = encoding === undefined ? undefined : new TextDecoder(encoding);
      this.head = undefined;
    }
    const text = this.wide?.decode(bytes, { stream: true }) ?? bytes.toString('latin1');
    if (text === '') return [];
    const lines = (this.rest + (this.isAfterReturn ? text.replace(/^\n/, '') : text)).split(/\r\n?|\n/);
    this.isAfterReturn = text.endsWith('\r');
    this.rest = (lines.pop() ?? '').slice(0, LINE_LIMIT);
    return lines.flatMap((line) => this.read(line.slice(0, LINE_LIMIT)));
  }

  end(): LineReading[] {
    return this.read(this.head?.toString('latin1') ?? this.rest);
  }

  private read(typed: string): LineReading[] {
    this.line++;
    const [content] = (this.wide ? typed : decodeNarrow(typed)).normalize('NFKC').split('#');
    return content.trim() === '' ? [] : [readLine(this.line, content.replace(/\b0x|[\s:_-]/gi, ''))];
  }
}
