import { existsSync } from 'node:fs';
import { start, startDird, until } from './cli.js';
import { scratch } from './files.js';
import { requireSystem } from './pcscd.js';

/** A fast card clock shortens BWT, and so the wait for each lost block. */
const CLOCK = 'clock=14318180';

/** The emulator on one end of a pair of pseudo-terminals. `card` is the --card for the other end. */
export async function serialCard(context, { echo = 'on', args = [] } = {}) {
  requireSystem(context, ['socat']);
  const path = scratch();
  start(
    'socat',
    ['card', 'reader'].map((name) => `pty,raw,echo=0,link=${path(name)}`),
  );
  await until(() => existsSync(path('card')) && existsSync(path('reader')));
  const emulator = startDird([
    'emulator',
    'serve',
    '--serial',
    `${path('card')}?echo=${echo}&${CLOCK}`,
    ...args,
  ]);
  await until(() => emulator.stderr().includes('The card is on'));
  return { path, card: `serial:${path('reader')}?reset=none&echo=${echo}&${CLOCK}` };
}
