import type { Descriptor } from './descriptors.js';

export const CA_DESCRIPTOR = 0x09;
export const ACCESS_CONTROL_DESCRIPTOR = 0xf6;
export const SCRAMBLING_DESCRIPTOR = 0xf5;
/** CA_system_id of STD-B25 Part 1. */
export const ARIB_CA_SYSTEM = 0x0005;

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
    .map(({ data }) => ({ caSystemId: data.readUInt16BE(0), pid: data.readUInt16BE(2) & 0x1fff }));
}

export function caPidFor(descriptors: readonly Descriptor[], caSystemId: number): number | undefined {
  return caPointers(descriptors).find((pointer) => pointer.caSystemId === caSystemId)?.pid;
}

export function buildCaDescriptor({ caSystemId, pid }: CaPointer): Descriptor {
  return { tag: CA_DESCRIPTOR, data: Buffer.of(caSystemId >> 8, caSystemId, 0xe0 | (pid >> 8), pid) };
}
