import { idClassOf } from '../../src/card/card-id.js';
import { buildSection } from '../../src/mpegts/section.js';
import { TableId } from '../../src/mpegts/constants.js';
import { buildEmm, emmKindOf } from './emms.js';
import { messageSection, presetSection } from './messages.js';
import type { CheckedPlan } from './plan.js';
import { rmpCarousel } from './rmp/signalling.js';

/** Reference 2, table 4: at least a second between EMMs to one receiver. */
const REPEAT_SECONDS = 1;

/** 4,096 bytes, less the header and the CRC. */
const BODY_LIMIT = 4084;

/** An EMM with `sharesSection` joins the section before it, if time, kind and ID class agree (reference 2, 3.11.1.2). */
function emmSections(emms: CheckedPlan['emms'], isPart4: boolean): { at: number; section: Buffer }[] {
  const groups: { at: number; tableIdExtension: number; version: number; body: Buffer }[] = [];
  for (const [version, emm] of emms.entries()) {
    const body = buildEmm(emm, isPart4);
    const last = groups.at(-1);
    const joins =
      emm.sharesSection &&
      last?.at === emm.at &&
      last.tableIdExtension === emmKindOf(emm) &&
      idClassOf(last.body) === idClassOf(body) &&
      last.body.length + body.length <= BODY_LIMIT;
    if (joins) last.body = Buffer.concat([last.body, body]);
    else groups.push({ at: emm.at, tableIdExtension: emmKindOf(emm), version, body });
  }
  return groups.map(({ at, ...fields }) => ({
    at,
    section: buildSection({ tableId: TableId.emm, ...fields }),
  }));
}

/** The sections of the EMM PIDs, each repeated every second from its time on. */
export class Carousel {
  private readonly entries: { at: number; section: Buffer; isRmp?: boolean }[];
  private nextTurn = 0;

  constructor({ emms, presets, messages, rmp, cipher = 'multi2' }: CheckedPlan) {
    const forCards = [
      ...emmSections(emms, cipher !== 'multi2'),
      ...presets.map((preset) => ({ at: preset.at, section: presetSection(preset) })),
      ...messages.map((message, index) => ({ at: message.at, section: messageSection(message, index) })),
    ];
    const forRmp = rmp ? rmpCarousel(rmp).map((entry) => ({ ...entry, isRmp: true })) : [];
    this.entries = [...(rmp?.alone ? [] : forCards), ...forRmp].sort((a, b) => a.at - b.at);
  }

  /** Undefined unless a turn is due. */
  dueSections(seconds: number): { section: Buffer; isRmp?: boolean }[] | undefined {
    if (seconds < this.nextTurn) return undefined;
    this.nextTurn = Math.min(
      seconds + REPEAT_SECONDS,
      this.entries.find(({ at }) => at > seconds)?.at ?? Infinity,
    );
    return this.entries.filter(({ at }) => at <= seconds);
  }
}
