export interface Descriptor {
  tag: number;
  data: Buffer;
}

/** Reads a descriptor loop. A descriptor that runs past the end is left out. */
export function parseDescriptors(bytes: Buffer): Descriptor[] {
  const descriptors: Descriptor[] = [];
  for (
    let at = 0;
    at + 2 <= bytes.length && at + 2 + bytes[at + 1] <= bytes.length;
    at += 2 + bytes[at + 1]
  ) {
    descriptors.push({ tag: bytes[at], data: bytes.subarray(at + 2, at + 2 + bytes[at + 1]) });
  }
  return descriptors;
}

export function buildDescriptors(descriptors: readonly Descriptor[]): Buffer {
  return Buffer.concat(descriptors.flatMap(({ tag, data }) => [Buffer.of(tag, data.length), data]));
}

/** Reads a 12-bit length at `at` and the loop behind it. Undefined if it runs past the end. */
export function readLoop(bytes: Buffer, at: number): { loop: Buffer; end: number } | undefined {
  if (at + 2 > bytes.length) return undefined;
  const end = at + 2 + (bytes.readUInt16BE(at) & 0x0fff);
  return end <= bytes.length ? { loop: bytes.subarray(at + 2, end), end } : undefined;
}

export function buildLoop(descriptors: readonly Descriptor[]): Buffer {
  const loop = buildDescriptors(descriptors);
  return Buffer.concat([Buffer.of(0xf0 | (loop.length >> 8), loop.length), loop]);
}
