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
  /** The services that `isKept` took, and those that it refused, while it was made. */
  kept: number[];
  dropped: number[];
  result: Buffer | undefined;
}

/** Turns the service information of MMT/TLV into that of a transport stream, as each section comes. */
export class SiTranslator {
  private readonly known = new RecentMap<number, Translation>(SECTIONS_REMEMBERED);
  private streamId: number | undefined;

  /** `emit` must not change a section, which is given again at each repeat. Nothing that comes in is kept uncopied. */
  constructor(
    private readonly emit: (pid: number, section: Buffer) => void,
    private readonly isKept: ServiceTest,
  ) {}

  /** The ID of the TLV stream, once the MH-SDT or a present or following programme has given it. */
  get transportStreamId(): number | undefined {
    return this.streamId;
  }

  /** Takes any section of an M2 section message. */
  feedSection(section: Section): void {
    const { tableId, tableIdExtension, body, current } = section;
    if (!current) return;
    if (tableId === MmtTableId.sdt) this.streamId = tableIdExtension;
    if (tableId === MmtTableId.sdt || tableId === MmtTableId.otherSdt) this.send(SDT_PID, section, sdtOf);
    else if (isMhEit(tableId) && this.isKept(tableIdExtension)) {
      if (tableId === MmtTableId.presentFollowing && body.length >= 2) this.streamId ??= body.readUInt16BE();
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
    if (!translation || !this.isStillRight(translation, section)) {
      const kept: number[] = [];
      const dropped: number[] = [];
      const result = translate(section, (serviceId) => {
        const answer = this.isKept(serviceId);
        (answer ? kept : dropped).push(serviceId);
        return answer;
      });
      // A copy in Node's shared pool would keep the whole pool alive.
      const body = Buffer.alloc(section.body.length, section.body);
      translation = { source: { ...section, body }, kept, dropped, result };
      this.known.set(key, translation);
    }
    if (translation.result) this.emit(pid, translation.result);
  }

  /** Versions repeat where recordings are joined, so the bytes are compared too. */
  private isStillRight({ source, kept, dropped }: Translation, section: Section): boolean {
    return (
      source.version === section.version &&
      source.lastSectionNumber === section.lastSectionNumber &&
      sameBytes(source.body, section.body) &&
      kept.every((serviceId) => this.isKept(serviceId)) &&
      !dropped.some((serviceId) => this.isKept(serviceId))
    );
  }
}
