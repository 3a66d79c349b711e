/** Reads a text file in any of the encodings in which people save one. */
import { message, type Message } from '../messages/message.js';
import { DirdError, orUndefined } from '../util/errors.js';
import { Input } from '../io/input.js';
import { isUrl, refuseLiveFile } from '../io/paths.js';

/** Files that people type are far smaller; a larger one is a wrong file. */
export const TEXT_FILE_LIMIT = 256 << 10;

function decodeAs(encoding: string, bytes: Uint8Array): string | undefined {
  return orUndefined(() => new TextDecoder(encoding, { fatal: true }).decode(bytes));
}

function encodingsOf(bytes: Buffer): string[] {
  const head = bytes.subarray(0, 2).toString('hex');
  if (head === 'fffe') return ['utf-16le'];
  if (head === 'feff') return ['utf-16be'];
  // Without a mark, UTF-16 shows by the zero half of each ASCII character.
  const zeros = [0, 0];
  bytes.forEach((byte, index) => (zeros[index % 2] += Number(byte === 0)));
  if (Math.max(...zeros) > bytes.length / 16) return [zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be'];
  return ['utf-8', 'shift_jis'];
}

/** Decodes UTF-8, UTF-16 or Shift_JIS, with or without a BOM, and gives every line a plain newline. */
export function decodeText(bytes: Buffer, name: string | Message): string {
  for (const encoding of encodingsOf(bytes)) {
    const text = decodeAs(encoding, bytes)
      ?.replace(/\r\n?/g, '\n')
      .replace(/^\uFEFF+/, '');
    if (text !== undefined && !text.includes('\0')) return text;
  }
  throw new DirdError(message('textEncodingUnknown', { name }));
}

export async function readTextFile(path: string, limit = TEXT_FILE_LIMIT): Promise<string> {
  if (isUrl(path)) refuseLiveFile(path);
  const input = await Input.open(path);
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of input.chunks()) {
      chunks.push(chunk);
      size += chunk.length;
      if (size > limit) {
        throw new DirdError(message('textFileTooLarge', { path, limit: limit >> 10 }));
      }
    }
  } finally {
    await input.close();
  }
  return decodeText(Buffer.concat(chunks), path);
}
