import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { atEnd } from './clean-up.js';
import { ROOT } from './files.js';

export const DIRD = join(ROOT, 'dist/bin/dird.cjs');
export const DIRD_B25 = join(ROOT, 'dist/bin/dird-b25.cjs');

/** No test may reach a pcscd, or a card, that it has not set up itself. */
const ISOLATED = { DIRD_CARD: '', PCSCLITE_CSOCK_NAME: '/nonexistent/pcscd.comm' };

/** Starts a program that is killed when the test ends. */
export function start(program, args, { env, cwd } = {}) {
  const child = spawn(program, args, { env: { ...process.env, ...ISOLATED, ...env }, cwd });
  atEnd(() => child.kill('SIGKILL'));
  const output = [];
  let stderr = '';
  child.stdin.on('error', () => undefined);
  child.stdout.on('data', (chunk) => output.push(chunk));
  child.stderr.on('data', (chunk) => (stderr += chunk));
  const bytes = () => Buffer.concat(output);
  const result = once(child, 'close').then(([code, signal]) => ({
    code,
    signal,
    stderr,
    bytes: bytes(),
    stdout: bytes().toString(),
  }));
  return { child, result, bytes, stderr: () => stderr };
}

export function run(program, args, options = {}) {
  const { child, result } = start(program, args, options);
  child.stdin.end(options.input);
  return result;
}

export const startDird = (args, options) => start(process.execPath, [DIRD, ...args], options);
export const dird = (args, options) => run(process.execPath, [DIRD, ...args], options);

/** Waits for a condition. The test's own time limit ends a wait in vain. */
export async function until(condition) {
  while (!(await condition())) await new Promise((resolve) => setTimeout(resolve, 20));
}
