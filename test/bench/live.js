/** A decoder fed at broadcast pace, as a server runs it. */
import { readFileSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { DIRD_B25 } from '../support/cli.js';
import { cpuSeconds, peakMegabytes } from './measure.js';
import { BYTES_A_SECOND } from '../support/long-broadcast.js';

/** About what a tuner's driver hands over at a time. */
const CHUNK = 188 * 174;

function startDecoder(rig, stream, from = 0) {
  const { child } = rig.start(process.execPath, [DIRD_B25]);
  const started = performance.now();
  const decoder = { pid: child.pid, waits: [], lastScrambled: 0, stop: () => child.kill('SIGKILL') };
  const sentAt = [];
  let received = 0;
  child.stdout.removeAllListeners('data').on('data', (chunk) => {
    const now = performance.now();
    decoder.firstByte ??= now - started;
    for (let at = (188 - (received % 188)) % 188; at < chunk.length; at += 188)
      if (chunk[at + 3] & 0x80) decoder.lastScrambled = now;
    for (received += chunk.length; decoder.waits.length < Math.floor(received / CHUNK);)
      decoder.waits.push(now - sentAt[decoder.waits.length]);
  });
  void (async () => {
    for (let at = from; at < stream.length && !child.killed; at += CHUNK) {
      await delay(started + ((at - from) / BYTES_A_SECOND) * 1000 - performance.now());
      sentAt.push(performance.now());
      child.stdin.write(stream.subarray(at, at + CHUNK));
    }
  })();
  return decoder;
}

export async function benchLive(rig) {
  const stream = readFileSync(await rig.broadcast(250));
  await rig.useCard(60);
  const decoder = startDecoder(rig, stream, 188 * 100);
  await delay(10_000);
  const cpuBefore = cpuSeconds(decoder.pid);
  const settled = decoder.waits.length;
  await delay(30_000);
  const waits = decoder.waits.slice(settled).sort((a, b) => a - b);
  const lines = [
    `Live at 17 Mbit/s: ${(((cpuSeconds(decoder.pid) - cpuBefore) / 30) * 100).toFixed(1)}% of a core, ${peakMegabytes(decoder.pid).toFixed(0)} MB`,
    `  first byte after ${decoder.firstByte.toFixed(0)} ms; a packet waits ${waits[waits.length >> 1].toFixed(0)} ms, and at most ${waits.at(-1).toFixed(0)} ms`,
  ];
  if (rig.stack) {
    await rig.pullCard();
    await delay(5000);
    const inserted = performance.now();
    await rig.useCard(60);
    await delay(5000);
    lines.push(
      `  clear again ${(decoder.lastScrambled - inserted).toFixed(0)} ms after the card's program is started again`,
    );
  }
  decoder.stop();
  await rig.useCard(3000);
  const slow = startDecoder(rig, stream, 188 * 100);
  await delay(3000);
  slow.stop();
  return [...lines, `  first byte after ${slow.firstByte.toFixed(0)} ms with a card that takes 3 s`].join(
    '\n',
  );
}
