/** Descriptors of MMT-SI become those of a transport stream (STD-B10 part 2, 6.2). Those of access control do not. */
import { firstIn, typeOf, type Decoded, type DescriptorType } from '../../../tables/descriptor-table.js';
import type { Descriptor } from '../../../mpegts/descriptors.js';
import { MMT_REGION } from '../../../tables/region.js';
import { DATA_LIMIT, codeBytes, withLength, descriptorOf, fittedName, fittedText } from './fields.js';

/** `limit` is the most that the result may take. */
type Writer<Type extends DescriptorType> = (
  value: Decoded<Type>,
  source: Buffer,
  limit: number,
) => readonly number[] | Uint8Array;

/** MMT tells AAC from ALS in stream_content. A TS has one value for audio, and leaves that to stream_type. */
const AUDIO_CONTENT = 0x02;
const SERIES_HEAD_SIZE = 8;

/** A component tag has 16 bits in MMT, but those of video and audio fit in the 8 of a TS. */
export const shortTag = (componentTag: number): number => componentTag & 0xff;

const withText = (head: readonly number[], text: string, limit: number): number[] => [
  ...head,
  ...fittedText(text, limit - head.length),
];

const sameLayout = (_: unknown, source: Buffer): Buffer => source;

function copyRuleBytes(
  { recordingControl, userDefined, maximumBitrate }: Omit<Decoded<'copyControl'>, 'type' | 'components'>,
  flag: boolean,
): number[] {
  const flags = (recordingControl << 6) | (flag ? 0x10 : 0) | userDefined;
  return maximumBitrate === null ? [flags] : [flags | 0x20, maximumBitrate];
}

const WRITERS: { [Type in DescriptorType]?: Writer<Type> } = {
  networkName: ({ name }, _, limit) => fittedName(name, limit),
  service({ serviceType, provider, name }, _, limit) {
    const nameBytes = fittedName(name, limit - 3);
    return [
      serviceType,
      ...withLength(fittedName(provider, limit - 3 - nameBytes.length)),
      ...withLength(nameBytes),
    ];
  },
  shortEvent({ language, name, text }, _, limit) {
    const head = [...codeBytes(language), ...withLength(fittedText(name, limit - 5))];
    return [...head, ...withLength(fittedText(text, limit - head.length - 1))];
  },
  component: ({ streamContent, componentType, componentTag, language, text }, _, limit) =>
    withText(
      [0xf0 | streamContent, componentType, shortTag(componentTag), ...codeBytes(language)],
      text,
      limit,
    ),
  audioComponent(audio, _, limit) {
    const { componentType, componentTag, streamType, simulcastGroupTag, languages } = audio;
    const flags =
      (languages.length > 1 ? 0x80 : 0) |
      (audio.isMain ? 0x40 : 0) |
      (audio.quality << 4) |
      (audio.samplingRate << 1);
    const head = [0xf0 | AUDIO_CONTENT, componentType, shortTag(componentTag), streamType, simulcastGroupTag];
    return withText([...head, flags | 1, ...codeBytes(languages.join(''))], audio.text, limit);
  },
  series: ({ name }, source, limit) => withText([...source.subarray(0, SERIES_HEAD_SIZE)], name, limit),
  copyControl({ components, ...own }) {
    const loop = components.flatMap((rule) => [shortTag(rule.componentTag), ...copyRuleBytes(rule, true)]);
    return loop.length > 0 ? [...copyRuleBytes(own, true), loop.length, ...loop] : copyRuleBytes(own, false);
  },
  contentAvailability: (rules) => [
    0x80 |
      (Number(rules.copyRestrictionMode) << 6) |
      (Number(rules.imageConstraintToken) << 5) |
      (Number(rules.retentionMode) << 4) |
      (rules.retentionState << 1) |
      Number(rules.encryptionMode),
  ],
  content: sameLayout,
  parentalRating: sameLayout,
  eventGroup: sameLayout,
  localTimeOffset: sameLayout,
  emergency: sameLayout,
  satelliteDelivery: sameLayout,
  systemManagement: sameLayout,
};

/** Those of the given types, in the order of `types`, of at most `limit` bytes each. Damaged ones are left out. */
export function translateDescriptors(
  descriptors: readonly Descriptor[],
  types: readonly DescriptorType[],
  limit = DATA_LIMIT,
): Descriptor[] {
  const typesFound = descriptors.map(typeOf);
  return types.flatMap((type) =>
    descriptors.flatMap((descriptor, index) => {
      const value = typesFound[index] === type && firstIn(type, [descriptor], MMT_REGION);
      const write = WRITERS[type] as Writer<DescriptorType> | undefined;
      const bytes = value && write?.(value, descriptor.data, limit);
      return bytes && bytes.length <= limit ? [descriptorOf(type, bytes)] : [];
    }),
  );
}
