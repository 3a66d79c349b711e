import { MmtDemux, type MmtSubscriber } from '../../mmt/demux.js';
import type { Section } from '../../mpegts/section.js';
import { usefulSystems } from '../../tables/psi/ca-descriptors.js';
import type { Descriptor } from '../../mpegts/descriptors.js';
import { AUDIO_ASSET_TYPES, MmtTag, NO_PACKET_ID, VIDEO_ASSET_TYPES } from '../../mmt/constants.js';
import { accessControlsIn, scramblersIn, type Asset } from '../../mmt/messages.js';
import { ECM_TABLE_IDS, TableId } from '../../mpegts/constants.js';
import { Reasons } from '../../keys/reasons.js';
import type { Routes } from '../../keys/routes.js';
import { Signalling } from '../signalling.js';

/** The scrambling mode that applies where no descriptor says otherwise. */
const AES = 1;
const VIDEO_AND_AUDIO = [...VIDEO_ASSET_TYPES, ...AUDIO_ASSET_TYPES];

function controlOf(descriptors: Descriptor[]): string {
  let text = '';
  for (const { tag, data } of descriptors)
    if (tag === MmtTag.accessControl || tag === MmtTag.scrambler) text += ` ${tag}:${data.toString('hex')}`;
  return text;
}

/** All of an MP table or the CA table that routes depend on. */
function layoutOf(table: {
  serviceId?: number;
  flow: number;
  descriptors: Descriptor[];
  assets: Asset[];
}): string {
  let text = `${table.serviceId ?? ''} ${table.flow} ${table.descriptors.length > 0}${controlOf(table.descriptors)}`;
  for (const { assetType, locations, descriptors } of table.assets)
    text += assetType + JSON.stringify(locations) + controlOf(descriptors);
  return text;
}

/** Follows the PA, CA and M2 section messages. */
export class TlvSignalling extends Signalling implements MmtSubscriber {
  readonly demux: MmtDemux = new MmtDemux(this);
  private layout = '';

  onSection(stream: number, section: Section): void {
    if (section.tableId === TableId.emm) this.feedEmms(stream, section.body);
    else if (ECM_TABLE_IDS.includes(section.tableId)) this.feedEcm(stream, section);
  }

  onBadSection(): void {
    this.counters.badSections++;
  }

  onTime(time: Date): void {
    this.options.timeOfDay.set(time);
  }

  /** An MPT changes with every MPU, for its time stamps. Routing again would end every run, so those do not count. */
  onTables(): void {
    const { packages, ca } = this.demux.tables;
    const layout = [layoutOf({ ...ca, assets: [] }), ...packages.map(layoutOf).sort()].join('\n');
    if (layout === this.layout) return;
    this.layout = layout;
    for (const { serviceId, assets } of packages)
      this.counters.noteService(
        serviceId,
        assets.flatMap(({ locations }) => locations.map(({ packetId }) => packetId)),
      );
    this.reroute();
  }

  /** A descriptor on an asset overrides the package's, and that the CA table's. */
  protected routesFor(caSystemId: number): Routes {
    const { packages, ca } = this.demux.tables;
    const streams: Routes['streams'] = new Map();
    const ciphers: Routes['ciphers'] = new Map();
    const ecmPids = new Set<number>();
    const emmPids = new Set<number>();
    const namedPids = new Set<number>();
    const withEcms: number[] = [];
    const withEmms: number[] = [];
    const videoAndAudioPids = new Set<number>();
    for (const control of accessControlsIn(ca.descriptors)) {
      withEmms.push(control.caSystemId);
      namedPids.add(this.demux.streamAt(control, ca.flow));
      if (control.caSystemId === caSystemId) emmPids.add(this.demux.streamAt(control, ca.flow));
    }
    for (const { flow, descriptors, assets } of packages) {
      for (const asset of assets) {
        const controls = accessControlsIn([...asset.descriptors, ...descriptors]);
        const named = controls.find((control) => control.caSystemId === caSystemId);
        const own = named?.packetId === NO_PACKET_ID ? undefined : named;
        for (const control of controls) namedPids.add(this.demux.streamAt(control, flow));
        withEcms.push(...controls.map((control) => control.caSystemId));
        if (own) ecmPids.add(this.demux.streamAt(own, flow));
        const route = own
          ? this.demux.streamAt(own, flow)
          : controls.length > 0 && !named
            ? Reasons.otherCaSystem
            : Reasons.notListed;
        const mode = scramblersIn([...asset.descriptors, ...descriptors, ...ca.descriptors]).at(0)?.mode;
        for (const stream of asset.locations.map((location) => this.demux.streamAt(location, flow))) {
          if (typeof streams.get(stream) !== 'number') streams.set(stream, route);
          if (VIDEO_AND_AUDIO.includes(asset.assetType)) videoAndAudioPids.add(stream);
          // AES is taken for granted only once the CA table has had its say.
          if (mode !== undefined || ca.descriptors.length > 0) ciphers.set(stream, mode ?? AES);
        }
      }
    }
    const caSystemIds = usefulSystems(withEcms, withEmms);
    return {
      streams,
      ciphers,
      sectionPids: new Set(),
      videoAndAudioPids,
      ecmPids,
      emmPids,
      namedPids,
      caSystemIds,
      complete: false,
    };
  }
}
