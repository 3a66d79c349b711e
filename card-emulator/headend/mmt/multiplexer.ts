import { PayloadType } from '../../../src/mmt/constants.js';
import type { CheckedPlan } from '../plan.js';
import { AssetQueue, MPU_TIME_LIMIT } from './asset-queue.js';
import { IpFlow } from './ip-flow.js';
import type { Package } from './package-tables.js';
import { ANNOUNCEMENT_LEAD, Signalling, CYCLE } from './signalling.js';
import type { SourceGuide } from './source-guide.js';
import { SKEW_LIMIT } from './timeline.js';
import { DELIVERY_LEAD, type AccessUnit, type Track } from './track.js';

/** How long the others wait for a track that has stopped. It is also the longest time between two TOTs. */
const WAIT_LIMIT = MPU_TIME_LIMIT + SKEW_LIMIT;
/** This is ten seconds of 8K. If more is held, all of it is sent at once. */
const HELD_BYTES_LIMIT = 128 << 20;
const FIRST_MPT_PACKET_ID = 0xff01;

/** Turns access units into clear MMT/TLV. It runs behind its input, since an MPU's times go out ahead of it. */
export class Multiplexer {
  private readonly assets: AssetQueue[] = [];
  private output: { flow: IpFlow; signalling: Signalling } | undefined;
  private latest = 0;
  private now = 0;
  private cycle = 0;

  constructor(
    private readonly plan: CheckedPlan,
    private readonly source: { tracks: readonly Track[]; guide: SourceGuide },
    private readonly emit: (packet: Buffer) => void,
  ) {}

  add(track: Track, unit: AccessUnit): void {
    const { assets, source } = this;
    for (const added of source.tracks.slice(assets.length)) assets.push(new AssetQueue(added));
    assets[source.tracks.indexOf(track)].add(unit);
    this.latest = Math.max(this.latest, unit.dts);
    if (assets.reduce((sum, { heldBytes }) => sum + heldBytes, 0) > HELD_BYTES_LIMIT) {
      this.flush();
      return;
    }
    const overdue = this.latest - WAIT_LIMIT;
    for (const asset of assets) if (asset.wholeUntil < overdue) asset.close();
    // The start waits for the stream's own names and clock.
    const wholeUntil = this.output ? Math.min(...assets.map((asset) => asset.wholeUntil)) : -Infinity;
    this.sendUntil(Math.max(overdue, wholeUntil) - DELIVERY_LEAD - ANNOUNCEMENT_LEAD);
  }

  /** Sends all that it holds. */
  flush(): void {
    for (const asset of this.assets) asset.close();
    this.sendUntil(Infinity);
  }

  /** The services with those of their assets that have had an MPU, and are still listed or being sent. */
  private get packages(): Package[] {
    const packages = new Map<number, Package>();
    const present = this.assets.filter(
      ({ step, track, isEmpty }) => step !== undefined && (track.isListed || !isEmpty),
    );
    for (const asset of present.sort((a, b) => a.packetId - b.packetId)) {
      const { serviceId, serviceIndex } = asset.track;
      const assets = [...(packages.get(serviceId)?.assets ?? []), asset];
      packages.set(serviceId, { serviceId, packetId: FIRST_MPT_PACKET_ID + serviceIndex, assets });
    }
    return [...packages.values()];
  }

  private start(): { flow: IpFlow; signalling: Signalling } {
    const { plan, source } = this;
    const flow = new IpFlow(source.guide.origin ?? new Date(plan.start), plan.layer !== 'ip');
    return { flow, signalling: new Signalling(plan, source.guide, flow, this.emit) };
  }

  private sendUntil(limit: number): void {
    if (limit < 0 || this.assets.length === 0) return;
    const { flow, signalling } = (this.output ??= this.start());
    for (;;) {
      const asset = this.assets.reduce((first, each) => (each.nextTime < first.nextTime ? each : first));
      if (asset.isEmpty || asset.nextTime > limit) return;
      this.now = Math.max(this.now, asset.nextTime);
      while (this.cycle * CYCLE <= this.now) signalling.sendCycle(this.cycle++, this.packages);
      if (!asset.isNextAnnounced)
        for (const each of this.packages)
          if (each.assets.includes(asset)) signalling.sendMpTable(this.now, each);
      const { payload, isRandomAccess } = asset.take();
      this.emit(flow.packet(this.now, PayloadType.mpu, asset.packetId, payload, isRandomAccess));
    }
  }
}
