import { addSeconds } from '../../src/base/broadcast-time.js';
import { buildSection } from '../../src/stream/section.js';
import { TableId } from '../../src/tables/psi.js';
import { TEST_PROTOCOL, WIDE_PROTOCOL } from '../suite/cipher.js';
import { ECM_CONTENT, WIDE_ECM_CONTENT, sealUnderWorkKey } from '../suite/ecm.js';
import { scrambleKeyOf } from '../suite/keys.js';
import type { CheckedPlan, UnitPlan } from './plan.js';
import { tsScrambler } from './scrambler.js';
import { termsOf } from './terms.js';

interface Key {
  period: number;
  odd: boolean;
  key: Buffer;
  cipher: ReturnType<typeof tsScrambler>;
}

/** The keys and ECMs of one ECM PID. As on air, the ECM changes in the middle of each key period. */
export class EcmChannel {
  private key: Key | undefined;
  private ecm: { period: number; section: Buffer } | undefined;
  private nextRepeat = 0;

  constructor(
    readonly pid: number,
    private readonly unit: UnitPlan,
    private readonly plan: CheckedPlan,
  ) {}

  keyAt(seconds: number): Key {
    const period = Math.floor(seconds / this.plan.keyPeriod);
    if (this.key?.period !== period) {
      const key = this.scrambleKey(period);
      this.key = {
        period,
        odd: period % 2 === 1,
        key,
        cipher: tsScrambler(this.plan.cipher ?? 'multi2', key),
      };
    }
    return this.key;
  }

  /** The ECM section, if it has changed or is due to be repeated. */
  dueSection(seconds: number): Buffer | undefined {
    const period = Math.floor(seconds / this.plan.keyPeriod - 0.5);
    if (this.ecm?.period === period && seconds < this.nextRepeat) return undefined;
    if (this.ecm?.period !== period) this.ecm = { period, section: this.buildSection(period, seconds) };
    this.nextRepeat = seconds + this.plan.ecmInterval;
    return this.ecm.section;
  }

  private scrambleKey(period: number): Buffer {
    return scrambleKeyOf(this.plan.seed, this.pid, period, this.isWide ? 16 : 8);
  }

  private get isWide(): boolean {
    return (this.plan.cipher ?? 'multi2') !== 'multi2';
  }

  /** Holds the keys of `period` and the next. */
  private buildSection(period: number, seconds: number): Buffer {
    const begun = this.unit.events.filter(({ at }) => at <= seconds).sort((a, b) => a.at - b.at);
    const terms = begun.at(-1) ?? this.unit;
    const time = addSeconds(new Date(this.plan.start), seconds);
    const [evenKey, oddKey] = (period & 1 ? [period + 1, period] : [period, period + 1]).map((index) =>
      this.scrambleKey(index),
    );
    const [layout, protocol] = this.isWide ? [WIDE_ECM_CONTENT, WIDE_PROTOCOL] : [ECM_CONTENT, TEST_PROTOCOL];
    const body = sealUnderWorkKey(
      terms,
      layout,
      { oddKey, evenKey, time, ...termsOf(terms, time) },
      protocol,
    );
    return buildSection({ tableId: TableId.ecm, version: period + 1, body });
  }
}
