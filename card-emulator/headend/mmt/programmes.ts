/** The programmes of the MH-EIT: those of the plan, or else those of the transport stream's EIT. */
import { addSeconds, encodeDuration, encodeTime } from '../../../src/util/broadcast-time.js';
import { uint16Bytes } from '../../../src/util/bytes.js';
import { descriptorsIn, firstIn } from '../../../src/tables/descriptor-table.js';
import { parseDescriptors } from '../../../src/mpegts/descriptors.js';
import { ARIB_CA_SYSTEM } from '../../../src/tables/psi/ca-descriptors.js';
import type { EitEvent } from '../../../src/tables/si/sections.js';
import { CONTRACT_INFO_CONTENT, sealUnderWorkKey } from '../../crypto/ecm.js';
import { descriptor } from '../mmt-packets.js';
import type { ServicePlan } from '../plan.js';
import { sized } from '../sized.js';
import { termsOf, type TypedTerms } from '../terms.js';
import { codeBytes } from './package-tables.js';

const Tag = { content: 0x8012, parentalRating: 0x8013, caContractInfo: 0x8041, shortEvent: 0xf001 } as const;
const FREE_CA_MODE = 0x1000;

export interface Programme {
  eventId: number;
  start: Date | undefined;
  seconds: number | undefined;
  descriptors: Buffer[];
}

/** Joins marks to their letters, which a Mac may leave apart. Whole NFC would also change some kanji of names. */
const composed = (text: string): string => text.replace(/\P{M}\p{M}+/gu, (letter) => letter.normalize());

/** UTF-8 behind its length in one byte. What has no room is cut off, between two characters. */
export function countedText(text: string, limit = 0xff): Buffer {
  const bytes = Buffer.alloc(1 + limit);
  bytes[0] = bytes.write(composed(text), 1);
  return bytes.subarray(0, 1 + bytes[0]);
}

/** A loop of descriptors in the MH-SDT or MH-EIT, behind free_CA_mode and its length. */
export function loopOf(isPaid: boolean, descriptors: Buffer[]): Buffer {
  const loop = sized(...descriptors);
  loop[0] |= isPaid ? FREE_CA_MODE >> 8 : 0;
  return loop;
}

function shortEvent(language: string, name: string, text: string): Buffer {
  const data = sized(codeBytes(language), countedText(name), sized(Buffer.from(composed(text))));
  return Buffer.concat([uint16Bytes(Tag.shortEvent), data]);
}

/** The present programme and the following one. */
export function plannedProgrammes(
  { programmes }: ServicePlan,
  origin: Date,
  seconds: number,
): (Programme | undefined)[] {
  const sorted = [...programmes].sort((a, b) => a.at - b.at);
  const begun = sorted.filter(({ at }) => at <= seconds).length;
  return [begun - 1, begun].map((index) => {
    if (index < 0 || index === sorted.length) return undefined;
    const { at, title, text, genre, minimumAge, minutes } = sorted[index];
    const end = minutes === undefined ? sorted.at(index + 1)?.at : at + minutes * 60;
    if (end !== undefined && end <= seconds) return undefined;
    return {
      eventId: index + 1,
      start: addSeconds(origin, at),
      seconds: end === undefined ? undefined : Math.floor(end) - Math.floor(at),
      descriptors: [
        shortEvent('jpn', title, text),
        ...(genre === undefined ? [] : [descriptor(Tag.content, genre, 0xff)]),
        ...(minimumAge ? [descriptor(Tag.parentalRating, ...codeBytes('JPN'), minimumAge - 3)] : []),
      ],
    };
  });
}

/** Its title, text, genres and rating carry over. The last two have the same layout in both systems. */
export function sourceProgramme({ eventId, start, seconds, loop }: EitEvent): Programme {
  const all = parseDescriptors(loop);
  const title = firstIn('shortEvent', all);
  const same = (type: 'content' | 'parentalRating'): Buffer[] => {
    const found = all.find((each) => descriptorsIn(type, [each]).length > 0);
    return found ? [descriptor(Tag[type], ...found.data)] : [];
  };
  const short = title ? [shortEvent(title.language, title.name, title.text.slice(0, 500))] : [];
  return { eventId, start, seconds, descriptors: [...short, ...same('content'), ...same('parentalRating')] };
}

/** What a receiver shows its card to learn, before the programme, whether it may be watched and at which price. */
export function contractInfo(terms: TypedTerms, time: Date): Buffer {
  const sealed = sealUnderWorkKey(terms, CONTRACT_INFO_CONTENT, termsOf(terms, time));
  return descriptor(Tag.caContractInfo, ...uint16Bytes(ARIB_CA_SYSTEM), 0x10, sealed.length, ...sealed, 0);
}

/** One event of an MH-EIT. A start that is not decided is all ones. */
export function eventBytes({ eventId, start, seconds, descriptors }: Programme, isPaid: boolean): Buffer {
  return Buffer.concat([
    uint16Bytes(eventId),
    start ? encodeTime(start) : Buffer.alloc(5, 0xff),
    encodeDuration(seconds),
    loopOf(isPaid, descriptors),
  ]);
}
