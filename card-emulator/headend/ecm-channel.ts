import { addSeconds } from '../../src/util/broadcast-time.js';
import { buildSection } from '../../src/mpegts/section.js';
import { ARIB_CA_SYSTEM, buildCaDescriptor } from '../../src/tables/psi/ca-descriptors.js';
import { TableId } from '../../src/mpegts/constants.js';
import { TEST_PROTOCOL, AES_CAMELLIA_PROTOCOL } from '../crypto/cipher.js';
import { ECM_CONTENT, AES_CAMELLIA_ECM_CONTENT, sealUnderWorkKey } from '../crypto/ecm.js';
import { scrambleKeyOf } from '../crypto/keys.js';
import type { EcmSystem, EcmTurn } from './ecm-system.js';
import type { CheckedPlan, UnitPlan } from './plan.js';
import { tsScrambler } from './scrambler.js';
import { eventAt, termsOf } from './terms.js';

interface Key {
  period: number;
  odd: boolean;
  key: Buffer;
  cipher: ReturnType<typeof tsScrambler>;
}

/** The keys of one service or stream, and the ECMs that carry them. As on air, the ECM changes in the middle of each key period. */
export class EcmChannel {
  private key: Key | undefined;
  private ecm: { period: number; sections: { pid: number; section: Buffer }[] } | undefined;
  /** The CA systems that carry these keys. Parts 2 and 3 are added to Part 1, and share its scrambling. */
  readonly systems: EcmSystem[];
  private nextRepeat = 0;

  constructor(
    readonly pid: number,
    private readonly unit: UnitPlan,
    private readonly plan: CheckedPlan,
  ) {
    const part1: EcmSystem = {
      descriptor: buildCaDescriptor({ caSystemId: ARIB_CA_SYSTEM, pid }),
      ecmsOf: (turn) => [{ pid, body: this.cardEcm(turn) }],
    };
    this.systems = plan.rmp?.alone ? [] : [part1];
  }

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

  /** The ECM sections, if they have changed or are due to be repeated. */
  dueSections(seconds: number): { pid: number; section: Buffer }[] {
    const period = Math.floor(seconds / this.plan.keyPeriod - 0.5);
    if (this.ecm?.period === period && seconds < this.nextRepeat) return [];
    if (this.ecm?.period !== period) this.ecm = { period, sections: this.buildSections(period, seconds) };
    this.nextRepeat = seconds + this.plan.ecmInterval;
    return this.ecm.sections;
  }

  private scrambleKey(period: number): Buffer {
    return scrambleKeyOf(this.plan.seed, this.pid, period, this.isAesCamellia ? 16 : 8);
  }

  private get isAesCamellia(): boolean {
    return (this.plan.cipher ?? 'multi2') !== 'multi2';
  }

  /** They hold the keys of `period` and the next. */
  private buildSections(period: number, seconds: number): { pid: number; section: Buffer }[] {
    const [evenKey, oddKey] = (period & 1 ? [period + 1, period] : [period, period + 1]).map((index) =>
      this.scrambleKey(index),
    );
    const turn = {
      index: period + 1,
      seconds,
      time: addSeconds(new Date(this.plan.start), seconds),
      oddKey,
      evenKey,
    };
    return this.systems
      .flatMap((system) => system.ecmsOf(turn))
      .map(({ pid, extension, body }) => ({
        pid,
        section: buildSection({
          tableId: TableId.ecm,
          tableIdExtension: extension,
          version: turn.index,
          body,
        }),
      }));
  }

  private cardEcm({ seconds, time, oddKey, evenKey }: EcmTurn): Buffer {
    const terms = eventAt(this.unit.events, seconds) ?? this.unit;
    const [layout, protocol] = this.isAesCamellia
      ? [AES_CAMELLIA_ECM_CONTENT, AES_CAMELLIA_PROTOCOL]
      : [ECM_CONTENT, TEST_PROTOCOL];
    return sealUnderWorkKey(terms, layout, { oddKey, evenKey, time, ...termsOf(terms, time) }, protocol);
  }
}
