/** Runs a receiver on one input, within limits, and leaves nothing of it running. */
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, statSync } from 'node:fs';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { message } from '../../messages/message.js';
import { attempt } from '../../util/errors.js';

export const MESSAGE_LIMIT = 2 ** 20;
const MESSAGES_KEPT = 2000;
const WATCH_MS = 20;
/** For what a receiver's children still write after it has ended. */
const DRAIN_MS = 1000;

/** A watchdog in the receiver's process group ends the group when descriptor 3 closes, so even if dird is killed. */
const GUARDED = '( (read -r _ <&3; kill -s KILL 0) >/dev/null 2>&1 & ); exec sh -c "$1" 3<&-';

export interface Feed {
  /** Each is written no sooner than `seconds` after the start. */
  chunks: { seconds: number; bytes: Buffer }[];
  /** Close the receiver's output at its first byte, and never end its input. */
  closeOutput: boolean;
  seconds: number;
  isStopped: () => boolean;
}

export interface Run {
  /** Why it had to be ended. */
  cutOff?: 'time' | 'output' | 'messages' | 'signal';
  code: number | null;
  signal: NodeJS.Signals | null;
  output: Buffer;
  outputLimit: number;
  /** The end of what it printed beside its output. */
  messages: string;
  /** By `performance.now()`, as are the stalls. */
  startedAt: number;
  firstOutputAt: number;
  /** When it did not take its input. */
  stalls: { from: number; to: number }[];
}

export const usesFile = (command: string, name: 'in' | 'out'): boolean => command.includes(`{${name}}`);

/** A plain path works inside any quotes. Another gets quotes of its own, in place of those around the name. */
function withPaths(command: string, folder: string): string {
  const path = (name: string): string => join(folder, `${name}.ts`);
  if (/^[\w/.+-]+$/.test(folder)) return command.replace(/\{(in|out)\}/g, (_all, name: string) => path(name));
  return command.replace(
    /(["']?)\{(in|out)\}\1/g,
    (_all, _quote, name: string) => `'${path(name).replaceAll("'", `'\\''`)}'`,
  );
}

/** A true pipe, as a shell gives. Node's own are sockets, which a program cannot open as /dev/stdin. */
function openPipe(path: string): { read: number; write: number } {
  const both = openSync(path, 'r+');
  const ends = { read: openSync(path, 'r'), write: openSync(path, 'w') };
  closeSync(both);
  return ends;
}

async function writeInput(stdin: Socket, { chunks, closeOutput }: Feed, run: Run): Promise<void> {
  for (const { seconds, bytes } of chunks) {
    const early = run.startedAt + seconds * 1000 - performance.now();
    if (early > 0) await sleep(early);
    if (stdin.destroyed) return;
    const from = performance.now();
    await new Promise((resolve) => stdin.write(bytes, resolve));
    run.stalls.push({ from, to: performance.now() });
  }
  if (!closeOutput) stdin.destroy();
}

async function runIn(folder: string, command: string, feed: Feed): Promise<Run> {
  const [inFile, outFile, inPipe, outPipe] = ['in.ts', 'out.ts', 'stdin', 'stdout'].map((name) =>
    join(folder, name),
  );
  if (usesFile(command, 'in'))
    await writeFile(
      inFile,
      feed.chunks.map(({ bytes }) => bytes),
    );
  execFileSync('mkfifo', [inPipe, outPipe]);
  const input = openPipe(inPipe);
  const output = openPipe(outPipe);
  const child = spawn('sh', ['-c', GUARDED, 'sh', withPaths(command, folder)], {
    detached: true,
    stdio: [input.read, output.write, 'pipe', 'pipe'],
  });
  closeSync(input.read);
  closeSync(output.write);
  const stdin = new Socket({ fd: input.write, readable: false }).on('error', () => undefined);
  const stdout = new Socket({ fd: output.read, writable: false }).on('error', () => undefined);
  const run: Run = {
    code: null,
    signal: null,
    output: Buffer.alloc(0),
    outputLimit: 2 * feed.chunks.reduce((sum, { bytes }) => sum + bytes.length, 0) + 2 ** 20,
    messages: '',
    startedAt: performance.now(),
    firstOutputAt: Infinity,
    stalls: [],
  };
  const killGroup = (): void => {
    try {
      if (child.pid !== undefined) process.kill(-child.pid, 'SIGKILL');
    } catch {
      // It has gone.
    }
  };
  const cutOff = (why: Run['cutOff']): void => {
    run.cutOff ??= why;
    killGroup();
  };

  const written: Buffer[] = [];
  const sizes = { output: 0, messages: 0 };
  const takeMessage = (chunk: Buffer): void => {
    run.messages = (run.messages + chunk.toString()).slice(-MESSAGES_KEPT);
    if ((sizes.messages += chunk.length) > MESSAGE_LIMIT) cutOff('messages');
  };
  const takeOutput = (chunk: Buffer): void => {
    run.firstOutputAt = Math.min(run.firstOutputAt, performance.now());
    if (feed.closeOutput) stdout.destroy();
    if ((sizes.output += chunk.length) > run.outputLimit) cutOff('output');
    else written.push(chunk);
  };
  const outFileSize = (): number => statSync(outFile, { throwIfNoEntry: false })?.size ?? 0;
  child.stderr?.on('data', takeMessage);
  stdout.on('data', usesFile(command, 'out') ? takeMessage : takeOutput);
  const drained = Promise.all(
    [stdout, child.stderr].map((stream) => new Promise((resolve) => stream?.on('close', resolve))),
  );
  const watch = setInterval(() => {
    if (feed.isStopped()) cutOff('signal');
    if (outFileSize() > run.outputLimit) cutOff('output');
    if (performance.now() - run.startedAt > feed.seconds * 1000) cutOff('time');
  }, WATCH_MS);
  if (usesFile(command, 'in')) stdin.destroy();
  else void writeInput(stdin, feed, run);

  try {
    [run.code, run.signal] = (await once(child, 'exit')) as [Run['code'], Run['signal']];
    await Promise.race([drained, sleep(DRAIN_MS, undefined, { ref: false })]);
  } finally {
    clearInterval(watch);
    killGroup();
    for (const stream of [stdin, stdout, ...child.stdio]) stream?.destroy();
  }
  if (outFileSize() > run.outputLimit) run.cutOff ??= 'output';
  else
    run.output =
      outFileSize() > 0 && statSync(outFile).isFile() ? await readFile(outFile) : Buffer.concat(written);
  return run;
}

/** `command` is for the shell. It filters stdin to stdout, unless it names `{in}` or `{out}`. */
export function runReceiver(command: string, feed: Feed): Promise<Run> {
  return attempt(message('runReceiver'), async () => {
    const folder = await mkdtemp(join(tmpdir(), 'dird-receiver-'));
    try {
      return await runIn(folder, command, feed);
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  });
}
