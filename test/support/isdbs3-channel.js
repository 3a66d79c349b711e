/** What a transponder, the sky and a tuner do to symbols. Each function returns new symbols. */
import { noise } from './bytes.js';
import { joined } from './isdbs3-codes.js';

/** Seeded normal values of variance 1: Marsaglia's polar method on his xorshift128. */
function normals(seed, count) {
  let [x, y, z, w] = new Int32Array(new Uint8Array(noise(seed, 16)).buffer);
  const values = new Float32Array(count + 1);
  let u = 0;
  for (let at = 0; at < count;) {
    const t = x ^ (x << 11);
    x = y;
    y = z;
    z = w;
    w ^= (w >>> 19) ^ t ^ (t >>> 8);
    if (u === 0) {
      u = w / 2 ** 31;
      continue;
    }
    const v = w / 2 ** 31;
    const power = u * u + v * v;
    if (power < 1) {
      const scale = Math.sqrt((-2 * Math.log(power)) / power);
      values[at++] = u * scale;
      values[at++] = v * scale;
    }
    u = 0;
  }
  return values;
}

/**
 * `carrierToNoise` is in dB, for a signal of power 1, and `gain` scales the signal and the noise alike.
 * The carrier starts at `phase` and turns by `offset` radians a symbol, which grows by `drift` a symbol.
 * `phaseNoise` is the deviation of each step of a Wiener process, in radians.
 */
export function channel(symbols, options = {}) {
  const { seed = 1, carrierToNoise = Infinity, gain = 1, isSwapped = false } = options;
  const { phase = 0, offset = 0, drift = 0, phaseNoise = 0 } = options;
  const deviation = Math.sqrt(10 ** (-carrierToNoise / 10) / 2);
  const hiss = normals(seed, deviation ? symbols.length : 0);
  const steps = normals(`phase ${seed}`, phaseNoise ? symbols.length / 2 : 0);
  const output = new Float32Array(symbols.length);
  const [placeOfI, placeOfQ] = isSwapped ? [1, 0] : [0, 1];
  let angle = phase;
  for (let at = 0; at < symbols.length; at += 2) {
    const cos = Math.cos(angle);
    const sin = Math.sin(angle);
    const i = symbols[at] * cos - symbols[at + 1] * sin + (deviation && deviation * hiss[at]);
    const q = symbols[at] * sin + symbols[at + 1] * cos + (deviation && deviation * hiss[at + 1]);
    output[at + placeOfI] = gain * i;
    output[at + placeOfQ] = gain * q;
    angle += offset + (drift * at) / 2 + (phaseNoise && phaseNoise * steps[at / 2]);
    if (Math.abs(angle) > Math.PI) angle -= 2 * Math.PI * Math.sign(angle);
  }
  return output;
}

/** An amplifier near saturation: a radius r becomes r^exponent, and turns by `turn` × (r² − 1) radians. */
export function compress(symbols, exponent, turn) {
  const output = new Float32Array(symbols.length);
  let total = 0;
  let lastPower = 0;
  let cos = 0;
  let sin = 0;
  for (let at = 0; at < symbols.length; at += 2) {
    const power = symbols[at] * symbols[at] + symbols[at + 1] * symbols[at + 1];
    if (Math.abs(power - lastPower) > 1e-5) {
      const scale = power ** ((exponent - 1) / 2);
      cos = scale * Math.cos(turn * (power - 1));
      sin = scale * Math.sin(turn * (power - 1));
      lastPower = power;
    }
    output[at] = symbols[at] * cos - symbols[at + 1] * sin;
    output[at + 1] = symbols[at] * sin + symbols[at + 1] * cos;
    total += power * (cos * cos + sin * sin);
  }
  return fade(output, 0, output.length / 2, 10 * Math.log10(total / (output.length / 2)));
}

/** Weakens the symbols from `from` up to `to` by some dB. Add the noise afterwards. */
export function fade(symbols, from, to, decibels) {
  const output = symbols.slice();
  const scale = 10 ** (-decibels / 20);
  for (let at = 2 * from; at < 2 * to; at++) output[at] *= scale;
  return output;
}

/** At symbol `at`, repeats `count` samples, or drops them if the count is negative. */
export const slip = (symbols, at, count) =>
  joined([symbols.subarray(0, 2 * at), symbols.subarray(2 * (at - count))], Float32Array);

/** Bits a symbol that equally likely points can carry through white noise. The noise is summed on a grid. */
function capacity(points, carrierToNoise) {
  const deviation = Math.sqrt(10 ** (-carrierToNoise / 10) / 2);
  const size = points.length / 2;
  const step = 0.5;
  let doubt = 0;
  for (let x = -5; x <= 5; x += step)
    for (let y = -5; y <= 5; y += step) {
      const weight = (Math.exp(-(x * x + y * y) / 2) * step * step) / (2 * Math.PI);
      for (let sent = 0; sent < points.length; sent += 2) {
        let odds = 0;
        for (let other = 0; other < points.length; other += 2) {
          const i = x + (points[sent] - points[other]) / deviation;
          const q = y + (points[sent + 1] - points[other + 1]) / deviation;
          odds += Math.exp((x * x + y * y - i * i - q * q) / 2);
        }
        doubt += (weight * Math.log2(odds)) / size;
      }
    }
  return Math.log2(size) - doubt;
}

/** The C/N in dB below which no code of a mode's true rate can work on its points. */
export function capacityLimit({ points, bits, rows }) {
  let low = -8;
  let high = 20;
  while (high - low > 0.002) {
    const middle = (low + high) / 2;
    if (capacity(points, middle) < (bits * rows) / 120) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}
