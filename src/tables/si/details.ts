/** A programme's details, which are spread over extended event descriptors, and those over sections. */
import { unlessShort } from '../../util/cursor.js';
import { fieldsOf, typeOf } from '../descriptor-table.js';
import type { Descriptor } from '../../mpegts/descriptors.js';
import type { FieldReader } from '../field-reader.js';
import type { Region } from '../region.js';
import { UNKNOWN_CHARACTER } from '../text/arib-text.js';
import { readDetailPiece, type DetailPiece } from './programme-descriptors.js';

/** One item of a programme's long description, such as its cast. */
export interface Detail {
  /** The name of the item. It is empty for text that stands outside any item. */
  heading: string;
  /** The text of the item. */
  text: string;
}

/** In order, and in the first language alone. */
function piecesIn(readers: readonly FieldReader[]): DetailPiece[] {
  const pieces = readers.flatMap((fields) => unlessShort(() => readDetailPiece(fields)) ?? []);
  return pieces.filter(({ language }) => language === pieces[0].language).sort((a, b) => a.number - b.number);
}

/**
 * An item without a heading goes on from the last, perhaps in the middle of a character, so bytes are joined first.
 * What goes on from a piece that is missing cannot be read, and a mark stands for it.
 */
export function detailsIn(descriptors: readonly Descriptor[], region: Region): Detail[] {
  const readers = descriptors
    .filter((descriptor) => typeOf(descriptor) === 'extendedEvent')
    .map((descriptor) => fieldsOf(descriptor, region));
  const pieces = piecesIn(readers);
  const items: { heading: Buffer; parts: Buffer[]; isCut: boolean }[] = [];
  pieces.forEach((piece, index) => {
    let isBehindGap = piece.number > (index === 0 ? 0 : pieces[index - 1].number + 1);
    for (const { heading, text } of piece.items) {
      const last = items.at(-1);
      if (heading.length > 0 || !last) items.push({ heading, parts: [], isCut: false });
      const item = items[items.length - 1];
      item.isCut ||= isBehindGap && heading.length === 0;
      if (!item.isCut) item.parts.push(text);
      isBehindGap = false;
    }
  });
  const freeText = Buffer.concat(pieces.map(({ text }) => text));
  if (freeText.length > 0) items.push({ heading: Buffer.of(), parts: [freeText], isCut: false });
  return items.map(({ heading, parts, isCut }) => {
    const text = readers[0].text(parts.length === 1 ? parts[0] : Buffer.concat(parts));
    const mark = isCut && !text.endsWith(UNKNOWN_CHARACTER) ? UNKNOWN_CHARACTER : '';
    return { heading: readers[0].text(heading), text: text + mark };
  });
}
