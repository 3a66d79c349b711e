/** The descriptors in a PMT or the CAT that say on which PIDs the ECMs and EMMs are. */
import { NULL_PID, PID_MASK } from '../../mpegts/constants.js';
import type { Descriptor } from '../../mpegts/descriptors.js';

export const CA_DESCRIPTOR = 0x09;
export const ACCESS_CONTROL_DESCRIPTOR = 0xf6;
export const SCRAMBLING_DESCRIPTOR = 0xf5;
export const PLAYBACK_DESCRIPTOR = 0xf8;
/** CA_system_id of STD-B25 Part 1. */
export const ARIB_CA_SYSTEM = 0x0005;
/** CA_system_id of STD-B25 Part 3. */
export const RMP_CA_SYSTEM = 0x000e;

/** The table_id_extension of an ECM section (STD-B25 Part 2, tables 2-1 to 2-3). */
export const EcmKind = { underWorkKey: 0, underContentKey: 1, withContentKey: 2 } as const;

/** Points to the ECMs (in a PMT) or the EMMs (in the CAT) of one CA system. */
export interface CaPointer {
  caSystemId: number;
  pid: number;
}

export function isCaPointer({ tag }: Descriptor): boolean {
  return tag === CA_DESCRIPTOR || tag === ACCESS_CONTROL_DESCRIPTOR;
}

/** Both descriptors start alike; 0xF6 has its transmission type where 0x09 has reserved bits. */
export function caPointers(descriptors: readonly Descriptor[]): CaPointer[] {
  return descriptors
    .filter((descriptor) => isCaPointer(descriptor) && descriptor.data.length >= 4)
    .map(({ data }) => pointerAt(data));
}

function pointerAt(data: Buffer): CaPointer {
  return { caSystemId: data.readUInt16BE(0), pid: data.readUInt16BE(2) & PID_MASK };
}

/** The ECM that delivers Kc is named in the second and third private byte (Part 2, table 2-10). */
export function keyPidIn(privateData: Buffer): number | undefined {
  return privateData.length >= 3 ? privateData.readUInt16BE(1) & PID_MASK : undefined;
}

/** Part 2, table 2-10. In a PMT, `pid` has the ECM-Kc, and `keyPid` the ECM that delivers Kc. */
export function playbackPointers(descriptors: readonly Descriptor[]): (CaPointer & { keyPid?: number })[] {
  return descriptors
    .filter(({ tag, data }) => tag === PLAYBACK_DESCRIPTOR && data.length >= 4)
    .map(({ data }) => ({ ...pointerAt(data), keyPid: keyPidIn(data.subarray(4)) }));
}

export function playbackPidsIn(descriptors: readonly Descriptor[]): number[] {
  return playbackPointers(descriptors).flatMap(({ pid, keyPid }) => [pid, keyPid ?? pid]);
}

/** The ECM and EMM PIDs of every system. */
export function pidsNamedIn(descriptors: readonly Descriptor[]): number[] {
  return [...caPointers(descriptors).map(({ pid }) => pid), ...playbackPidsIn(descriptors)];
}

/**
 * The systems whose cards could be of use, in ascending order: those that have ECMs. Until a table names one, it is
 * those that have EMMs, and Part 1's, since a terrestrial CAT may name RMP alone.
 */
export function usefulSystems(withEcms: readonly number[], withEmms: readonly number[]): number[] {
  return [...new Set(withEcms.length > 0 ? withEcms : [...withEmms, ARIB_CA_SYSTEM])].sort((a, b) => a - b);
}

export function systemsNamedIn(descriptors: readonly Descriptor[]): number[] {
  return [...caPointers(descriptors), ...playbackPointers(descriptors)]
    .filter(({ pid }) => pid !== NULL_PID)
    .map(({ caSystemId }) => caSystemId);
}

export function caPidFor(descriptors: readonly Descriptor[], caSystemId: number): number | undefined {
  return caPointers(descriptors).find((pointer) => pointer.caSystemId === caSystemId)?.pid;
}

export function buildCaDescriptor(
  { caSystemId, pid, keyPid }: CaPointer & { keyPid?: number },
  tag = CA_DESCRIPTOR,
): Descriptor {
  const privateData = keyPid === undefined ? [] : [0xff, 0xe0 | (keyPid >> 8), keyPid];
  return { tag, data: Buffer.of(caSystemId >> 8, caSystemId, 0xe0 | (pid >> 8), pid, ...privateData) };
}
