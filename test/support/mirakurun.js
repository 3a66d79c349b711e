/** The real Mirakurun, on a Unix socket alone, with a paced file for a tuner. */
import { existsSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { packetsOf, pidOf } from './bytes.js';
import { until } from './cli.js';
import { AUDIO_PID, VIDEO_PID } from './clip.js';
import { ROOT } from './files.js';
import { clearBeats, writeBroadcast } from './long-broadcast.js';

const MIRAKURUN = join(ROOT, 'test/mirakurun/node_modules/mirakurun');

export const missingMirakurun = () =>
  existsSync(MIRAKURUN) ? [] : ['Mirakurun: npm install --ignore-scripts --prefix test/mirakurun'];

const mediaIn = (bytes) =>
  Buffer.concat(
    packetsOf(bytes).filter(
      (packet) => packet.length === 188 && [VIDEO_PID, AUDIO_PID].includes(pidOf(packet)),
    ),
  );

/** Writes a broadcast. `isClear` tells whether a client's picture and sound are an unbroken piece of the original. */
export async function broadcastFor(path, seconds, bytesASecond) {
  await writeBroadcast(path, seconds * bytesASecond, bytesASecond);
  const original = mediaIn(Buffer.concat([...clearBeats(seconds, bytesASecond)]));
  const isClear = (bytes) => {
    const media = mediaIn(bytes);
    const at = original.indexOf(media.subarray(0, 188));
    return (
      media.length > bytes.length / 2 && at >= 0 && original.subarray(at, at + media.length).equals(media)
    );
  };
  return { path, bytesASecond, isClear };
}

export async function startMirakurun(stack, broadcast, decoder) {
  const socketPath = stack.path('mirakurun.sock');
  const command = [
    process.execPath,
    join(ROOT, 'test/support/tuner.js'),
    broadcast.path,
    broadcast.bytesASecond,
  ];
  const files = {
    SERVER_CONFIG_PATH: { path: socketPath, port: null, logLevel: 2, disableEITParsing: true },
    TUNERS_CONFIG_PATH: [{ name: 'file', types: ['GR'], command: command.join(' '), decoder }],
    CHANNELS_CONFIG_PATH: [{ name: 'test', type: 'GR', channel: '27' }],
    SERVICES_DB_PATH: [],
    PROGRAMS_DB_PATH: [],
  };
  const env = { LOGO_DATA_DIR_PATH: stack.path('logos'), DOCKER: '' };
  for (const [name, content] of Object.entries(files))
    writeFileSync((env[name] = stack.path(name)), JSON.stringify(content));
  const server = stack.start('env', ['-C', MIRAKURUN, process.execPath, 'lib/server.js'], { env });
  const log = () => server.bytes() + server.stderr();
  await Promise.race([
    until(() => log().includes('listening on')),
    server.result.then(() => Promise.reject(new Error(log()))),
  ]);
  return {
    log,
    /** Watches until `seconds` of stream have come, or the server ends it. */
    watch: (seconds) =>
      new Promise((resolve, reject) => {
        const chunks = [];
        const asked = performance.now();
        let size = 0;
        let firstByteMs = NaN;
        get({ socketPath, path: '/api/channels/GR/27/stream?decode=1' }, (response) => {
          response.on('data', (chunk) => {
            if (chunks.push(chunk) === 1) firstByteMs = performance.now() - asked;
            if ((size += chunk.length) >= seconds * broadcast.bytesASecond) response.destroy();
          });
          response.on('error', () => undefined);
          response.on('close', () => resolve({ bytes: Buffer.concat(chunks), firstByteMs }));
        }).on('error', reject);
      }),
    async stop() {
      server.child.kill('SIGKILL');
      await server.result;
    },
  };
}
