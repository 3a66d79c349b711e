/** dird and the peer in turn, on the same stream and the same card. */
import { rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { DIRD } from '../support/cli.js';
import { digestOfFile, measure, median } from './measure.js';

async function race(rig, title, input, commands) {
  const output = rig.path('out.ts');
  const entrants = Object.entries(commands).filter(([name]) => name === 'dird' || rig.peer);
  const results = Object.fromEntries(entrants.map(([name]) => [name, []]));
  const digests = new Set();
  // The first round powers the card up and compares the outputs, and is not counted.
  for (let round = 0; round <= rig.runs; round++) {
    for (const [name, command] of entrants) {
      rmSync(output, { force: true });
      const [program, ...args] = command(output);
      const result = await measure(() => rig.start(program, args));
      if (round > 0) results[name].push(result);
      else digests.add(await digestOfFile(output));
    }
  }
  if (digests.size > 1) throw new Error(`${title}: the outputs differ`);
  const speed = (name) =>
    (statSync(input).size / 1e6 / median(results[name].map(({ seconds }) => seconds))).toFixed(0);
  const ours = `${title}: dird ${speed('dird')} MB/s in ${Math.max(...results.dird.map(({ memory }) => memory)).toFixed(0)} MB`;
  if (!rig.peer) return ours;
  const ratios = results.dird.map(({ seconds }, round) => results.b25[round].seconds / seconds);
  const [low, middle, high] = [Math.min(...ratios), median(ratios), Math.max(...ratios)].map((ratio) =>
    ratio.toFixed(2),
  );
  return `${ours}, b25 ${speed('b25')} MB/s, same bytes, ratio ${middle} (${low} to ${high})`;
}

async function fileToFile(rig, title, megabytes, cardMs) {
  const input = await rig.broadcast(megabytes);
  await rig.useCard(cardMs);
  return race(rig, title, input, {
    dird: (output) => [process.execPath, DIRD, 'descramble', '--quiet', input, output],
    b25: (output) => [rig.peer, '-v', '0', '-p', '0', input, output],
  });
}

export const benchFile = (rig) => fileToFile(rig, '1 GB, file to file', 1000, 0);
export const benchSlowCard = (rig) => fileToFile(rig, '250 MB, card at 60 ms', 250, 60);

export async function benchPipes(rig) {
  const input = await rig.broadcast(1000);
  await rig.useCard(0);
  const piped =
    (...filter) =>
    (output) => [
      'bash',
      '-o',
      'pipefail',
      '-c',
      'cat "$1" | "${@:3}" | cat > "$2"',
      'bash',
      input,
      output,
      ...filter,
    ];
  return race(rig, '1 GB through pipes', input, {
    dird: piped(process.execPath, DIRD, 'descramble', '--quiet'),
    b25: piped(join(dirname(rig.peer ?? ''), 'arib-b25-stream-test'), '-v', '0', '-p', '0'),
  });
}
