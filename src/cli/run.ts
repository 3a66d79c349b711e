import { DirdError, UsageError, messageOf } from '../base/errors.js';
import { ExitCode, say } from './terminal.js';

/** A call into a driver that never returns must not keep a finished command alive. */
const EXIT_GRACE_MS = 1500;

const finalTasks: (() => Promise<void>)[] = [];

/** Runs `task` when the command has ended, well or badly. */
export function afterCommand(task: () => Promise<void>): void {
  finalTasks.push(task);
}

/** Tells the user, and returns the exit code. */
export function reportFailure(program: string, error: unknown): number {
  const advice = 'This is a fault in dird. Please report it; DIRD_DEBUG=1 shows where it happened.';
  say(`${program}: ${error instanceof DirdError ? error.message : `${messageOf(error)}. ${advice}`}`);
  if (process.env.DIRD_DEBUG) console.error(error);
  return error instanceof UsageError ? ExitCode.usage : ExitCode.failed;
}

/** Runs a whole command: any failure becomes one line and an exit code, never a stack trace. */
export async function runProgram(program: string, main: () => Promise<void>): Promise<void> {
  process.on('uncaughtException', (error) => process.exit(reportFailure(program, error)));
  const fail = (error: unknown): void => void (process.exitCode = reportFailure(program, error));
  // Node would end with 0 if the work were left waiting for something that cannot come.
  const failUnfinished = (): void => fail(new Error('The work stopped before its end'));
  process.once('beforeExit', failUnfinished);
  await main().catch(fail);
  for (const task of finalTasks) await task().catch(fail);
  process.off('beforeExit', failUnfinished);
  setTimeout(() => process.exit(), EXIT_GRACE_MS).unref();
}
