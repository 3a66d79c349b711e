/** The noise and the carrier errors that are added to a test signal. */
export interface Impairments {
  /** Adds white noise, for this C/N in dB. */
  noise?: number;
  /** The carrier's phase at the first symbol, in radians. */
  phase?: number;
  /** The carrier's frequency offset, in radians a symbol. */
  offset?: number;
  /** The seed of the noise. The default is 1. */
  seed?: number;
}

/** Returns a function that impairs one block of I and Q after another, in place. */
export function impairer({
  noise,
  phase = 0,
  offset = 0,
  seed = 1,
}: Impairments): (symbols: Float32Array) => void {
  const power = noise === undefined ? 0 : 10 ** (-noise / 10);
  const stepI = Math.cos(offset);
  const stepQ = Math.sin(offset);
  // Doty-Humphrey's sfc32.
  const state = Int32Array.of(0x9e3779b9, 0x243f6a88, seed, 1);
  const uniform = (): number => {
    const sum = (state[0] + state[1] + state[3]++) | 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + sum;
    return (sum + 0.5) / 2 ** 31;
  };
  for (let round = 0; round < 12; round++) uniform();
  let angle = phase;
  return (symbols) => {
    if (angle !== 0 || offset !== 0)
      for (let at = 0, i = Math.cos(angle), q = Math.sin(angle); at < symbols.length; at += 2) {
        const inI = symbols[at];
        const inQ = symbols[at + 1];
        const before = i;
        symbols[at] = inI * i - inQ * q;
        symbols[at + 1] = inI * q + inQ * i;
        i = i * stepI - q * stepQ;
        q = before * stepQ + q * stepI;
      }
    angle = (angle + (offset * symbols.length) / 2) % (2 * Math.PI);
    // Marsaglia's polar method.
    for (let at = 0; power > 0 && at < symbols.length;) {
      const i = uniform();
      const q = uniform();
      const square = i * i + q * q;
      if (square >= 1) continue;
      const scale = Math.sqrt((-power * Math.log(square)) / square);
      symbols[at++] += i * scale;
      symbols[at++] += q * scale;
    }
  };
}
