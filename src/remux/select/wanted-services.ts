import { DirdError } from '../../util/errors.js';
import { message, type Message } from '../../messages/message.js';

const ABSENCE_CODES = {
  ts: { listed: 'pmtMissing', noneListed: 'serviceMissingWithoutPat' },
  tlv: { listed: 'mptMissing', noneListed: 'serviceMissingWithoutMpt' },
} as const;

/** Notes which of the services that were asked for have been found, and says what is wrong if one has not. */
export class WantedServices {
  /** Those whose PMT or MPT has come. */
  readonly found = new Set<number>();
  private hasWarned = false;

  constructor(
    private readonly serviceIds: readonly number[],
    private readonly container: keyof typeof ABSENCE_CODES,
    /** Gives the services that the stream has listed so far. */
    private readonly listedIds: () => number[],
    private readonly onAbsent: (notice: Message) => void,
  ) {}

  /** Warns once at most. A service that is off the air now may come later, so this does not end the job. */
  warnIfAbsent(): void {
    if (this.hasWarned || this.listedIds().length === 0) return;
    this.hasWarned = true;
    const absence = this.absence();
    if (absence) this.onAbsent(absence);
  }

  throwIfAbsent(): void {
    const absence = this.absence();
    if (absence) throw new DirdError(absence);
  }

  private absence(): Message | undefined {
    const serviceId = this.serviceIds.find((id) => !this.found.has(id));
    if (serviceId === undefined) return undefined;
    const services = this.listedIds();
    const codes = ABSENCE_CODES[this.container];
    if (services.includes(serviceId)) return message(codes.listed, { serviceId });
    if (services.length === 0) return message(codes.noneListed, { serviceId });
    return message('serviceMissing', { serviceId, services });
  }
}
