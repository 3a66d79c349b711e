/** `dird satellite`: its speed against the symbol rate, and its errors against the capacity limit. */
import { appendFileSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { decodeSatellite, DirdError } from '../../dist/src/index.js';
import { DIRD } from '../support/cli.js';
import { fileOf, FRAME_SYMBOLS, fullStream, transmit } from '../support/isdbs3.js';
import { capacityLimit, channel } from '../support/isdbs3-channel.js';
import { layoutOf, MODES, slotsOf } from '../support/isdbs3-modes.js';
import { measure, median } from './measure.js';

const ON_AIR = '16apsk-7/9';
const MEGASYMBOLS_A_SECOND = 33.7561;
const OFFSET = 2e-4;
const REPEATS = 10;
const FRAMES = { speed: 60, search: 1, proof: 4, curve: 10 };

/** One frame of TS from the tests' own transmitter. */
function frameOf(name) {
  const layout = layoutOf(name);
  const stream = fullStream('ts', [layout]);
  return {
    symbols: transmit([stream], [layout]),
    bytes: Buffer.concat(stream.packets),
    slots: slotsOf(layout).length,
  };
}

/** The frame again and again, each time in new noise, on one unbroken carrier. */
function writeSignal(path, { symbols }, frames, carrierToNoise) {
  writeFileSync(path, '');
  for (let frame = 0; frame < frames; frame++) {
    const phase = (1 + OFFSET * FRAME_SYMBOLS * frame) % (2 * Math.PI);
    const seed = `${carrierToNoise} ${frames} ${frame}`;
    appendFileSync(path, fileOf(channel(symbols, { seed, carrierToNoise, phase, offset: OFFSET })));
  }
}

const table = (heads, rows) =>
  [heads, heads.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');

export async function benchSatellite(rig) {
  const [signal, stream, output] = ['signal.cf32', 'sent.ts', 'output'].map((name) => rig.path(name));
  const frame = frameOf(ON_AIR);
  const sent = Buffer.concat(Array(FRAMES.speed).fill(frame.bytes));
  const time = async (name, input, script, isRight, repeats = 1) => {
    const results = [];
    while (results.length < rig.runs) {
      rmSync(output, { force: true });
      const args = ['-o', 'pipefail', '-c', script, 'bash', input, output, process.execPath, DIRD];
      results.push(await measure(() => rig.start('bash', args)));
      if (!isRight()) throw new Error(`satellite, ${name}: the output is wrong.`);
    }
    const speed =
      (repeats * FRAMES.speed * FRAME_SYMBOLS) / 1e6 / median(results.map(({ seconds }) => seconds));
    const memory = Math.max(...results.map((result) => result.memory));
    return [name, speed.toFixed(1), `${(speed / MEGASYMBOLS_A_SECOND).toFixed(2)}×`, memory.toFixed(0)];
  };
  const isSent = () => readFileSync(output).equals(sent);
  const isWhole = () => statSync(output).size === FRAMES.speed * FRAME_SYMBOLS * 8;

  const timePipe = (name, repeats) =>
    time(
      name,
      signal,
      `cat ${'"$1" '.repeat(repeats)}| "$3" "$4" satellite decode -q - - | cat > "$2"`,
      () => readFileSync(output).equals(Buffer.concat(Array(repeats).fill(sent))),
      repeats,
    );

  writeSignal(signal, frame, FRAMES.speed, 15);
  const rows = [
    await time('decode a file at 15 dB', signal, '"$3" "$4" satellite decode -q "$1" "$2"', isSent),
    await timePipe('decode a pipe at 15 dB', 1),
    await timePipe(`the same, ${REPEATS} times as long`, REPEATS),
  ];
  for (const carrierToNoise of [13, 11.5, 11, 10.5]) {
    writeSignal(signal, frame, FRAMES.speed, carrierToNoise);
    rows.push(await timePipe(`decode a pipe at ${carrierToNoise} dB`, 1));
  }
  rmSync(signal);
  writeFileSync(stream, sent);
  const encode = `taskset -c 0 "$3" "$4" satellite encode -q "$1" "$2" --mode ${ON_AIR}`;
  rows.push(await time('encode on one core', stream, encode, isWhole));
  rows.push(await time('the same with --noise', stream, `${encode} --noise 12`, isWhole));
  for (const path of [stream, output]) rmSync(path);
  return table([`${ON_AIR}, ${FRAMES.speed} frames`, 'Msymbols/s', 'Of real time', 'Peak MB'], rows);
}

/** Counts the slots that do not come out as they were sent, whatever the decoder says of them. */
async function trial(rig, frame, frames, carrierToNoise) {
  const signal = rig.path('signal.cf32');
  const output = rig.path('output');
  const slots = frames * frame.slots;
  writeSignal(signal, frame, frames, carrierToNoise);
  const report = await decodeSatellite(signal, output, { threads: 0 }).catch((error) => {
    if (!(error instanceof DirdError)) throw error;
  });
  const bytes = report ? readFileSync(output) : Buffer.alloc(0);
  for (const path of [signal, output]) rmSync(path, { force: true });
  const size = frame.bytes.length / frame.slots;
  let lost = slots;
  for (let at = 0; at < bytes.length; at += size) {
    const from = at % frame.bytes.length;
    if (bytes.subarray(at, at + size).equals(frame.bytes.subarray(from, from + size))) lost--;
    else if (!(bytes[at + 1] & 0x80))
      throw new Error(`satellite-errors: a wrong slot passed as good at ${carrierToNoise} dB.`);
  }
  return { lost, text: `${lost} of ${slots}`, iterations: report?.iterations.mean.toFixed(1) ?? '' };
}

/** In steps of 0.1 dB: halves the range on one frame, then goes up until several frames lose nothing. */
async function lowestWithoutError(rig, frame, limit) {
  let low = Math.floor(limit * 10) + 4;
  let high = Math.floor(limit * 10) + 20;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if ((await trial(rig, frame, FRAMES.search, middle / 10)).lost > 0) low = middle;
    else high = middle;
  }
  for (; high / 10 < limit + 5; high++)
    if ((await trial(rig, frame, FRAMES.proof, high / 10)).lost === 0) return high / 10;
  return NaN;
}

/** SATELLITE_MODES=qpsk-1/2,8psk-3/4 runs only those modes. */
export async function benchSatelliteErrors(rig) {
  const names = process.env.SATELLITE_MODES?.split(',') ?? Object.keys(MODES).reverse();
  const rows = [];
  const curve = [];
  for (const name of names) {
    const frame = frameOf(name);
    const limit = capacityLimit(MODES[name]);
    const { text } = await trial(rig, frame, FRAMES.proof, limit + 2);
    const lowest = await lowestWithoutError(rig, frame, limit);
    rows.push([name, limit.toFixed(2), text, lowest.toFixed(1), (lowest - limit).toFixed(2)]);
    for (let tenths = 100; name === ON_AIR && tenths <= 115; tenths++) {
      const { text, iterations } = await trial(rig, frame, FRAMES.curve, tenths / 10);
      curve.push([(tenths / 10).toFixed(1), text, iterations]);
    }
  }
  return [
    table(['Mode', 'Capacity limit, dB', 'Slots lost 2 dB above it', 'No error from, dB', 'Gap, dB'], rows),
    ...(curve.length > 0 ? [table([`${ON_AIR}: C/N, dB`, 'Slots lost', 'Mean iterations'], curve)] : []),
  ].join('\n\n');
}
