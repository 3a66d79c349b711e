/** What it costs to start a decoder, and how many a real Mirakurun can start at once. */
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { DIRD_B25 } from '../support/cli.js';
import { BYTES_A_SECOND } from '../support/long-broadcast.js';
import { broadcastFor, missingMirakurun, startMirakurun } from '../support/mirakurun.js';
import { median } from './measure.js';

const SHORT_JOB_PACKETS = 3000;
const WATCHED_SECONDS = 6;

/** User and system time of `command` alone. */
async function processorMs(rig, [command, feed = ':']) {
  const script = `TIMEFORMAT='%3U %3S'; ${feed} | { time ${command} 2>/dev/null; }`;
  const { code, stderr } = await rig.start('bash', ['-c', script]).result;
  if (code !== 0) throw new Error(`${command} failed`);
  return stderr.split(' ').reduce((sum, seconds) => sum + seconds * 1000, 0);
}

export async function benchShortJob(rig) {
  const input = rig.path('short.ts');
  const output = rig.path('short.out');
  writeFileSync(input, readFileSync(await rig.broadcast(1)).subarray(0, SHORT_JOB_PACKETS * 188));
  await rig.useCard(0);
  const b25 = `"${process.execPath}" "${DIRD_B25}"`;
  const commands = {
    'node -e 0': [`"${process.execPath}" -e 0`],
    'as a filter': [`${b25} > "${output}"`, `cat "${input}"`],
    'file to file': [`${b25} "${input}" "${output}" > "${output}.txt"`],
  };
  const rounds = [];
  while (rounds.length < 9 * rig.runs) {
    const times = [];
    for (const command of Object.values(commands)) times.push(await processorMs(rig, command));
    rounds.push(times);
  }
  const figures = Object.keys(commands).map((name, index) => {
    const ratio = median(rounds.map((times) => times[index] / times[0])).toFixed(2);
    return `${name} ${median(rounds.map((times) => times[index])).toFixed(0)} ms${index > 0 ? ` (${ratio} times)` : ''}`;
  });
  return `Processor time of dird-b25 on 3,000 packets: ${figures.join(', ')}`;
}

async function crowd(rig, broadcast, decoder, clients) {
  await rig.useCardWithSlowEcms(60);
  const server = await startMirakurun(rig.stack, broadcast, decoder);
  const results = await Promise.all(Array.from({ length: clients }, () => server.watch(WATCHED_SECONDS)));
  const killed = server.log().match(/unexpected dead/g)?.length ?? 0;
  await server.stop();
  return {
    clear: results.filter(({ bytes }) => broadcast.isClear(bytes)).length,
    killed,
    firstByteMs: Math.max(...results.map(({ firstByteMs }) => firstByteMs)),
  };
}

export async function benchMirakurun(rig) {
  if (!rig.stack || missingMirakurun().length > 0)
    return `Mirakurun: not run, for want of ${rig.stack ? missingMirakurun() : 'pcscd'}`;
  const broadcast = await broadcastFor(rig.path('air.ts'), 30, BYTES_A_SECOND);
  const decoders = {
    dird: DIRD_B25,
    ...(rig.peer && { b25: join(dirname(rig.peer), 'arib-b25-stream-test') }),
  };
  const lines = ['Mirakurun at 17 Mbit/s, card at 60 ms an ECM, clients that start together:'];
  for (const clients of [12, 16, 24]) {
    for (const [name, decoder] of Object.entries(decoders)) {
      const rounds = [];
      while (rounds.length < Math.min(rig.runs, 3))
        rounds.push(await crowd(rig, broadcast, decoder, clients));
      const all = (figure) => rounds.map((round) => round[figure].toFixed(0)).join(', ');
      lines.push(
        `  ${name}, ${clients} clients: clear ${all('clear')}; decoders killed ${all('killed')}; last first byte ${all('firstByteMs')} ms`,
      );
    }
  }
  return lines.join('\n');
}
