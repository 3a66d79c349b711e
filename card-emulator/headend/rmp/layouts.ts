/** The sending side of STD-B25 Part 3, 3.2.6 to 3.2.8. Each function gives a section's body. */
import { dayNumber, encodeTime } from '../../../src/util/broadcast-time.js';
import { uint16Bytes } from '../../../src/util/bytes.js';
import { unsigned } from '../../../src/card/fields.js';
import { CHECK_SIZE, ID_KINDS, RmpTag, type RightsCheck } from '../../../src/rmp/layouts.js';
import { MESSAGE_KINDS } from '../../../src/rmp/message-layouts.js';
import { NO_CIPHER } from '../../../src/tables/psi/emm.js';
import { deviceIdOf, encipher, f0WorkKeyOf, f1WorkKeyOf, rmpSuite } from '../../crypto/rmp.js';
import { TEXT_FORMAT, displayCycleBytes } from '../messages.js';
import type { FromGroup, rmpEcmShape, rmpEmmShape, rmpMessageShape, rmpPresetShape } from './plan.js';

/** 3.2.7.3 (3) */
const SHORTEST_CIPHERED = 16;

/** A number is one byte, and a string is hex. */
type Field = number | string | Buffer;

function join(...parts: Field[]): Buffer {
  return Buffer.concat(
    parts.map((part) =>
      typeof part === 'number' ? Buffer.of(part) : typeof part === 'string' ? Buffer.from(part, 'hex') : part,
    ),
  );
}

function descriptor(tag: number, ...parts: Field[]): Buffer {
  return join(tag, join(...parts).length, ...parts);
}

/** The dummy goes first, so that it cannot become part of a broken descriptor. */
function padded(descriptors: Buffer): Buffer {
  const lack = SHORTEST_CIPHERED - descriptors.length;
  return lack > 0
    ? join(descriptor(RmpTag.dummy, Buffer.alloc(Math.max(0, lack - 2))), descriptors)
    : descriptors;
}

/** Tables 3-1, 3-4 and 3-6 */
export function rmpEcmOf(
  ecm: FromGroup<typeof rmpEcmShape> & {
    oddKey: Buffer;
    evenKey: Buffer;
    time: Date;
    checks: RightsCheck[];
    append?: string;
  },
): Buffer {
  const { group, workKey, time } = ecm;
  const protocol = (ecm.cbc << 6) | Number(ecm.form === 'f1');
  const keys = join(ecm.oddKey, ecm.evenKey);
  if (ecm.form === 'f1') {
    const pairs = Array.from({ length: ecm.pairs }, (_, pointer) =>
      encipher(f1WorkKeyOf(group, workKey, pointer), protocol, keys),
    );
    return join(protocol, uint16Bytes(group), encodeTime(time), workKey, pairs.length, ...pairs);
  }
  const checks = ecm.checks.map(({ serviceId, threshold, items }) =>
    descriptor(
      RmpTag.rightsCheck,
      uint16Bytes(serviceId),
      threshold,
      items.length,
      ...items.map(({ tag, level, code }) => join(tag, level, unsigned(4).write(code))),
    ),
  );
  const header = join(protocol, uint16Bytes(group), workKey);
  const clear = join(keys, encodeTime(time), ...checks, ecm.append ?? '');
  const key = f0WorkKeyOf(group, workKey);
  return join(header, encipher(key, protocol, clear), rmpSuite.ecmCheck(key, join(header, clear)));
}

/** Tables 3-13 and 3-16 to 3-18 */
function keyDescriptors({
  group,
  workKeys,
  pointer,
  only,
  revoked,
  notice,
}: FromGroup<typeof rmpEmmShape>): Buffer[] {
  const flag = Number(revoked ?? false);
  const hasOwnFlag = workKeys !== undefined && only === undefined;
  const revocation =
    (notice ?? (revoked !== undefined && !hasOwnFlag))
      ? [descriptor(RmpTag.revocation, flag, notice ?? '')]
      : [];
  if (!workKeys) return revocation;
  const ids = [workKeys[0], workKeys.at(1) ?? workKeys[0]];
  const f0 = join(...ids.map((id) => join(id, f0WorkKeyOf(group, id))));
  const f1 = join(...ids.map((id) => join(id, pointer, f1WorkKeyOf(group, id, pointer))));
  // A revoked receiver gets no keys.
  const both = descriptor(
    RmpTag.workKeys,
    flag,
    revoked ? Buffer.alloc(f0.length + f1.length) : join(f0, f1),
  );
  return [
    only === 'f0' ? descriptor(RmpTag.f0Keys, f0) : only === 'f1' ? descriptor(RmpTag.f1Keys, f1) : both,
    ...revocation,
  ];
}

/** Tables 3-9 and 3-14 */
export function rmpEmmOf(emm: FromGroup<typeof rmpEmmShape>): Buffer {
  const { to, id, generation, parameter, renew } = emm;
  const renewal = renew
    ? descriptor(RmpTag.deviceKey, ID_KINDS.indexOf(to) + 1, renew.generation, renew.parameter)
    : '';
  const protocol = emm.cbc << 6;
  const clear = padded(join(renewal, ...keyDescriptors(emm), emm.append));
  const fixed = join(protocol, uint16Bytes(emm.group), uint16Bytes(emm.updateNumber));
  const header = join(deviceIdOf(to, id, generation), fixed.length + clear.length + CHECK_SIZE, fixed);
  const key = rmpSuite.deviceKey(
    deviceIdOf(to, id),
    generation > 0 ? { number: generation, parameter } : undefined,
  );
  return join(
    header,
    encipher(key, protocol, clear),
    rmpSuite.emmCheck(deviceIdOf(to, id), join(header, clear)),
  );
}

/** Tables 3-22 and 3-25 to 3-27 */
export function rmpMessageOf(message: FromGroup<typeof rmpMessageShape>): Buffer {
  const { to, designate, preset, text, cipherFor } = message;
  const sender = join(uint16Bytes(message.group), message.messageId);
  const checked = (tag: number, ...rest: Field[]): Buffer =>
    descriptor(tag, rmpSuite.messageCheck(join(to, sender), join(...rest)), ...rest);
  const others = join(
    ...message.alsoFor.flatMap((group) => [group, rmpSuite.checkParameter(group)].map(uint16Bytes)),
  );
  const fixed = join(
    uint16Bytes(dayNumber(message.expires)),
    uint16Bytes(preset ?? 0),
    TEXT_FORMAT,
    uint16Bytes(text?.length ?? 0),
  );
  const clear = join(
    designate === undefined ? '' : descriptor(RmpTag.designatedId, designate),
    (preset ?? text) === undefined ? '' : checked(RmpTag.display, fixed, text ?? '', others),
    message.delete ? checked(RmpTag.deletion, others.length, others) : '',
    message.append,
  );
  const protocol = cipherFor ? (cipherFor.cbc << 6) | ID_KINDS.indexOf(cipherFor.to) : NO_CIPHER;
  const content = cipherFor
    ? encipher(rmpSuite.deviceKey(deviceIdOf(cipherFor.to, cipherFor.id)), protocol, padded(clear))
    : clear;
  const counted = join(protocol, sender, content);
  return join(to, uint16Bytes((MESSAGE_KINDS.indexOf(message.kind) << 14) | counted.length), counted);
}

/** Table 3-20 */
export function rmpPresetOf(preset: FromGroup<typeof rmpPresetShape>): Buffer {
  const { validFrom, text } = preset;
  return join(
    uint16Bytes(preset.group),
    displayCycleBytes(preset),
    uint16Bytes(preset.receiverType),
    preset.partialId,
    preset.mask,
    preset.exceptionDays,
    uint16Bytes(validFrom === undefined ? 0 : dayNumber(validFrom)),
    preset.delayDays,
    uint16Bytes(text.length),
    preset.position,
    text,
  );
}
