import { FRAME_BITS, decodeAlertFrame } from './frame.js';

export type FrameLine = { line: number } & (
  ReturnType<typeof decodeAlertFrame> | { kind: 'error'; error: 'notAFrame' }
);

function frameIn(text: string): string | undefined {
  const digits = text.replace(/\b0x|[\s:_-]/gi, '');
  if (digits.length === FRAME_BITS && /^[01]+$/.test(digits)) return digits;
  if (digits.length !== FRAME_BITS / 4 || !/^[\da-f]+$/i.test(digits)) return undefined;
  return BigInt(`0x${digits}`).toString(2).padStart(FRAME_BITS, '0');
}

/** One frame a line, in binary or hex. Blank lines and what follows # are passed over. */
export function decodeFrameFile(text: string): FrameLine[] {
  return text.split('\n').flatMap((typed, index): FrameLine[] => {
    const [content] = typed.normalize('NFKC').split('#');
    if (content.trim() === '') return [];
    const frame = frameIn(content);
    return [
      {
        line: index + 1,
        ...(frame === undefined ? { kind: 'error', error: 'notAFrame' } : decodeAlertFrame(frame)),
      },
    ];
  });
}
