import { sameBytes } from '../../../util/bytes.js';
import { RecentMap } from '../../../util/recent-map.js';
import type { Section } from '../../../mpegts/section.js';
import type { Descriptor } from '../../../mpegts/descriptors.js';
import { MmtTableId } from '../../../mmt/constants.js';
import { isMhEit } from '../../../tables/mmt/sections.js';
import { EIT_PID, NIT_PID, SDT_PID, TOT_PID } from '../../../mpegts/constants.js';
import { eitOf, nitOf, sdtOf, totOf, type ServiceTest } from './sections.js';

/** This holds the schedules of several services for eight days. A full section and its translation take 8 kB. */
const SECTIONS_REMEMBERED = 2048;

interface Translation {
  source: Section;
  result: Buffer | undefined;
}

/** Versions repeat where recordings are joined, so the bytes are compared too. */
const isRepeat = (before: Section, section: Section): boolean =>
  before.version === section.version &&
  before.lastSectionNumber === section.lastSectionNumber &&
  sameBytes(before.body, section.body);

/** Turns the service information of MMT/TLV into that of a transport stream, as each section comes. */
export class SiTranslator {
  /** The ID of the TLV stream, once the MH-SDT or a present or following programme has given it. */
  transportStreamId: number | undefined;
  private readonly known = new RecentMap<number, Translation>(SECTIONS_REMEMBERED);

  /** `emit` must not change a section, which is given again at each repeat. Nothing that comes in is kept uncopied. */
  constructor(
    private readonly emit: (pid: number, section: Buffer) => void,
    /** Its answers must not change, since translations are remembered. */
    private readonly isKept: ServiceTest,
  ) {}

  /** Takes any section of an M2 section message. */
  feedSection(section: Section): void {
    const { tableId, tableIdExtension, body, current } = section;
    if (!current) return;
    if (tableId === MmtTableId.sdt) this.transportStreamId = tableIdExtension;
    if (tableId === MmtTableId.sdt || tableId === MmtTableId.otherSdt) this.send(SDT_PID, section, sdtOf);
    else if (isMhEit(tableId) && this.isKept(tableIdExtension)) {
      if (tableId === MmtTableId.presentFollowing && body.length >= 2)
        this.transportStreamId ??= body.readUInt16BE();
      this.send(EIT_PID, section, eitOf);
    }
  }

  /** Takes any section of a TLV signalling packet. */
  feedTlvSection(section: Section): void {
    if (section.current && section.tableId === MmtTableId.tlvNit) this.send(NIT_PID, section, nitOf);
  }

  /** Takes the MH-TOT. */
  feedTime(time: Date, descriptors: Descriptor[]): void {
    this.emit(TOT_PID, totOf(time, descriptors));
  }

  private send(pid: number, section: Section, translate: typeof sdtOf): void {
    const key = (section.tableId << 24) | (section.tableIdExtension << 8) | section.sectionNumber;
    let translation = this.known.get(key);
    if (!translation || !isRepeat(translation.source, section)) {
      // A copy in Node's shared pool would keep the whole pool alive.
      const body = Buffer.alloc(section.body.length, section.body);
      translation = { source: { ...section, body }, result: translate(section, this.isKept) };
      this.known.set(key, translation);
    }
    if (translation.result) this.emit(pid, translation.result);
  }
}
