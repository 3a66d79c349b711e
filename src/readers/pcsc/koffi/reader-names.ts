import type { Abi } from './abi.js';

/**
 * Reads the list that SCardListReaders gives: names that each end in a null character, and then one more. Maps each
 * name to its bytes, null included.
 */
export function parseReaderNames(list: Buffer, { encoding, unitSize }: Abi['text']): Map<string, Buffer> {
  const lossless = unitSize === 1 ? 'latin1' : encoding;
  const [row] = list.toString(lossless).split('\0\0', 1);
  return new Map(
    row
      .split('\0')
      .filter(Boolean)
      .map((raw) => [Buffer.from(raw, lossless).toString(encoding), Buffer.from(`${raw}\0`, lossless)]),
  );
}
