/** A decoder as Mirakurun runs it: no arguments, no shell, no regard for back-pressure, and SIGKILL at the end. */
import { chunked } from './bytes.js';
import { DIRD_B25, until } from './cli.js';
import { scramble } from './clip.js';

const CHUNK = 188 * 20;

export function decoder(stack, command = [DIRD_B25]) {
  const started = stack.start(process.execPath, command);
  let written = 0;
  let loops = 0;
  return {
    ...started,
    /** A new test card has a call due, which the first poll finds. That depends on how long a test takes. */
    stderr: () => started.stderr().replace(/^.*The card asks to call the centre.*\n/m, ''),
    /** Sends the clip under new keys, and gives what came out for it. */
    async play(plan = {}) {
      const stream = await scramble({ seed: `loop ${loops++}`, ...plan });
      for (const chunk of chunked(stream, [CHUNK])) started.child.stdin.write(chunk);
      written += stream.length;
      await until(() => started.bytes().length >= written);
      return started.bytes().subarray(-stream.length);
    },
  };
}
