import { sameBytes } from '../util/bytes.js';
import { RecentMap } from '../util/recent-map.js';
import type { Continuity } from '../mpegts/discontinuity.js';
import type { Section } from '../mpegts/section.js';
import type { KeyRouter } from '../keys/key-router.js';
import { EcmCatalog } from '../keys/ecm.js';
import type { KeySource } from '../keys/key-source.js';
import type { TimeOfDay } from './time-of-day.js';
import type { PacketCounters } from './report.js';
import { NO_ROUTES, type Routes } from '../keys/routes.js';

/**
 * A repeated ECM is given to the router in full at least once in so many bytes, which is about a second of a broadcast,
 * since packets may be waiting for an ECM that comes after them.
 */
const LONGEST_INTERVAL = 2 << 20;

/** The last ECM of a PID that the router has had in full. */
interface LastEcm {
  body: Buffer;
  position: number;
  generation: number;
  /** Whether packets of the PID have been lost since. */
  hasLoss: boolean;
}

export interface SignallingOptions {
  /** Whether the key source is to get the EMMs. */
  emm: boolean;
  timeOfDay: TimeOfDay;
}

/** Hands routes and ECMs to the router and EMMs to the key source. Each container reads its own tables for it. */
export abstract class Signalling {
  abstract readonly demux: { readonly continuity: Continuity };
  /**
   * Set when the tables first name CA systems, and when they name new ones but not the key source's. They cannot be
   * read until it has chosen a card.
   */
  needsIdentity = false;
  /** The systems that it is to choose among. */
  caSystemIds: readonly number[] = [];
  /** Where in the input the packet at hand lies. The scanner sets it before it feeds the demux. */
  position = 0;
  private isIdentified = false;
  private readonly ecms: EcmCatalog;
  private routes = NO_ROUTES;
  private routedSystem: number | undefined;
  private readonly lastEcms = new RecentMap<number, LastEcm>(8192);

  constructor(
    protected readonly keys: KeySource,
    private readonly router: KeyRouter,
    protected readonly counters: PacketCounters,
    protected readonly options: SignallingOptions,
    readonly onDiscontinuity: (pid: number, position: number) => void,
  ) {
    this.ecms = new EcmCatalog(keys);
  }

  /** Lost ECM packets say nothing about the media. Returns whether `pid` is such a case. */
  absorbsLoss(pid: number): boolean {
    const last = this.lastEcms.get(pid);
    if (last) last.hasLoss = true;
    return last !== undefined;
  }

  feedGap(): void {
    this.keys.follower?.onGap();
  }

  identified(): void {
    this.needsIdentity = false;
    this.isIdentified = true;
    this.reroute();
  }

  protected abstract routesFor(caSystemId: number): Routes;

  protected feedEcm(pid: number, { body, tableIdExtension: extension }: Section): void {
    // A card of another system may have been put in.
    if (this.isIdentified && this.routedSystem !== this.keys.caSystemId) this.reroute();
    const { position, keys } = this;
    const last = this.lastEcms.get(pid);
    const isPlainRepeat =
      last && !last.hasLoss && last.generation === keys.generation && sameBytes(last.body, body);
    const mayPass = isPlainRepeat && !keys.follower && position < last.position + LONGEST_INTERVAL;
    if (mayPass && this.router.passRepeat(pid, position)) return;
    this.router.feedEcm(pid, this.ecms.get({ body, pid, extension }), last?.hasLoss ?? false, position);
    this.lastEcms.set(pid, { body, position, generation: keys.generation, hasLoss: false });
  }

  protected feedEmms(pid: number, body: Buffer): void {
    if (this.options.emm && this.routes.emmPids.has(pid)) this.keys.offerEmms(body);
  }

  protected reroute(): void {
    const routes = this.routesFor(this.keys.caSystemId);
    const { caSystemIds } = routes;
    if (routes.namedPids.size > 0 && caSystemIds.join() !== this.caSystemIds.join()) {
      this.caSystemIds = caSystemIds;
      this.needsIdentity = !this.isIdentified || !caSystemIds.includes(this.keys.caSystemId);
      if (!this.needsIdentity) void this.keys.identify(caSystemIds);
    }
    // A card that is about to be changed still gets the ECMs that were put off for it.
    if (this.needsIdentity && !this.isIdentified) return;
    this.routes = routes;
    this.routedSystem = this.keys.caSystemId;
    this.router.feedRoutes(routes, this.position);
  }
}
