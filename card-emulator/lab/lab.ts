/** The head-end and the centre, as conformance scripts ask for them. */
import type { Lab, Maker } from '../../src/conformance/lab.js';
import { hex, integer, record } from '../../src/documents/schema.js';
import { TestCentre } from '../centre/test-centre.js';
import { emmShape, buildEmm } from '../headend/emms.js';
import { messageCodeOf, messageShape } from '../headend/messages.js';
import { CONSISTENT_TERMS, termsOf, termsShape } from '../headend/terms.js';
import { faultsSchema } from '../hosts/typed-faults.js';
import { CONTRACT_INFO_CONTENT, ECM_CONTENT, sealUnderWorkKey } from '../suite/ecm.js';

/** `tamper` inverts the byte at that offset; `from` and `length` cut a piece out. */
const damageShape = {
  tamper: integer(0, 1023).optional(),
  from: integer(0, 1023).default(0),
  length: integer(1, 1024).default(1024),
};

function maker(order: { tamper?: number; from: number; length: number }, make: Maker): Maker {
  return (now) => {
    const bytes = make(now);
    if (order.tamper !== undefined && order.tamper >= bytes.length)
      throw new RangeError(`tamper must be below ${bytes.length}`);
    if (order.tamper !== undefined) bytes[order.tamper] ^= 0xff;
    return bytes.subarray(order.from, order.from + order.length);
  };
}

const keysShape = { oddKey: hex(8).default('1112131415161718'), evenKey: hex(8).default('2122232425262728') };

export const lab: Lab = {
  makers: {
    ecm: record({ ...termsShape, ...keysShape, ...damageShape })
      .refine(...CONSISTENT_TERMS)
      .transform((order) => {
        const keys = { oddKey: Buffer.from(order.oddKey, 'hex'), evenKey: Buffer.from(order.evenKey, 'hex') };
        return maker(order, (time) =>
          sealUnderWorkKey(order, ECM_CONTENT, { ...keys, time, ...termsOf(order, time) }),
        );
      }),
    contractInfo: record({ ...termsShape, ...damageShape })
      .refine(...CONSISTENT_TERMS)
      .transform((order) =>
        maker(order, (now) => sealUnderWorkKey(order, CONTRACT_INFO_CONTENT, termsOf(order, now))),
      ),
    emm: record({ ...emmShape, ...damageShape }).transform((order) => maker(order, () => buildEmm(order))),
    messageCode: record({ ...messageShape, ...damageShape }).transform((order) =>
      maker(order, () => messageCodeOf(order)),
    ),
  },
  faults: faultsSchema,
  answerCall: (now) => new TestCentre({ now }).answer(),
};
