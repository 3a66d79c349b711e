/** What a reader of the manual has: the demo's files, a card, a tuner, a recording server and the library. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { patSection, section } from '../support/broadcast.js';
import { hex, packetsOf, pidOf } from '../support/bytes.js';
import { atEnd } from '../support/clean-up.js';
import { DIRD, DIRD_B25 } from '../support/cli.js';
import { clip, scramble } from '../support/clip.js';
import { ROOT, scratch } from '../support/files.js';
import { eitSection, packetsFor, short } from '../support/si.js';

const PAT_PID = 0;
const EIT_PID = 0x12;
const PMT_PID = 0x1000;
const RECORDED_AT = new Date('2026-01-01T20:30+09:00');
const CLIP_SERVICE = 1024;
const CLIP_STREAMS = [...hex('E100 F000 02 E100 F000 0F E101 F000')];

/** The clip, as the services and with the programme that the page's commands name. */
function broadcastFor(text) {
  const named = (option) =>
    [...text.matchAll(/^dird .*/gm)]
      .flatMap(([line]) => [...line.matchAll(new RegExp(`${option} ([\\d,]+)`, 'g'))])
      .flatMap(([, list]) => list.split(',').map(Number));
  const [event] = named('--event');
  const ids = [...new Set(named('--service'))];
  if (event === undefined && ids.every((id) => id === CLIP_SERVICE)) return clip;

  const services = (ids.length > 0 ? ids : [CLIP_SERVICE]).map((id, index) => ({
    id,
    pmtPid: PMT_PID + index,
  }));
  const programme = [event ?? 1, '2026-01-01 20:00', 30, short('News')];
  const tables = {
    [PAT_PID]: [[PAT_PID, patSection(services)]],
    [PMT_PID]: services.flatMap(({ id, pmtPid }) => [
      [pmtPid, section(2, id, CLIP_STREAMS)],
      [EIT_PID, eitSection(0x4e, id, [programme], { last: 1 })],
    ]),
  };
  const counters = new Map();
  return Buffer.concat(
    packetsOf(clip).flatMap((packet) =>
      pidOf(packet) in tables ? packetsFor(tables[pidOf(packet)], counters) : [packet],
    ),
  );
}

async function listening(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server.address().port;
}

async function freePort() {
  const server = createServer();
  const port = await listening(server);
  await once(server.close(), 'close');
  return port;
}

export async function deskFor(text, locale) {
  const recording = await scramble({}, broadcastFor(text));
  const path = scratch();
  const home = scratch();
  mkdirSync(path('recordings'));
  mkdirSync(path('node_modules'));
  symlinkSync(ROOT, path('node_modules/dird'));
  writeFileSync(path('clear.ts'), clip);
  for (const name of [
    path('in.ts'),
    path('recordings/news.ts'),
    path('recordings/film.ts'),
    home('air.ts'),
  ]) {
    writeFileSync(name, recording);
    // A file that has just changed counts as still being recorded.
    utimesSync(name, RECORDED_AT, RECORDED_AT);
  }

  const programs = {
    dird: `exec "${process.execPath}" "${DIRD}" "$@"`,
    'dird-b25': `exec "${process.execPath}" "${DIRD_B25}" "$@"`,
    recpt1: `[ "$3" = - ] || exec > "$3"\nexec cat "${home('air.ts')}"`,
  };
  mkdirSync(home('bin'));
  for (const [name, line] of Object.entries(programs))
    writeFileSync(home(`bin/${name}`), `#!/bin/sh\n${line}\n`, { mode: 0o755 });

  const server = createServer((_, response) => response.end(recording));
  const serverPort = await listening(server);
  atEnd(() => server.close().closeAllConnections());
  const port = await freePort();

  /** No command may reach an address that the test has not set up. */
  const atOwnAddresses = (command) =>
    command
      .replace(/127\.0\.0\.1:\d+/g, `127.0.0.1:${port}`)
      .replace(/https?:\/\/[^/\s'"]+/g, `http://127.0.0.1:${serverPort}`)
      .replace(/dird centre/, `$& --listen 127.0.0.1:${port}`)
      .replace(/dird (watch|demo --watch)/, '$& --port 0');

  const env = {
    PATH: `${home('bin')}:${process.env.PATH}`,
    HOME: home(),
    LANG: locale,
    DIRD_CARD: 'emulator',
    PCSCLITE_CSOCK_NAME: '/nonexistent/pcscd.comm',
  };

  /** `ended` gives the exit code. Both outputs go to `output()`, as to a terminal. */
  function start(command) {
    const script = `exec 2>&1\n${atOwnAddresses(command)}`;
    const stdio = ['ignore', 'pipe', 'ignore'];
    const child = spawn('bash', ['-o', 'pipefail', '-c', script], {
      cwd: path(),
      env,
      stdio,
      detached: true,
    });
    let output = '';
    let isRunning = true;
    child.stdout.setEncoding('utf8').on('data', (chunk) => (output += chunk));
    const ended = once(child, 'close').then(([code]) => {
      isRunning = false;
      return code;
    });
    const stop = () => {
      try {
        if (isRunning) process.kill(-child.pid, 'SIGKILL');
      } catch (error) {
        if (error.code !== 'ESRCH') throw error;
      }
      return ended;
    };
    atEnd(stop);
    return { ended, stop, output: () => output, isRunning: () => isRunning };
  }

  return { path, start };
}
