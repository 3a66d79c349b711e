import { hexNumber } from '../util/bytes.js';
import { RecentMap } from '../util/recent-map.js';
import { ReturnCode, meaningOfReturnCode } from '../card/codes.js';
import { multi2Pair } from '../descrambler/multi2.js';
import type {
  KeySourceOptions,
  EcmAnswer,
  EcmMessage,
  KeySource,
  StreamFollower,
} from '../keys/key-source.js';
import type { Reason } from '../keys/reasons.js';
import type { Section } from '../mpegts/section.js';
import { decodeAribText } from '../tables/text/arib-text.js';
import { RMP_CA_SYSTEM, caPidFor } from '../tables/psi/ca-descriptors.js';
import { descriptorsIn } from '../tables/descriptor-table.js';
import type { ProgramTables } from '../mpegts/program-tables.js';
import { TableId } from '../mpegts/constants.js';
import { type Pmt } from '../mpegts/psi.js';
import { message, type Message } from '../messages/message.js';
import { notify } from '../messages/notice.js';
import { openEcm } from './ecm.js';
import { receiveEmm } from './emm.js';
import { parseEmms } from './layouts.js';
import { parseMessages, parsePreset, type RmpPreset } from './message-layouts.js';
import { automaticMessage, receiveMessage, startGrace } from './messages.js';
import { checkRights, type TamperCounter } from './rights.js';
import { stationOf, type RmpState, type Station } from './state.js';
import type { RmpSuite } from './suite.js';

/** Most EMMs on air are for others, and the rest are repeats. */
const EVERYDAY_OUTCOMES = ['ok', 'rmpNotAddressed', 'rmpAlreadyTaken'];

export function textOf(hex: string): string {
  return decodeAribText(Buffer.from(hex, 'hex'));
}

function reasonFor(name: keyof typeof ReturnCode, notice = ''): Reason {
  const meaning = meaningOfReturnCode(ReturnCode[name]);
  return {
    name,
    explanation:
      notice === '' ? meaning : message('rmpReasonWithNotice', { meaning, notice: textOf(notice) }),
  };
}

/** What the tuners of one receiver share. */
interface TunerHost {
  readonly state: RmpState;
  readonly suite: RmpSuite;
  readonly today: string;
  readonly revision: number;
  readonly saving: Promise<void>;
  /** Call it after changing `state`. Returns whether anything had changed. */
  keepChanges(): boolean;
}

/** One tuner of an RMP receiver. It has no card to wait for, so it answers in stream order. */
export class RmpKeys implements KeySource, StreamFollower {
  readonly caSystemId = RMP_CA_SYSTEM;
  readonly backlog = 0;
  readonly follower = this;
  readonly sent = { ecms: 0, emms: 0 };
  /** The engine's, once its first section has come. */
  private tables: ProgramTables | undefined;
  private transportStreamId: number | undefined;
  private tunings = 0;
  /** After a gap the stream may be another station's, whose EMMs must not be taken for this one's (4.8.3). */
  private isTuned = false;
  private readonly tamperCounters = new Map<number, TamperCounter>();
  private readonly presets = new Map<number, RmpPreset>();
  private readonly told = new RecentMap<string, true>(64);

  constructor(
    private readonly receiver: TunerHost,
    private readonly options: KeySourceOptions,
  ) {}

  get generation(): number {
    return this.tunings + this.receiver.revision;
  }

  identify(): Promise<void> {
    return Promise.resolve();
  }

  onGap(): void {
    this.isTuned = false;
  }

  onSection(pid: number, section: Section, tables: ProgramTables): void {
    this.tables = tables;
    if (section.tableId === TableId.pat) this.tune(tables.transportStreamId);
    const isMessage =
      section.tableId === TableId.emmMessage && pid === caPidFor(tables.catDescriptors, RMP_CA_SYSTEM);
    if (isMessage) this.takeMessages(section);
    if (isMessage || section.tableId === TableId.cat) this.showMessage(tables);
  }

  openEcm({ body, pid }: EcmMessage): Promise<EcmAnswer> {
    this.sent.ecms++;
    const { suite } = this.receiver;
    const opened = openEcm(body, this.station, suite);
    if (typeof opened === 'string')
      return Promise.resolve({
        reason: reasonFor(opened, opened === 'rmpRevoked' ? this.station?.notice : ''),
      });
    const usesEcm = ({ pmt }: { pmt: Pmt }): boolean =>
      [pmt, ...pmt.streams].some(({ descriptors }) => caPidFor(descriptors, RMP_CA_SYSTEM) === pid);
    if (opened.checks)
      checkRights(
        this.tamperCounters,
        opened.checks,
        this.services.filter(usesEcm),
        this.tables?.services.length ?? 0,
      );
    return Promise.resolve({
      keys: multi2Pair(suite, opened, this.options.stages),
      withheld: this.withheld(),
    });
  }

  offerEmms(sectionBody: Buffer): void {
    const { transportStreamId, receiver } = this;
    if (!this.isTuned || transportStreamId === undefined) return;
    for (const emm of parseEmms(sectionBody)) {
      const outcome = receiveEmm(emm, receiver.state, transportStreamId, receiver.suite);
      if (outcome === 'ok' && receiver.keepChanges()) this.sent.emms++;
      this.tellFault('rmpEmmDiscarded', outcome);
    }
  }

  async drain(): Promise<void> {
    await this.receiver.saving;
  }

  close(): Promise<void> {
    return Promise.resolve();
  }

  private get station(): Station | undefined {
    return stationOf(this.receiver.state, this.transportStreamId);
  }

  private get services(): { serviceId: number; pmt: Pmt }[] {
    return (this.tables?.services ?? []).flatMap(({ serviceId, pmt }) => (pmt ? [{ serviceId, pmt }] : []));
  }

  /** 4.7.4: the checks start afresh with each station. */
  private tune(transportStreamId: number | undefined): void {
    this.isTuned = true;
    if (transportStreamId === this.transportStreamId) return;
    this.transportStreamId = transportStreamId;
    this.tunings++;
    this.tamperCounters.clear();
    this.presets.clear();
  }

  /** A tampered service stays scrambled, except for streams that it shares with an intact one. Operators may differ. */
  private withheld(): Map<number, Reason> {
    const pidsOf = (isTampered: boolean): number[] =>
      this.services
        .filter(({ serviceId }) => (this.tamperCounters.get(serviceId)?.isTampered ?? false) === isTampered)
        .flatMap(({ pmt }) => pmt.streams.map(({ pid }) => pid));
    const intact = new Set(pidsOf(false));
    return new Map(
      pidsOf(true).flatMap((pid) => (intact.has(pid) ? [] : [[pid, reasonFor('rmpRightsTampered')]])),
    );
  }

  private takeMessages({ tableIdExtension, body }: Section): void {
    const { receiver } = this;
    const preset = tableIdExtension === 0 ? undefined : parsePreset(body);
    // Only the one that is to be shown is kept, since it is on air again and again (4.9.5).
    if (preset && receiver.state.groups.some(({ display }) => display?.presetNumber === tableIdExtension))
      this.presets.set(tableIdExtension, preset);
    for (const individual of tableIdExtension === 0 ? parseMessages(body) : []) {
      const outcome = receiveMessage(individual, receiver.state, receiver.suite);
      if (outcome === 'ok') receiver.keepChanges();
      this.tellFault('rmpMessageDiscarded', outcome);
    }
  }

  /** The CA service descriptor has room for the low byte of the group only (4.9.2). */
  private showMessage({ catDescriptors }: ProgramTables): void {
    const { station, receiver } = this;
    if (!station) return;
    for (const control of descriptorsIn('caService', catDescriptors)) {
      if (control.caSystemId !== RMP_CA_SYSTEM) continue;
      if (control.broadcaster !== (station.group & 0xff)) continue;
      startGrace(receiver.state, station.group, receiver.today);
      receiver.keepChanges();
      const shown = automaticMessage(receiver.state, station.group, this.presets, receiver.today);
      const serviceIds = this.services
        .map(({ serviceId }) => serviceId)
        .filter((id) => control.serviceIds.includes(id));
      if (shown && serviceIds.length > 0)
        this.tell(
          message('rmpAutomaticMessage', {
            services: serviceIds,
            text: textOf(shown.text) + textOf(shown.extra),
          }),
        );
    }
  }

  private tellFault(code: 'rmpEmmDiscarded' | 'rmpMessageDiscarded', outcome: keyof typeof ReturnCode): void {
    if (EVERYDAY_OUTCOMES.includes(outcome)) return;
    const stream = `0x${hexNumber(this.transportStreamId ?? 0, 4)}`;
    this.tell(message(code, { stream, meaning: meaningOfReturnCode(ReturnCode[outcome]), reason: outcome }));
  }

  /** Each notice is given once, since its cause is repeated on air. */
  private tell(notice: Message): void {
    if (!this.told.has(String(notice))) notify(this.options, notice);
    this.told.set(String(notice), true);
  }
}
