/** Runs whole processes and measures them from outside. */
import { createHash } from 'node:crypto';
import { createReadStream, readFileSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export async function digestOfFile(path) {
  const hash = createHash('sha1');
  await pipeline(createReadStream(path, { highWaterMark: 1 << 20 }), hash);
  return hash.digest('hex');
}

function proc(pid, file) {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    return '';
  }
}

function family(pid) {
  const children = proc(pid, `task/${pid}/children`).split(' ').filter(Boolean);
  return [pid, ...children.flatMap(family)];
}

const megabytes = (pid, field) =>
  (Number(new RegExp(`${field}:\\s+(\\d+)`).exec(proc(pid, 'status'))?.[1] ?? 0) * 1024) / 1e6;

/** The peak resident sizes of a family's processes, added up. They all map Node itself, which counts once. */
export function peakMegabytes(pid) {
  const members = family(pid);
  const mapped = members.map((member) => megabytes(member, 'RssFile'));
  const own = members.map((member, index) => megabytes(member, 'VmHWM') - mapped[index]);
  return own.reduce((sum, size) => sum + size, Math.max(...mapped));
}

export const bytesWritten = (pid) => Number(/wchar: (\d+)/.exec(proc(pid, 'io'))?.[1] ?? 0);

/** User and system time of a family so far. Linux counts it in hundredths of a second. */
export function cpuSeconds(pid) {
  const ticks = (member) => proc(member, 'stat').split(') ')[1]?.split(' ').slice(11, 13).map(Number) ?? [];
  return (
    family(pid)
      .flatMap(ticks)
      .reduce((sum, count) => sum + count, 0) / 100
  );
}

/** Times a program from its start to its exit. The memory is NaN where there is no /proc. */
export async function measure(launch) {
  const started = performance.now();
  const { child, result } = launch();
  let memory = 0;
  const watch = setInterval(() => (memory = Math.max(memory, peakMegabytes(child.pid))), 100);
  const { code, stderr } = await result;
  clearInterval(watch);
  if (code !== 0) throw new Error(`${child.spawnargs.join(' ')} failed: ${stderr}`);
  return { seconds: (performance.now() - started) / 1000, memory: memory || NaN };
}
