/** Which services there are, which are being watched, and what may be seen of each (4.2.3). */
import { hexNumber } from '../base/bytes.js';
import { ServiceFilter } from '../receiver/service-filter.js';
import { isWatchable } from './access.js';
import type { Context } from './context.js';
import { controlsIn } from './guide.js';
import type { Notice, Quote, ServiceStatus } from './status.js';
import { Verdicts, type Verdict } from './verdicts.js';

/** linkage_type of STD-B10 part 2, 6.2.8. */
const CA_ALTERNATIVE = 0x03;

interface Outlet {
  serviceId: number;
  filter: ServiceFilter;
  write: (bytes: Buffer) => void;
}

export class Services {
  readonly verdicts: Verdicts;
  selected: number | undefined;
  /** Counts the selections. */
  selection = 0;
  private readonly outlets = new Set<Outlet>();
  /** The programme of each service for which the password has been given. */
  private readonly unlocked = new Map<number, number | undefined>();

  constructor(
    private readonly context: Context,
    onVerdict: (verdict: Verdict) => void,
  ) {
    const isWatched = (id: number): boolean =>
      !this.isLocked(id) &&
      (id === this.selected || [...this.outlets].some(({ serviceId }) => serviceId === id));
    this.verdicts = new Verdicts(context, isWatched, onVerdict);
  }

  select(serviceId: number): void {
    this.selected = serviceId;
    this.selection++;
    this.verdicts.revision++;
  }

  isLocked(serviceId: number): boolean {
    const { guide, password } = this.context;
    const { age } = password.limits;
    if (age === null || (guide.minimumAge(serviceId) ?? 0) <= age) return false;
    return !this.unlocked.has(serviceId) || this.unlocked.get(serviceId) !== guide.event(serviceId)?.eventId;
  }

  unlock(serviceId: number, eventId = this.context.guide.event(serviceId)?.eventId): void {
    this.unlocked.set(serviceId, eventId);
    this.verdicts.revision++;
  }

  lockAgain(): void {
    this.unlocked.clear();
  }

  open(serviceId: number, write: Outlet['write']): () => void {
    const outlet = { serviceId, write, filter: new ServiceFilter(serviceId, () => undefined) };
    this.outlets.add(outlet);
    this.verdicts.revision++;
    return () => this.outlets.delete(outlet);
  }

  /** Takes the descrambler's output. */
  deliver(pieces: Buffer[]): void {
    for (const { serviceId, filter, write } of this.outlets) {
      for (const piece of pieces) filter.reader.push(piece, 'pause');
      const bytes = filter.take();
      if (bytes.length > 0 && !this.isLocked(serviceId)) write(bytes);
    }
  }

  quoteNow(serviceId: number): Quote {
    const { guide, keeper } = this.context;
    const service = guide.services.find((entry) => entry.serviceId === serviceId);
    const bare = { why: null, offer: null, mayRecord: true };
    if (!service?.pmt) return { access: 'waiting', ...bare };
    if (!guide.isScrambled(service)) return { access: 'free', ...bare };
    if (!keeper.card) return { access: 'noCard', ...bare };
    if (guide.ecmPidOf(service, keeper.card.settings.caSystemId) === undefined)
      return {
        ...bare,
        access: 'refused',
        why: { name: 'otherCaSystem', meaning: "the service has no ECM for this card's CA system" },
      };
    return this.verdicts.of(serviceId) ?? { access: 'waiting', ...bare };
  }

  get status(): ServiceStatus[] {
    const { guide } = this.context;
    return guide.services.map(({ serviceId }) => {
      const { access, why, offer, mayRecord } = this.quoteNow(serviceId);
      const present = guide.event(serviceId);
      const descriptors = [...(present?.descriptors ?? []), ...guide.serviceDescriptors(serviceId)];
      const link = controlsIn('linkage', descriptors).find(
        ({ linkageType }) => linkageType === CA_ALTERNATIVE,
      );
      // 2.2.2.15: both the card and the tables have a say.
      const isCopyNever = controlsIn('copyControl', descriptors).some(
        ({ recordingControl }) => recordingControl === 3,
      );
      return {
        serviceId,
        name: guide.nameOf(serviceId),
        present: present ? guide.describe(present) : null,
        coming: guide.comingEvents(serviceId).map((event) => guide.describe(event)),
        access,
        why,
        offer,
        mayRecord: isWatchable(access) ? mayRecord && !isCopyNever : null,
        isLocked: this.isLocked(serviceId),
        alternative: access === 'refused' ? (link?.serviceId ?? null) : null,
      };
    });
  }

  /** Emergency warnings in the PMTs. A signal of the second kind is for a tsunami. */
  get warnings(): Notice[] {
    const descriptors = this.context.guide.services.flatMap(({ pmt }) => pmt?.descriptors ?? []);
    const notices = controlsIn('emergency', descriptors)
      .flatMap(({ warnings }) => warnings.filter(({ started }) => started))
      .map(({ serviceId, signalLevel, areaCodes }): Notice => ({
        kind: signalLevel === 0 ? 'emergency' : 'tsunami',
        detail: `${this.context.guide.nameOf(serviceId)} (${areaCodes.map((code) => hexNumber(code, 3)).join(', ')})`,
      }));
    return [...new Map(notices.map((notice) => [notice.kind + notice.detail, notice])).values()];
  }
}
