/** A Buffer over the same memory. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a === b || Buffer.compare(a, b) === 0;
}

/** Upper-case hex, with `separator` between bytes. */
export function toHex(bytes: Uint8Array, separator = ''): string {
  const hex = asBuffer(bytes).toString('hex').toUpperCase();
  return separator === '' ? hex : hex.replace(/(..)(?=.)/g, `$1${separator}`);
}

export function hexNumber(value: number, digits: number): string {
  return value.toString(16).toUpperCase().padStart(digits, '0');
}

/** Splits typed hex into its groups of digits: spaces, colons, commas, dashes and 0x all separate. */
export function hexGroups(text: string): string[] {
  return text
    .normalize('NFKC')
    .split(/0x|[\s:,-]+/i)
    .filter((group) => group !== '');
}

/** Reads hex as people type it. Returns undefined unless it is whole bytes. */
export function parseHex(text: string): Buffer | undefined {
  const groups = hexGroups(text);
  const whole = groups.every((group) => group.length % 2 === 0 && /^[0-9a-f]+$/i.test(group));
  return whole ? Buffer.from(groups.join(''), 'hex') : undefined;
}

export function uint16Bytes(value: number): Buffer {
  return Buffer.of(value >> 8, value);
}

/** Cuts bytes into views of `size` bytes; the last may be shorter. */
export function splitBytes(bytes: Buffer, size: number): Buffer[] {
  return Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) =>
    bytes.subarray(index * size, (index + 1) * size),
  );
}
