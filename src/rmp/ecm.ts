/** From an ECM to its scramble keys (STD-B25 Part 3, figures 4-3, 4-4 and 4-6). */
import { sameBytes } from '../util/bytes.js';
import { parseEcm, parseRightsChecks, type RightsCheck } from './layouts.js';
import type { Station } from './state.js';
import type { RmpSuite } from './suite.js';

export type EcmFault = 'rmpMalformed' | 'rmpNoWorkKey' | 'rmpRevoked' | 'rmpEcmTampered';

export interface OpenedEcm {
  oddKey: Buffer;
  evenKey: Buffer;
  /** Absent for an ECM-F1, which leaves the state of the checks as it is. */
  checks?: RightsCheck[];
}

function keysIn(clear: Buffer): OpenedEcm {
  return { oddKey: clear.subarray(0, 8), evenKey: clear.subarray(8, 16) };
}

export function openEcm(body: Buffer, station: Station | undefined, suite: RmpSuite): OpenedEcm | EcmFault {
  const ecm = parseEcm(body);
  if (!ecm) return 'rmpMalformed';
  if (station?.group !== ecm.group) return 'rmpNoWorkKey';
  if (station.revoked) return 'rmpRevoked';
  const isNamed = ({ id }: { id: number }): boolean => id === ecm.workKeyId;
  if (ecm.form === 'f1') {
    const workKey = station.f1.find(isNamed);
    const pair = workKey && ecm.pairs.at(workKey.pointer);
    return pair
      ? keysIn(suite.decipher(Buffer.from(workKey.key, 'hex'), ecm.protocol, pair))
      : 'rmpNoWorkKey';
  }
  const workKey = station.f0.find(isNamed);
  if (!workKey) return 'rmpNoWorkKey';
  const key = Buffer.from(workKey.key, 'hex');
  const clear = suite.decipher(key, ecm.protocol, ecm.ciphered);
  if (!sameBytes(ecm.check, suite.ecmCheck(key, Buffer.concat([ecm.header, clear])))) return 'rmpEcmTampered';
  const checks = parseRightsChecks(clear);
  return checks ? { ...keysIn(clear), checks } : 'rmpMalformed';
}
