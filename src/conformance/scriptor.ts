/** The files of scriptor (pcsc-tools): one APDU a line, `\` to go on, `#` for a comment, `reset` and `exit`. */
import { message } from '../messages/message.js';
import { parseHex, toHex } from '../util/bytes.js';
import { DirdError } from '../util/errors.js';
import type { Step } from './schema.js';

function contentOf(line: string): string {
  return line.split('#')[0].trim();
}

export function looksLikeScriptor(text: string): boolean {
  const first = text
    .split('\n')
    .map(contentOf)
    .find((line) => line !== '');
  return (
    first !== undefined &&
    (/^(reset|exit)$/i.test(first) || /^(0x)?[\da-f]{2}[\da-fx\s:,\\]*$/i.test(first.normalize('NFKC')))
  );
}

export function parseScriptor(text: string, file: string): Step[] {
  const steps: Step[] = [];
  let open: { text: string; line: number } | undefined;
  const finish = ({ text: typed, line }: { text: string; line: number }): void => {
    const apdu = parseHex(typed);
    if (!apdu?.length)
      throw new DirdError(message('scriptorLineInvalid', { file, line, text: typed.trim().slice(0, 60) }));
    steps.push({ send: { hex: toHex(apdu) }, line });
    open = undefined;
  };
  for (const [index, content] of text.split('\n').map(contentOf).entries()) {
    if (/^exit$/i.test(content)) break;
    if (/^reset$/i.test(content) && !open) steps.push({ do: 'reset', line: index + 1 });
    else if (content !== '') {
      // Japanese keyboards and fonts make a yen sign of the backslash.
      const goesOn = /[\\¥]$/.test(content);
      open = {
        text: `${open?.text ?? ''} ${goesOn ? content.slice(0, -1) : content}`,
        line: open?.line ?? index + 1,
      };
      if (!goesOn) finish(open);
    }
  }
  if (open) finish(open);
  return steps;
}
