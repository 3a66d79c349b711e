/** The audio and captions that a service carries now, in the order of a tidy stream's tracks. */
import { audiosIn } from '../../analysis/inspect/formats.js';
import { componentsOf } from '../../remux/components.js';
import { firstIn } from '../../tables/descriptor-table.js';
import type { Guide } from './guide.js';
import type { AudioTrack, ServiceStatus } from '../status.js';

/** The low five bits of component_type (STD-B10 part 2, 6.2.26). */
const DUAL_MONO = 0x02;

/** The PMT says which tracks there are, and the present programme what is on them. */
export function tracksOf(guide: Guide, serviceId: number): Pick<ServiceStatus, 'audios' | 'hasCaptions'> {
  const pmt = guide.service(serviceId)?.pmt;
  if (!pmt) return { audios: [], hasCaptions: false };
  const { information } = guide;
  const { mainAudio, secondAudio, captions } = componentsOf(pmt);
  const event = guide.event(serviceId);
  const listed = audiosIn(event ? information.descriptorsOf(event) : [], information.regionOf());
  const audios = [mainAudio, secondAudio].flatMap((stream, index): AudioTrack[] => {
    if (!stream) return [];
    const { descriptors } = stream;
    const tag = firstIn('streamIdentifier', descriptors)?.componentTag;
    const audio =
      (tag === undefined
        ? listed.toSorted((a, b) => a.componentTag - b.componentTag).at(index)
        : listed.find(({ componentTag }) => componentTag === tag)) ??
      // A partial TS may have the descriptor in its PMT.
      audiosIn(descriptors, information.regionOf()).at(0);
    const languages =
      audio?.langs ?? firstIn('languages', descriptors)?.languages.map(({ language }) => language);
    const isDualMono = ((audio?.componentType ?? 0) & 0x1f) === DUAL_MONO;
    return [{ index, languages: languages ?? [], isDualMono, text: audio?.text ?? '' }];
  });
  return { audios, hasCaptions: captions !== undefined };
}
