/** A programme's details: MH-extended event descriptors, which are long, become short ones (STD-B10 part 2, 6.2.7). */
import { firstIn } from '../../../tables/descriptor-table.js';
import type { Descriptor } from '../../../mpegts/descriptors.js';
import { MMT_REGION } from '../../../tables/region.js';
import { detailsIn, type Detail } from '../../../tables/si/details.js';
import { AribTextWriter } from '../../../tables/text/arib-encoder.js';
import {
  DATA_LIMIT,
  DESCRIPTOR_HEAD_SIZE,
  codeBytes,
  withLength,
  descriptorOf,
  fittedText,
  sizeOf,
} from './fields.js';

/** descriptor_number has four bits. */
const NUMBERS = 16;
/** The numbers, the language, and the lengths of the items and of the text. */
const FIXED_SIZE = 6;
const EMPTY_SIZE = DESCRIPTOR_HEAD_SIZE + FIXED_SIZE;
const ITEM_LENGTHS_SIZE = 2;
/** Room for any one character, with the shifts to it and back. */
const LEAST_TEXT = 16;
const HEADING_LIMIT = DATA_LIMIT - FIXED_SIZE - ITEM_LENGTHS_SIZE - LEAST_TEXT;

interface DescriptorContent {
  items: number[];
  text: number[];
}

interface Paragraph extends Detail {
  isItem: boolean;
}

/** Fills at most `count` descriptors and `room` bytes, and leaves out what is beyond them. */
function contentsOf(paragraphs: readonly Paragraph[], count: number, room: number): DescriptorContent[] {
  const contents: DescriptorContent[] = [];
  let free = 0;
  for (const { heading, text, isItem } of paragraphs) {
    const writer = new AribTextWriter(text);
    let title = fittedText(heading, HEADING_LIMIT);
    do {
      const overhead = isItem ? ITEM_LENGTHS_SIZE + title.length : 0;
      if (free < overhead + LEAST_TEXT) {
        room += free - EMPTY_SIZE;
        free = Math.min(room, DATA_LIMIT - FIXED_SIZE);
        room -= free;
        if (contents.length === count || free < overhead + LEAST_TEXT) return contents;
        contents.push({ items: [], text: [] });
      }
      const content = contents[contents.length - 1];
      const bytes = writer.takePiece(free - overhead);
      if (isItem) content.items.push(...withLength(title), ...withLength(bytes));
      else content.text.push(...bytes);
      free -= overhead + bytes.length;
      // An item without a heading goes on from the last.
      title = Buffer.of();
    } while (!writer.isDone);
  }
  return contents;
}

interface SourceDescriptor {
  descriptor: Descriptor;
  number: number;
  lastNumber: number;
  language: string;
  items: Detail[];
}

/** The details that these descriptors hold, even if earlier ones are in another section. */
function paragraphsOf(sources: readonly SourceDescriptor[]): Paragraph[] {
  const fromZero = sources.map(({ descriptor: { tag, data } }) => ({
    tag,
    data: Buffer.concat([Buffer.of(data[0] - (sources[0].number << 4)), data.subarray(1)]),
  }));
  const hasItems = sources.some(({ items }) => items.length > 0);
  return detailsIn(fromZero, MMT_REGION).map((detail, index) => ({
    ...detail,
    isItem: detail.heading !== '' || (index === 0 && hasItems),
  }));
}

/**
 * Details may go on in another section, which is translated by itself. Each source number then owns an equal share of
 * the sixteen numbers, and what it does not need of them is sent empty, so that a receiver finds none missing.
 */
function translateLanguage(sources: readonly SourceDescriptor[], room: number): Descriptor[] {
  const { number, lastNumber, language } = sources[0];
  const shareFrom = (source: number): number =>
    Math.min(NUMBERS, Math.floor((NUMBERS * source) / (lastNumber + 1)));
  const first = shareFrom(number);
  const end = shareFrom(sources[sources.length - 1].number + 1);
  const isWhole = end - first === NUMBERS;
  const spare = isWhole ? room : room - EMPTY_SIZE * (end - first);
  if (spare < 0) return [];
  const contents = contentsOf(paragraphsOf(sources), end - first, spare);
  while (!isWhole && contents.length < end - first) contents.push({ items: [], text: [] });
  const last = (isWhole ? contents.length : NUMBERS) - 1;
  return contents.map(({ items, text }, index) =>
    descriptorOf('extendedEvent', [
      ((first + index) << 4) | last,
      ...codeBytes(language),
      ...[items.length, ...items, text.length, ...text],
    ]),
  );
}

/** The extended event descriptors for those among `descriptors`, in at most `room` bytes. */
export function translateDetails(descriptors: readonly Descriptor[], room: number): Descriptor[] {
  const sources = descriptors.flatMap((descriptor) => {
    const content = firstIn('extendedEvent', [descriptor], MMT_REGION);
    return content ? [{ ...content, descriptor }] : [];
  });
  const translated: Descriptor[] = [];
  for (const language of new Set(sources.map((source) => source.language))) {
    const own = sources.filter((source) => source.language === language).sort((a, b) => a.number - b.number);
    translated.push(...translateLanguage(own, room - sizeOf(translated)));
  }
  return translated;
}
