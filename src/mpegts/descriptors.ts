/** Descriptor loops: a tag, a length and that many bytes, over and over (ISO/IEC 13818-1 2.6). */

export interface Descriptor {
  tag: number;
  data: Buffer;
  /** It is from a TLV-NIT, which has the tags of a NIT, and text in UTF-8. */
  isTlv?: true;
}

/** The tag given to a descriptor that runs past the end of its loop. Its data is all that is left, header and all. */
export const CUT_OFF = -1;

export function parseDescriptors(bytes: Buffer): Descriptor[] {
  const descriptors: Descriptor[] = [];
  for (let at = 0, end: number; at < bytes.length; at = end) {
    end = at + 2 + (bytes.at(at + 1) ?? 0);
    descriptors.push(
      end <= bytes.length
        ? { tag: bytes[at], data: bytes.subarray(at + 2, end) }
        : { tag: CUT_OFF, data: bytes.subarray(at) },
    );
  }
  return descriptors;
}

/** One that was cut off is left out, since it would swallow those behind it. */
export function buildDescriptors(descriptors: readonly Descriptor[]): Buffer {
  return Buffer.concat(
    descriptors.flatMap(({ tag, data }) => (tag === CUT_OFF ? [] : [Buffer.of(tag, data.length), data])),
  );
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
