/** What the demo's tables are written with. */
import { uint16Bytes } from '../../src/util/bytes.js';
import { tagOf, type DescriptorType } from '../../src/tables/descriptor-table.js';
import { buildDescriptors, type Descriptor } from '../../src/mpegts/descriptors.js';
import { encodeAribText } from '../../src/tables/text/arib-encoder.js';

export const STREAM_ID = 1;
/** transport_stream_id and original_network_id. */
export const STREAM = [0, STREAM_ID, 0x7f, 0xff];
export const JAPANESE = Buffer.from('jpn');

export const withLength = (bytes: Buffer): number[] => [bytes.length, ...bytes];
export const text = (characters: string): number[] => withLength(encodeAribText(characters));

export function descriptor(type: DescriptorType, ...bytes: number[]): Descriptor {
  return { tag: tagOf(type), data: Buffer.from(bytes) };
}

export function loop(isPaid: boolean, descriptors: Descriptor[]): number[] {
  const bytes = buildDescriptors(descriptors);
  return [...uint16Bytes((isPaid ? 0x1000 : 0) | bytes.length), ...bytes];
}
