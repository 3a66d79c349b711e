/** The descriptors of a PMT, from those of an MP table (TR-B14 volume 4, 30.3). */
import { firstIn } from '../../../tables/descriptor-table.js';
import type { Descriptor } from '../../../mpegts/descriptors.js';
import type { Asset, MpTable } from '../../../mmt/messages.js';
import { MMT_REGION } from '../../../tables/region.js';
import { shortTag, translateDescriptors } from './descriptors.js';
import { codeBytes, descriptorOf, leadingThatFit } from './fields.js';

/** The programme's descriptors are limited, so that a PMT keeps most of its 1,024 bytes for its streams. */
const PROGRAM_INFO_LIMIT = 300;

/** The bits of an audio component_type that say whom it is for, and the audio_type of ISO/IEC 13818-1 for each. */
const AUDIO_TYPES = [0, 3, 2, 0];

/** The rules of copying, the age limit and any emergency warning. */
export function programDescriptorsOf({ descriptors }: MpTable): Descriptor[] {
  return leadingThatFit(
    translateDescriptors(descriptors, ['copyControl', 'contentAvailability', 'parentalRating', 'emergency']),
    PROGRAM_INFO_LIMIT,
  );
}

/** The component tag, which ties a stream to the EIT, and the languages of audio, which players choose by. */
export function streamDescriptorsOf({ descriptors }: Asset): Descriptor[] {
  const audio = firstIn('audioComponent', descriptors, MMT_REGION);
  const tagged =
    firstIn('streamIdentifier', descriptors) ?? audio ?? firstIn('component', descriptors, MMT_REGION);
  const languages = audio?.languages.flatMap((language) => [
    ...codeBytes(language),
    AUDIO_TYPES[(audio.componentType >> 5) & 3],
  ]);
  return [
    ...(tagged ? [descriptorOf('streamIdentifier', [shortTag(tagged.componentTag)])] : []),
    ...(languages ? [descriptorOf('languages', languages)] : []),
  ];
}
