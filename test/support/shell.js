import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { digest } from './bytes.js';
import { DIRD, DIRD_B25, run, start } from './cli.js';
import { scratch } from './files.js';

const COMMANDS = 'dird() { "$NODE" "$DIRD" "$@"; }; b25() { "$NODE" "$B25" "$@"; }; ';

export const digestsOf = (files) =>
  Object.fromEntries(Object.entries(files).map(([name, content]) => [name, digest(content)]));

/** A folder with these files, and a shell in it that knows `dird` and `b25` and has the test card. */
export function shellIn(files) {
  const path = scratch();
  for (const [name, content] of Object.entries(files)) writeFileSync(path(name), content);
  const options = {
    cwd: path(),
    env: { DIRD_CARD: 'emulator', NODE: process.execPath, DIRD, B25: DIRD_B25 },
  };
  const read = (name) => readFileSync(path(name));
  const names = () => readdirSync(path()).sort();
  return {
    path,
    read,
    names,
    digests: () => digestsOf(Object.fromEntries(names().map((name) => [name, read(name)]))),
    sh: (line) => run('sh', ['-c', COMMANDS + line], options),
    start: (line) => start('sh', ['-c', COMMANDS + line], options),
  };
}
