import { appendFileSync, readFileSync, rmSync, statSync } from 'node:fs';
import { DIRD } from '../support/cli.js';
import { bytesWritten, measure, peakMegabytes } from './measure.js';
import { writeBroadcast } from '../support/long-broadcast.js';

const descramble = (rig, input) =>
  rig.start(process.execPath, [DIRD, 'descramble', '--quiet', input, '/dev/null']);

/** Ten times the input, made by joining the stream to itself. */
export async function benchLarge(rig) {
  const small = await rig.broadcast(1000);
  const large = rig.path('large.ts');
  for (let copy = 0; copy < 10; copy++) appendFileSync(large, readFileSync(small));
  await rig.useCard(0);
  const lines = [];
  for (const [name, input] of Object.entries({ '1 GB': small, '10 GB': large })) {
    const { seconds, memory } = await measure(() => descramble(rig, input));
    lines.push(`${name} to /dev/null: ${seconds.toFixed(1)} s in ${memory.toFixed(0)} MB`);
  }
  rmSync(large);
  return lines.join('\n');
}

/** A whole day's 43,200 key changes and 864,000 table repeats, at a low bit rate so that the file fits in memory. */
export async function benchSoak(rig) {
  const input = rig.path('day.ts');
  await writeBroadcast(input, 86_400 * 37_600, 37_600);
  await rig.useCard(0);
  const { size } = statSync(input);
  const { child, result } = descramble(rig, input);
  const marks = [{ time: performance.now() }];
  const watch = setInterval(() => {
    if (bytesWritten(child.pid) >= (marks.length * size) / 8.1)
      marks.push({ time: performance.now(), memory: peakMegabytes(child.pid) });
  }, 20);
  const { code, stderr } = await result;
  clearInterval(watch);
  rmSync(input);
  if (code !== 0) throw new Error(stderr);
  const parts = marks
    .slice(1)
    .map(
      ({ time, memory }, index) =>
        `${((time - marks[index].time) / 1000).toFixed(1)} s at ${memory.toFixed(0)} MB`,
    );
  return `24 hours of stream, in eighths: ${parts.join(', ')}`;
}
