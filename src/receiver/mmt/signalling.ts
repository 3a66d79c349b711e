import { RecentMap } from '../../util/recent-map.js';
import { MmtpStreams } from '../../mmt/streams.js';
import { flowOf } from '../../mmt/packet.js';
import { usefulSystems } from '../../tables/psi/ca-descriptors.js';
import type { Descriptor } from '../../mpegts/descriptors.js';
import { MmtTag, NO_PACKET_ID } from '../../mmt/constants.js';
import { accessControlsIn, parseMessage, scramblersIn, type Asset } from '../../mmt/messages.js';
import { PackageTables } from '../../mmt/package-tables.js';
import { ECM_TABLE_IDS, TableId } from '../../mpegts/constants.js';
import { Reasons } from '../../keys/reasons.js';
import type { Routes } from '../../keys/routes.js';
import { Signalling } from '../signalling.js';

/** Where no descriptor says otherwise. */
const AES = 1;
const VIDEO_AND_AUDIO = ['hev1', 'hvc1', 'mp4a'];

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
export class TlvSignalling extends Signalling {
  readonly streams = new MmtpStreams();
  private readonly tables = new PackageTables();
  private readonly lastMessages = new RecentMap<number, Buffer>(256);
  private layout = '';

  /** Takes a signalling payload. */
  push(stream: number, payload: Buffer, position: number): void {
    this.position = position;
    for (const bytes of this.streams.messagesIn(stream, payload)) {
      const message = parseMessage(bytes);
      if (message?.type === 'section') {
        const { section } = message;
        if (!section) this.tally.badSections++;
        else if (section.tableId === TableId.emm) this.feedEmms(stream, section.body);
        else if (ECM_TABLE_IDS.includes(section.tableId)) this.feedEcm(stream, section);
      } else if (message?.type === 'time') this.options.broadcastClock.set(message.time);
      else if (message && !this.lastMessages.get(stream)?.equals(bytes)) {
        this.lastMessages.set(stream, bytes);
        for (const table of message.tables) this.tables.accept(flowOf(stream), table);
        this.follow();
      }
    }
  }

  /** An MPT changes with every MPU, for its time stamps. Routing again would end every run, so it takes more. */
  private follow(): void {
    const { packages, ca } = this.tables;
    const layout = [layoutOf({ ...ca, assets: [] }), ...packages.map(layoutOf).sort()].join('\n');
    if (layout === this.layout) return;
    this.layout = layout;
    for (const { serviceId, assets } of packages)
      this.tally.noteService(
        serviceId,
        assets.flatMap(({ locations }) => locations.map(({ packetId }) => packetId)),
      );
    this.reroute();
  }

  /** A descriptor on an asset overrides the package's, and that the CA table's. */
  protected routesFor(caSystemId: number): Routes {
    const { packages, ca } = this.tables;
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
      namedPids.add(this.streams.streamAt(control, ca.flow));
      if (control.caSystemId === caSystemId) emmPids.add(this.streams.streamAt(control, ca.flow));
    }
    for (const { flow, descriptors, assets } of packages) {
      for (const asset of assets) {
        const controls = accessControlsIn([...asset.descriptors, ...descriptors]);
        const named = controls.find((control) => control.caSystemId === caSystemId);
        const own = named?.packetId === NO_PACKET_ID ? undefined : named;
        for (const control of controls) namedPids.add(this.streams.streamAt(control, flow));
        withEcms.push(...controls.map((control) => control.caSystemId));
        if (own) ecmPids.add(this.streams.streamAt(own, flow));
        const route = own
          ? this.streams.streamAt(own, flow)
          : controls.length > 0 && !named
            ? Reasons.otherCaSystem
            : Reasons.notListed;
        const mode = scramblersIn([...asset.descriptors, ...descriptors, ...ca.descriptors]).at(0)?.mode;
        for (const stream of asset.locations.map((location) => this.streams.streamAt(location, flow))) {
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
