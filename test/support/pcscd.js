/** A real PC/SC stack without hardware: Debian's pcscd with vsmartcard's virtual reader or with libccid, in private namespaces. */
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { DIRD, run, start, until } from './cli.js';
import { ROOT, scratch } from './files.js';

const DRIVER = '/usr/lib/pcsc/drivers/serial/libifdvpcd.so';
const CCID_DRIVER = '/usr/lib/pcsc/drivers/serial/libccidtwin.so';
const NAMESPACES = ['--net', '--mount', ...(process.getuid?.() === 0 ? [] : ['--user', '--map-root-user'])];
const WATCHED_CARD = join(ROOT, 'test/support/watched-card.js');
const NEWS = /daemon ready|Card ATR|Card Removed/;

/** vitest.config.js runs the tests of PC/SC once with each. */
export const BINDING = process.env.DIRD_PCSC || 'koffi';
/** For a test among those that would do just the same with the second. */
export const IS_FIRST_BINDING = BINDING === 'koffi';

const logOf = (card) => card.bytes().toString().split('\n').slice(0, -1);

export function missingBinding(name) {
  try {
    createRequire(import.meta.url)(name);
    return [];
  } catch {
    return [`the ${name} binding`];
  }
}

/** Skips a test for what the machine lacks, except in CI, where that is a failure. */
export function requireSystem(context, programs, others = []) {
  const absent = programs.filter(
    (program) => spawnSync('sh', ['-c', `PATH=$PATH:/usr/sbin command -v ${program}`]).status !== 0,
  );
  const missing = [...absent, ...others].join(', ');
  if (missing && process.env.CI) throw new Error(`A system test needs ${missing}`);
  context.skip(missing !== '', `needs ${missing}`);
}

/** Starts pcscd where only loopback exists and no other pcscd can be reached. */
export async function pcscStack(context, programs = [], others = []) {
  const stack = await idleStack(context, programs, [
    ...(existsSync(DRIVER) ? [] : ['vsmartcard-vpcd']),
    ...others,
  ]);
  await stack.startPcscd();
  return stack;
}

/**
 * The same with libccid, whose reader is a program: `argsFor(path)` gives Node's arguments for one that serves at `path`.
 * That program is `reader`.
 */
export async function ccidStack(context, argsFor, programs = []) {
  const stack = await idleStack(context, programs, existsSync(CCID_DRIVER) ? [] : ['libccid']);
  const line = stack.path('twin');
  const reader = stack.start(process.execPath, await argsFor(line, stack));
  await Promise.race([
    until(() => reader.stderr().includes('The card is on')),
    reader.result.then(({ stderr }) => Promise.reject(new Error(stderr))),
  ]);
  const twin = `FRIENDLYNAME "Twin"\nDEVICENAME ${line}:GemPCTwin\nLIBPATH ${CCID_DRIVER}\n`;
  const startPcscd = () => stack.startPcscdWith(twin, 1);
  await startPcscd();
  return { ...stack, reader, startPcscd };
}

/** Behind libccid, the test card with a log of what it gets. `card.order` is described in watched-card.js. */
export async function watchedCcidStack(context, options = {}, programs = []) {
  const args = (line) => [WATCHED_CARD, line, JSON.stringify({ strict: true, ...options })];
  const stack = await ccidStack(context, args, programs);
  const log = () => logOf(stack.reader).filter((entry) => entry !== 'ok');
  async function order(what) {
    const taken = () => logOf(stack.reader).filter((entry) => entry === 'ok').length;
    const before = taken();
    stack.reader.child.stdin.write(`${JSON.stringify(what)}\n`);
    await until(() => taken() > before);
  }
  return { stack, card: { log, order } };
}

async function idleStack(context, programs, others) {
  requireSystem(
    context,
    ['pcscd', 'unshare', 'nsenter', 'ip', ...programs],
    [
      ...missingBinding(BINDING),
      ...others,
      ...(spawnSync('unshare', [...NAMESPACES, 'true']).status === 0 ? [] : ['private namespaces']),
    ],
  );
  const path = scratch();
  mkdirSync(path('readers'));
  const env = { PCSCLITE_CSOCK_NAME: '/run/pcscd/pcscd.comm', PATH: `${process.env.PATH}:/usr/sbin` };
  const setUp =
    'ip link set lo up && mount -t tmpfs tmpfs /run && mkdir /run/pcscd && echo ready && exec cat';
  const holder = start('unshare', [...NAMESPACES, 'sh', '-c', setUp], { env });
  await Promise.race([
    until(() => holder.bytes().length > 0),
    holder.result.then(({ stderr }) => Promise.reject(new Error(stderr))),
  ]);

  const enter = [
    '-t',
    String(holder.child.pid),
    '-n',
    '-m',
    ...(NAMESPACES.includes('--user') ? ['-U', '--preserve-credentials'] : []),
  ];
  const inside =
    (launch) =>
    (program, args, options = {}) =>
      launch('nsenter', [...enter, program, ...args], { ...options, env: { ...env, ...options.env } });
  let pcscd;
  /** Asks dird only when pcscd has logged news, or a second has passed: asking without a pause takes a core. */
  async function untilSlots(areRight) {
    for (let seen = pcscd.bytes().length; ;) {
      const lookAt = performance.now() + 1000;
      await until(() => NEWS.test(pcscd.bytes().subarray(seen)) || performance.now() > lookAt);
      seen = pcscd.bytes().length;
      if (areRight(await stack.slots())) return;
    }
  }
  const stack = {
    path,
    start: inside(start),
    run: inside(run),
    dird: (args, options) => stack.run(process.execPath, [DIRD, ...args], options),
    slots: async () => JSON.parse((await stack.dird(['readers', '--json'])).stdout || 'null'),
    untilSlots,
    startPcscd: ({ withReader = true } = {}) =>
      withReader
        ? stack.startPcscdWith(
            `FRIENDLYNAME "Virtual PCD"\nDEVICENAME /dev/null:0x8C7B\nLIBPATH ${DRIVER}\nCHANNELID 0x8C7B\n`,
            2,
          )
        : stack.startPcscdWith('', 0),
    async startPcscdWith(configuration, slotCount) {
      writeFileSync(path('readers/reader'), configuration);
      pcscd = stack.start('pcscd', ['--foreground', '--info', '--config', path('readers')]);
      await untilSlots((slots) => slots?.length === slotCount);
    },
    signalPcscd: (signal) => pcscd.child.kill(signal),
    async stopPcscd() {
      pcscd.child.kill('SIGKILL');
      await pcscd.result;
      await stack.run('sh', ['-c', 'rm -f /run/pcscd/*']);
    },
    /** Starts a program that is a card, and waits until slot 0 or 1 shows it. */
    async plug(args, slot = 0) {
      const card = stack.start(process.execPath, args);
      await untilSlots((slots) => slots?.[slot].atr);
      return card;
    },
    plugForeignCard: () => stack.plug([join(ROOT, 'test/support/foreign-card.js')]),
    /** The test card with a log of what it gets, which the result gives. See watched-card.js. */
    async plugWatchedCard(slot = 0, options = {}) {
      const card = await stack.plug([WATCHED_CARD, slot, JSON.stringify(options)], slot);
      return { ...card, log: () => logOf(card) };
    },
    /** Another PC/SC program, in Perl, with `$card` connected to the first slot. Resolves once it prints. */
    async otherProgram(code, mode = 'SHARED') {
      const connect = `$| = 1; $pcsc = Chipcard::PCSC->new; $card = Chipcard::PCSC::Card->new($pcsc, ($pcsc->ListReaders)[0], $Chipcard::PCSC::SCARD_SHARE_${mode}) or die;`;
      const other = stack.start('perl', ['-MChipcard::PCSC', '-e', connect + code]);
      await Promise.race([
        until(() => other.bytes().length > 0),
        other.result.then(({ stderr }) => Promise.reject(new Error(stderr))),
      ]);
      return other;
    },
    insert: (slot = 0, args = []) =>
      stack.plug([DIRD, 'emulator', 'serve', '--vpcd', `127.0.0.1:${35963 + slot}`, ...args], slot),
  };
  return stack;
}
