/** The head-end and the centre, as conformance scripts ask for them. */
import { message } from '../../src/messages/message.js';
import type { Lab, Maker } from '../../src/conformance/lab.js';
import { choice, hex, integer, listOf, record, text } from '../../src/config/schema.js';
import { TestCentre } from '../centre/test-centre.js';
import { emmShape, buildEmm } from '../headend/emms.js';
import { messageCodeOf, messageShape } from '../headend/messages.js';
import { CONSISTENT_TERMS, termsOf, termsShape } from '../headend/terms.js';
import { CONSISTENT_GRANT, grantOf, grantShape } from '../headend/grants.js';
import { rmpEcmOf, rmpEmmOf, rmpMessageOf, rmpPresetOf } from '../headend/rmp/layouts.js';
import {
  rightsCheck,
  rmpEcmShape,
  rmpEmmShape,
  rmpMessageShape,
  rmpPresetShape,
} from '../headend/rmp/plan.js';
import { byte } from '../card/state.js';
import { DEFAULT_CARD_ID } from '../crypto/keys.js';
import { sealAci, sealContentEcm, sealDownloadLicence, sealKeyEcm } from '../crypto/playback.js';
import { faultsSchema } from '../hosts/typed-faults.js';
import { CONTRACT_INFO_CONTENT, ECM_CONTENT, sealUnderWorkKey } from '../crypto/ecm.js';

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

const senderShape = { broadcaster: byte.default(1), workKey: byte.default(1) };
const groupShape = { group: rmpEcmShape.group, ...damageShape };

function keysOf({ oddKey, evenKey }: { oddKey: string; evenKey: string }): {
  oddKey: Buffer;
  evenKey: Buffer;
} {
  return { oddKey: Buffer.from(oddKey, 'hex'), evenKey: Buffer.from(evenKey, 'hex') };
}

export const lab: Lab = {
  makers: {
    ecm: record({ ...termsShape, ...keysShape, ...damageShape })
      .refine(...CONSISTENT_TERMS)
      .transform((order) =>
        maker(order, (time) =>
          sealUnderWorkKey(order, ECM_CONTENT, { ...keysOf(order), time, ...termsOf(order, time) }),
        ),
      ),
    contractInfo: record({ ...termsShape, ...damageShape })
      .refine(...CONSISTENT_TERMS)
      .transform((order) =>
        maker(order, (now) => sealUnderWorkKey(order, CONTRACT_INFO_CONTENT, termsOf(order, now))),
      ),
    emm: record({ ...emmShape, ...damageShape }).transform((order) => maker(order, () => buildEmm(order))),
    messageCode: record({ ...messageShape, ...damageShape }).transform((order) =>
      maker(order, () => messageCodeOf(order)),
    ),
    keyEcm: record({ ...senderShape, ...grantShape, ...damageShape })
      .refine(...CONSISTENT_GRANT)
      .transform((order) => maker(order, () => sealKeyEcm(order, grantOf(order.broadcaster, order)))),
    contentEcm: record({
      broadcaster: senderShape.broadcaster,
      id: grantShape.id,
      ...keysShape,
      ...damageShape,
    }).transform((order) =>
      maker(order, (time) =>
        sealContentEcm(order.broadcaster, order.id, {
          ...keysOf(order),
          time,
          judgement: 0,
          recordingControl: 1,
        }),
      ),
    ),
    licence: record({
      form: choice(message('expectedLicenceForm'), ['aci', 'download']).default('aci'),
      to: hex(6).default(DEFAULT_CARD_ID),
      crid: text.default('crid://dird.test/1/1'),
      ...senderShape,
      ...grantShape,
      ...damageShape,
    })
      .refine(...CONSISTENT_GRANT)
      .transform((order) => {
        const grant = { ...grantOf(order.broadcaster, order), isFile: true };
        return maker(order, () =>
          order.form === 'aci' ? sealAci(order, grant) : sealDownloadLicence(order, grant),
        );
      }),
    rmpEcm: record({
      ...rmpEcmShape,
      checks: listOf(rightsCheck, 4).default([]),
      append: hex().default(''),
      ...keysShape,
      ...damageShape,
    }).transform((order) => maker(order, (time) => rmpEcmOf({ ...order, ...keysOf(order), time }))),
    rmpEmm: record({ ...rmpEmmShape, ...groupShape }).transform((order) =>
      maker(order, () => rmpEmmOf(order)),
    ),
    rmpMessage: record({ ...rmpMessageShape, ...groupShape }).transform((order) =>
      maker(order, () => rmpMessageOf(order)),
    ),
    rmpPreset: record({
      ...rmpPresetShape,
      number: rmpPresetShape.number.default(1),
      ...groupShape,
    }).transform((order) => maker(order, () => rmpPresetOf(order))),
  },
  faults: faultsSchema,
  answerCall: (now) => new TestCentre({ now }).answer(),
};
