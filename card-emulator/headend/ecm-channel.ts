import { addSeconds } from '../../src/base/broadcast-time.js';
import { Multi2 } from '../../src/descrambler/multi2.js';
import { buildSection } from '../../src/stream/section.js';
import { TableId } from '../../src/tables/psi.js';
import { ECM_CONTENT, sealUnderWorkKey } from '../suite/ecm.js';
import { CBC_INIT, SYSTEM_KEY, scrambleKeyOf } from '../suite/keys.js';
import type { CheckedPlan, UnitPlan } from './plan.js';
import { termsOf } from './terms.js';

/** The keys and ECMs of one ECM PID. As on air, the ECM changes in the middle of each key period. */
export class EcmChannel {
  private key: { period: number; odd: boolean; cipher: Multi2 } | undefined;
  private ecm: { period: number; section: Buffer } | undefined;
  private nextRepeat = 0;

  constructor(
    readonly pid: number,
    private readonly unit: UnitPlan,
    private readonly plan: CheckedPlan,
  ) {}

  keyAt(seconds: number): { odd: boolean; cipher: Multi2 } {
    const period = Math.floor(seconds / this.plan.keyPeriod);
    if (this.key?.period !== period) {
      const cipher = new Multi2({
        systemKey: SYSTEM_KEY,
        cbcInit: CBC_INIT,
        dataKey: this.scrambleKey(period),
      });
      this.key = { period, odd: period % 2 === 1, cipher };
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
    return scrambleKeyOf(this.plan.seed, this.pid, period);
  }

  /** Holds the keys of `period` and the next. */
  private buildSection(period: number, seconds: number): Buffer {
    const begun = this.unit.events.filter(({ at }) => at <= seconds).sort((a, b) => a.at - b.at);
    const terms = begun.at(-1) ?? this.unit;
    const time = addSeconds(new Date(this.plan.start), seconds);
    const [evenKey, oddKey] = (period & 1 ? [period + 1, period] : [period, period + 1]).map((index) =>
      this.scrambleKey(index),
    );
    const body = sealUnderWorkKey(terms, ECM_CONTENT, { oddKey, evenKey, time, ...termsOf(terms, time) });
    return buildSection({ tableId: TableId.ecm, version: period + 1, body });
  }
}
