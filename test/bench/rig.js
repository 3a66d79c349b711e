import { existsSync } from 'node:fs';
import { start, until } from '../support/cli.js';
import { pcscStack } from '../support/pcscd.js';
import { writeBroadcast } from '../support/long-broadcast.js';

/** The test card behind a real pcscd where the machine has one, and else in process, where no peer can reach it. */
export async function openRig(path, peer, runs) {
  const skip = (condition, reason) => {
    if (condition) throw new Error(`--peer ${reason}`);
  };
  const stack = await pcscStack({ skip }).catch((error) => (peer ? Promise.reject(error) : undefined));
  let card;
  let inProcessCard = 'emulator';
  const rig = {
    path,
    peer,
    runs,
    stack,
    cardName: stack ? 'through pcscd' : 'in process',
    start: (program, args) =>
      stack ? stack.start(program, args) : start(program, args, { env: { DIRD_CARD: inProcessCard } }),
    async pullCard() {
      card?.child.kill('SIGKILL');
      if (!card) return;
      await until(async () => !(await stack.slots())?.[0].atr);
      // vpcd takes pcscd down with it if its card dies in the middle of a command.
      if (!(await stack.slots())) await stack.stopPcscd().then(() => stack.startPcscd());
    },
    async useCard(millisecondsForEachCommand) {
      inProcessCard = `emulator?slow=${millisecondsForEachCommand}`;
      await rig.pullCard();
      card = await stack?.insert(0, ['--fault', `slow=${millisecondsForEachCommand}`]);
    },
    /** Only through pcscd. */
    async useCardWithSlowEcms(ecmMs) {
      await rig.pullCard();
      card = await stack.plugWatchedCard(0, { ecmMs });
    },
    async broadcast(megabytes) {
      const file = path(`${megabytes}.ts`);
      if (!existsSync(file)) await writeBroadcast(file, megabytes * 1e6);
      return file;
    },
  };
  return rig;
}
