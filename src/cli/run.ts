/** The start and the end of every run of dird and dird-b25. */
import { DirdError, UsageError, detailOf, messageOf } from '../util/errors.js';
import { isReadingDevice } from '../io/input.js';
import { tellOfBackups } from '../io/output.js';
import { message } from '../messages/message.js';
import { refuseMangledArguments } from './arguments.js';
import { closeLostTerminal } from './hang-up.js';
import { ExitCode, say, setProgramName, warn, watchStandardOutput } from './terminal.js';

/** A finished command exits after this long, even if a call into a driver never returns. */
const EXIT_GRACE_MS = 1500;
/** A read that is still out this long after the command has ended is blocked. */
const BLOCKED_CALL_MS = 300;

const finalTasks: (() => Promise<void>)[] = [];

/** Runs `task` when the command has ended, well or badly. */
export function afterCommand(task: () => Promise<void>): void {
  finalTasks.push(task);
}

/** Tells the user, and returns the exit code. */
export function reportFailure(program: string, error: unknown): number {
  const text =
    error instanceof DirdError ? detailOf(error) : message('internalFault', { cause: messageOf(error) });
  say(message('labelled', { label: program, text }));
  if (process.env.DIRD_DEBUG) console.error(error);
  return error instanceof UsageError ? ExitCode.usage : ExitCode.failed;
}

/** Even `process.exit` waits for a thread that is blocked in a device's driver. Only a signal does not. */
function endIfBlocked(): void {
  if (isReadingDevice()) process.removeAllListeners('SIGTERM').kill(process.pid, 'SIGTERM');
}

/** Runs a whole command: any failure becomes one line and an exit code, never a stack trace. */
export async function runProgram(program: string, main: () => Promise<void>): Promise<void> {
  setProgramName(program);
  process.on('uncaughtException', (error) => process.exit(reportFailure(program, error)));
  process.on('exit', closeLostTerminal);
  const fail = (error: unknown): void => void (process.exitCode = reportFailure(program, error));
  // Node would end with 0 if the work were left waiting for something that cannot come.
  const failUnfinished = (): void => fail(new Error('The work stopped before its end'));
  process.once('beforeExit', failUnfinished);
  tellOfBackups(warn);
  watchStandardOutput((error) => {
    fail(error);
    // The command goes on, and may set an exit code of its own.
    afterCommand(() => Promise.resolve(void (process.exitCode = ExitCode.failed)));
  });
  try {
    refuseMangledArguments(process.argv.slice(2));
    await main();
  } catch (error) {
    fail(error);
  }
  for (const task of finalTasks) await task().catch(fail);
  process.off('beforeExit', failUnfinished);
  setTimeout(endIfBlocked, BLOCKED_CALL_MS).unref();
  setTimeout(() => process.exit(), EXIT_GRACE_MS).unref();
}
