import type { Descriptor } from '../../mpegts/descriptors.js';
import { PLAYBACK_DESCRIPTOR, SCRAMBLING_DESCRIPTOR, isCaPointer } from '../../tables/psi/ca-descriptors.js';
import type { Pmt, PmtStream } from '../../mpegts/psi.js';
import { StreamType } from '../../mpegts/constants.js';
import {
  HIERARCHICAL_TRANSMISSION,
  STREAM_IDENTIFIER,
  componentsOf,
  type Components,
} from '../components.js';

/** The PIDs of the output. They are those of tsreadex, which encoding scripts already name. */
export const FixedPid = {
  video: 0x100,
  mainAudio: 0x110,
  secondAudio: 0x111,
  captions: 0x130,
  superimposed: 0x138,
  pmt: 0x1f0,
  pcr: 0x1ff,
} as const;

const DATA_COMPONENT = 0xfd;
const EMERGENCY_INFORMATION = 0xfc;
/** These descriptors name PIDs that are gone, or hold only for a while. */
const LEFT_OUT = [
  PLAYBACK_DESCRIPTOR,
  SCRAMBLING_DESCRIPTOR,
  HIERARCHICAL_TRANSMISSION,
  EMERGENCY_INFORMATION,
];

const stableDescriptors = (descriptors: Descriptor[]): Descriptor[] =>
  descriptors.filter((descriptor) => !isCaPointer(descriptor) && !LEFT_OUT.includes(descriptor.tag));

const tagged = (componentTag: number): Descriptor => ({
  tag: STREAM_IDENTIFIER,
  data: Buffer.of(componentTag),
});
/** data_component_id 8 is STD-B24's captions. The last byte has their display mode and timing. */
const text = (mode: number): Descriptor => ({ tag: DATA_COMPONENT, data: Buffer.of(0, 8, mode) });

/** What the PMT lists for a stream that the service lacks. Missing video is not listed. */
const PLACEHOLDERS: Record<keyof Components, Omit<PmtStream, 'pid'> | undefined> = {
  video: undefined,
  mainAudio: { streamType: StreamType.adts, descriptors: [tagged(0x10)] },
  secondAudio: { streamType: StreamType.adts, descriptors: [tagged(0x11)] },
  captions: { streamType: StreamType.privatePes, descriptors: [tagged(0x30), text(0x3d)] },
  superimposed: { streamType: StreamType.privatePes, descriptors: [tagged(0x38), text(0x3c)] },
};

export const ROLES = Object.keys(PLACEHOLDERS) as (keyof Components)[];

/** The output's PMT. It stays as it was `before`, except where a stream now has another codec. */
export function fixedPmt(source: Pmt, before: Pmt | undefined): Pmt {
  const components = componentsOf(source);
  const streams = ROLES.flatMap((role) => {
    const pid = FixedPid[role];
    const stream = components[role];
    const known = before?.streams.find((listed) => listed.pid === pid);
    if (known && (!stream || stream.streamType === known.streamType)) return [known];
    const model = stream ?? PLACEHOLDERS[role];
    return model
      ? [{ streamType: model.streamType, pid, descriptors: stableDescriptors(model.descriptors) }]
      : [];
  });
  const pcrPid = source.pcrPid === components.video?.pid ? FixedPid.video : FixedPid.pcr;
  return { ...(before ?? { pcrPid, descriptors: stableDescriptors(source.descriptors) }), streams };
}
