/** The password, and the limits that it guards (4.2.11). */
import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { promisify } from 'node:util';
import type { Clock } from '../../util/clock.js';
import { SerialQueue } from '../../util/serial-queue.js';
import { validate } from '../../config/document.js';
import { Refusal } from '../refusal.js';
import { limitsSchema } from '../saved-state.js';
import type { Limits } from '../status.js';
import type { Store } from '../store.js';

const FREE_TRIES = 5;
const PENALTY_MS = 30_000;

/** NFKC, so that the wide digits of a Japanese keyboard are the same password. */
function hash(password: string, salt: string): Promise<Buffer> {
  return promisify<string, string, number, Buffer>(scrypt)(password.normalize('NFKC'), salt, 32);
}

export class Password {
  private readonly queue = new SerialQueue();
  private failures = 0;
  private barredUntil = 0;

  constructor(
    private readonly store: Store,
    private readonly clock: Clock,
  ) {}

  /** Limits bind only while there is a password to pass them with. */
  get limits(): Limits {
    const { password, limits } = this.store.state;
    return password ? limits : { age: null, programmePrice: null, monthPrice: null };
  }

  /** Rejects unless `typed` is the password, or there is none. */
  check(typed: string | undefined): Promise<void> {
    return this.queue.run(async () => {
      const { password } = this.store.state;
      if (!password) return;
      if (!typed) throw new Refusal('passwordNeeded');
      if (this.clock.now() < this.barredUntil) throw new Refusal('tooManyTries');
      const isRight = timingSafeEqual(await hash(typed, password.salt), Buffer.from(password.scrypt, 'hex'));
      this.failures = isRight ? 0 : this.failures + 1;
      if (this.failures >= FREE_TRIES) this.barredUntil = this.clock.now() + PENALTY_MS;
      if (!isRight) throw new Refusal('wrongPassword');
    });
  }

  async change(next: string | null, present: string | undefined): Promise<void> {
    if (next !== null && !/^.{4,64}$/u.test(next)) throw new Refusal('badPassword');
    await this.check(present);
    const salt = randomBytes(16).toString('hex');
    const password = next === null ? null : { salt, scrypt: (await hash(next, salt)).toString('hex') };
    await this.store.update((state) => (state.password = password));
  }

  /** Removes the password, when the card instructs it (2.2.2.17). */
  erase(): Promise<void> {
    this.failures = this.barredUntil = 0;
    return this.store.update((state) => (state.password = null));
  }

  async setLimits(limits: Limits, typed: string | undefined): Promise<void> {
    const checked = validate(limitsSchema, limits, () => 'limits');
    if (!this.store.state.password) throw new Refusal('setPasswordFirst');
    await this.check(typed);
    await this.store.update((state) => {
      if (checked.age !== state.limits.age)
        for (const reservation of state.reservations) reservation.allowedAge = 0;
      state.limits = checked;
    });
  }
}
