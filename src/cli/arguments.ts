import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { UsageError, orUndefined } from '../util/errors.js';
import { message } from '../messages/message.js';

/** What Node puts in an argument for bytes that are not UTF-8. */
const REPLACEMENT = '\uFFFD';

/** A title from a damaged programme guide may hold the replacement character itself. */
function wasTypedAsUtf8(): boolean {
  if (process.platform === 'win32') return true;
  return orUndefined(() => isUtf8(readFileSync('/proc/self/cmdline'))) ?? false;
}

/** Names in Shift_JIS or EUC-JP reach us mangled, and two of them as one. */
export function refuseMangledArguments(args: readonly string[]): void {
  const mangled = args.find((argument) => argument.includes(REPLACEMENT));
  if (mangled !== undefined && !wasTypedAsUtf8())
    throw new UsageError(message('argumentNotUtf8', { argument: mangled }));
}
