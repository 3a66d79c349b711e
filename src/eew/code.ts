/** The CRC and the (187,105) code of MIC notice 368 (2014), notes 8 and 9. Bits are strings of 0 and 1, first bit first. */

const CRC_POLYNOMIAL = [10, 9, 5, 4, 1, 0];
const CODE_POLYNOMIAL = [82, 77, 76, 71, 67, 66, 56, 52, 48, 40, 36, 34, 24, 22, 18, 10, 4, 0];
const FULL_LENGTH = 273;
/** The perfect difference set of the (273,191) code: the bits at these places, moved by any amount, add up to 0. */
const DIFFERENCE_SET = [0, 18, 24, 46, 50, 67, 103, 112, 115, 126, 128, 159, 166, 167, 186, 196, 201];

function remainder(bits: string, polynomial: number[]): string {
  const [degree] = polynomial;
  const register = Array.from(bits + '0'.repeat(degree), Number);
  for (let at = 0; at < bits.length; at++)
    if (register[at]) for (const power of polynomial) register[at + degree - power] ^= 1;
  return register.slice(bits.length).join('');
}

export const crcOf = (bits: string): string => remainder(bits, CRC_POLYNOMIAL);
export const parityOf = (bits: string): string => remainder(bits, CODE_POLYNOMIAL);

/**
 * Majority logic. Each bit is in 17 checks that share no other bit, so up to 8 errors cannot outvote it.
 * Undefined unless the result is a code word.
 */
export function correct(received: string): { bits: string; errors: number } | undefined {
  // Most frames come whole, and the vote costs far more than this check.
  if (!parityOf(received).includes('1')) return { bits: received, errors: 0 };
  const word = Array.from(received, Number);
  // The bits that shortening leaves out are 0.
  const check = (shift: number): number =>
    DIFFERENCE_SET.reduce(
      (sum, place) => sum ^ (word.at((shift + place + FULL_LENGTH) % FULL_LENGTH) ?? 0),
      0,
    );
  let errors = 0;
  for (const at of word.keys()) {
    if (DIFFERENCE_SET.filter((place) => check(at - place)).length <= DIFFERENCE_SET.length / 2) continue;
    word[at] ^= 1;
    errors++;
  }
  const bits = word.join('');
  return parityOf(bits).includes('1') ? undefined : { bits, errors };
}
