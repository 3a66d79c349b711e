/** Reads a maker's profile, and turns it into the values that scripts name under `needs`. */
import { message } from '../messages/message.js';
import { DirdError } from '../util/errors.js';
import { findName } from '../util/suggest.js';
import { COMMANDS } from '../card/commands.js';
import { encodeFields } from '../card/fields.js';
import { TypedDocument } from '../config/document.js';
import type { ScriptLoader } from './load.js';
import { profileOfRecording } from './profile-recording.js';
import { CASE_NAMES, profileSchema, type Profile, type ProfileCase } from './profile-schema.js';
import type { Given } from './script-run.js';

/** Takes a profile or a recording. Throws a DirdError with the file and line of the first mistake. */
export function parseProfile(text: string, file: string, loader: ScriptLoader): Profile {
  const document = new TypedDocument(text, file);
  const keys = Object.keys(document.content ?? {});
  if (findName('scripts', keys) !== undefined) throw new DirdError(message('profileIsScriptList', { file }));
  return findName('steps', keys) === undefined
    ? document.validate(profileSchema)
    : profileOfRecording(loader.parse(text, file)[0].steps, file);
}

/** With one bit of the byte at `offset` inverted. */
function damaged(bytes: Buffer, offset: number): Buffer {
  const copy = Buffer.from(bytes);
  copy[offset] ^= 1;
  return copy;
}

/** The data of CHK with its Lc, since a script cannot take a date from a value. */
function contractCheck(date: string, contractInfo: Buffer): Buffer {
  const data = encodeFields(COMMANDS.CHK.request, { date, contractInfo });
  return Buffer.concat([Buffer.of(data.length), data]);
}

/** The check value ends each body (3.2.3.2, 3.2.4.2), and the middle is among what it protects. */
function valuesOf({ date, ...typed }: ProfileCase): Record<string, Buffer | number | undefined> {
  const { ecm, emm, contractInfo, programmeNumber } = typed;
  const check = (bytes?: Buffer): Buffer | undefined =>
    bytes && date !== undefined ? contractCheck(date, bytes) : undefined;
  return {
    ...typed,
    damagedEcm: ecm && damaged(ecm, ecm.length >> 1),
    forgedEcm: ecm && damaged(ecm, ecm.length - 1),
    forgedEmm: emm && damaged(emm, emm.length - 1),
    contractCheck: check(contractInfo),
    forgedContractCheck: check(contractInfo && damaged(contractInfo, contractInfo.length - 1)),
    otherNumber: programmeNumber === undefined ? undefined : (programmeNumber % 0xffff) + 1,
  };
}

/** Each is named after its case and key, such as `entitled_ecm`. */
export function givenBy(profile: Profile, showKeys: boolean): Map<string, Given> {
  const given = new Map<string, Given>();
  for (const name of CASE_NAMES)
    for (const [key, value] of Object.entries(valuesOf(profile[name] ?? {})))
      if (value !== undefined)
        given.set(`${name}_${key}`, { value, isSecret: !showKeys && key.endsWith('Key') });
  return given;
}
