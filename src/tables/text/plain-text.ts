/** Text in the encodings that need no state: ISO 8859-15 in ISDB-Tb, and UTF-8 in MMT/TLV. */
import { asBuffer } from '../../util/bytes.js';
import { UNKNOWN_CHARACTER } from './arib-text.js';

/** Keeps line breaks, as line feeds, and drops padding. Any other control becomes a mark. */
function withoutControls(text: string): string {
  return text
    .replace(/\r\n?|\x8a/g, '\n')
    .replaceAll('\t', ' ')
    .replaceAll('\0', '')
    .replace(/[^\n -~\xa0-\uffff]/g, UNKNOWN_CHARACTER);
}

let latin9: InstanceType<typeof TextDecoder> | undefined;

export function decodeLatinText(bytes: Uint8Array): string {
  // Some encoders lead with the ISO 8859-15 selector of DVB, or with a shift to letters from STD-B24.
  const start = bytes[0] === 0x0b || bytes[0] === 0x0e ? 1 : 0;
  return withoutControls((latin9 ??= new TextDecoder('iso-8859-15')).decode(bytes.subarray(start)));
}

export function decodeUtf8Text(bytes: Uint8Array): string {
  return withoutControls(asBuffer(bytes).toString());
}
