/** The demo's EIT: present and following, and the schedule (STD-B10 part 2, 5.2.7). */
import { z } from 'zod';
import { dayOf, encodeDuration, encodeTime, startOfDay } from '../../src/util/broadcast-time.js';
import { uint16Bytes } from '../../src/util/bytes.js';
import { buildSection } from '../../src/mpegts/section.js';
import type { Descriptor } from '../../src/mpegts/descriptors.js';
import { ARIB_CA_SYSTEM } from '../../src/tables/psi/ca-descriptors.js';
import { TableId } from '../../src/mpegts/constants.js';
import { termsOf, termsShape } from '../headend/terms.js';
import { CONTRACT_INFO_CONTENT, sealUnderWorkKey } from '../crypto/ecm.js';
import { componentsOf } from './components.js';
import { JAPANESE, STREAM, withLength, descriptor, loop, text } from './fields.js';
import { eventsOf, timeAt, type DemoEvent, type DemoService } from './services.js';

const EXTENDED_SCHEDULE = TableId.firstSchedule + 8;
/** A schedule has eight section numbers for every three hours from today's midnight. */
const SEGMENT_MS = 3 * 3_600_000;
const SECTIONS_A_SEGMENT = 8;
/** The second programme's end is announced in the schedule alone, so that receivers meet an undecided duration. */
const OPEN_ENDED_EVENT = 2;

function basicDescriptors(service: DemoService, event: DemoEvent): Descriptor[] {
  const descriptors = [
    descriptor('shortEvent', ...JAPANESE, ...text(event.title), ...text(event.text)),
    ...componentsOf(service).map(({ inEit }) => inEit),
    descriptor('content', event.genre, 0xff),
  ];
  if (event.minimumAge)
    descriptors.push(descriptor('parentalRating', ...Buffer.from('JPN'), event.minimumAge - 3));
  if (event.terms) {
    const terms = z.object(termsShape).parse(event.terms);
    const contractInfo = sealUnderWorkKey(terms, CONTRACT_INFO_CONTENT, termsOf(terms, timeAt(event.at)));
    descriptors.push(
      descriptor('caContractInfo', ...uint16Bytes(ARIB_CA_SYSTEM), 0x10, ...withLength(contractInfo), 0),
    );
  }
  return descriptors;
}

function extendedDescriptors({ audios, captions }: DemoService, { story }: DemoEvent): Descriptor[] {
  const audioText = audios.map((audio) => audio.text.replace('\n', '・')).join('、');
  const items = [
    ['番組内容', story],
    ['音声', captions ? `${audioText}（字幕あり）` : audioText],
  ];
  return items.map((item, index) =>
    descriptor(
      'extendedEvent',
      (index << 4) | (items.length - 1),
      ...JAPANESE,
      ...withLength(Buffer.from(item.flatMap(text))),
      0,
    ),
  );
}

function eventBytes(
  { id, at, minutes, terms }: DemoEvent,
  descriptors: Descriptor[],
  isOpenEnded = false,
): number[] {
  return [
    ...uint16Bytes(id),
    ...encodeTime(timeAt(at)),
    ...encodeDuration(isOpenEnded ? undefined : minutes * 60),
    ...loop(terms !== undefined, descriptors),
  ];
}

export function presentFollowing(service: DemoService, seconds: number): Buffer[] {
  const events = eventsOf(service);
  const present = events.filter(({ at }) => at <= seconds).length - 1;
  const tableId = TableId.presentFollowing;
  return [0, 1].map((sectionNumber) => {
    const event = events.at(present + sectionNumber);
    const bytes = event
      ? eventBytes(
          event,
          [...basicDescriptors(service, event), ...extendedDescriptors(service, event)],
          event.id === OPEN_ENDED_EVENT || event === events.at(-1),
        )
      : [];
    const body = Buffer.of(...STREAM, 1, tableId, ...bytes);
    return buildSection({
      tableId,
      tableIdExtension: service.id,
      version: present,
      sectionNumber,
      lastSectionNumber: 1,
      body,
    });
  });
}

/** The basic table and the extended one. Each segment has one section, which is empty if nothing starts in it. */
export function schedule(service: DemoService, day: number): Buffer[] {
  const events = eventsOf(service);
  const segmentOf = ({ at }: DemoEvent): number =>
    Math.floor((timeAt(at).getTime() - startOfDay(day).getTime()) / SEGMENT_MS);
  const lastSegment = Math.max(0, ...events.map(segmentOf));
  const table = (tableId: number, describe: typeof basicDescriptors): Buffer[] =>
    Array.from({ length: lastSegment + 1 }, (_, segment) => {
      const sectionNumber = segment * SECTIONS_A_SEGMENT;
      const bytes = events
        .filter((event) => segmentOf(event) === segment)
        .flatMap((event) => eventBytes(event, describe(service, event)));
      return buildSection({
        tableId,
        tableIdExtension: service.id,
        version: day - dayOf(timeAt(0)),
        sectionNumber,
        lastSectionNumber: lastSegment * SECTIONS_A_SEGMENT,
        body: Buffer.of(...STREAM, sectionNumber, tableId, ...bytes),
      });
    });
  return [
    ...table(TableId.firstSchedule, basicDescriptors),
    ...table(EXTENDED_SCHEDULE, extendedDescriptors),
  ];
}
