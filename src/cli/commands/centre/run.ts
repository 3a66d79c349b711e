import { once } from 'node:events';
import { serveCentre } from '../../../../card-emulator/centre/host-side.js';
import { TestCentre, type BilledPurchase } from '../../../../card-emulator/centre/test-centre.js';
import { buildEmm } from '../../../../card-emulator/headend/emms.js';
import { checkPlan, readPlan } from '../../../../card-emulator/headend/plan.js';
import { formatTime } from '../../../util/broadcast-time.js';
import { grouped } from '../../../messages/numbers.js';
import { counted } from '../../../util/text.js';
import { print, say, stopSignal } from '../../terminal.js';

export interface CentreFlags {
  listen: string;
  plan?: string;
  json?: boolean;
}

function purchaseLine({
  cardId,
  serial,
  broadcaster,
  programmeNumber,
  time,
  price,
  recording,
  prepaid,
}: BilledPurchase): string {
  const notes = [recording && ', with recording', prepaid && ', prepaid'].filter(Boolean).join('');
  return `Card ${cardId}, purchase ${serial}: programme ${programmeNumber} of broadcaster ${broadcaster}, ${grouped(price)} yen${notes}${time ? `, ${formatTime(time)}` : ''}`;
}

export async function centre(flags: CentreFlags): Promise<void> {
  const testCentre = new TestCentre();
  const emms = flags.plan === undefined ? [] : checkPlan(await readPlan(flags.plan)).emms;
  for (const emm of emms) testCentre.queueEmm(emm.to, buildEmm(emm));
  let shown = 0;
  const host = await serveCentre(testCentre, flags.listen, () => {
    const fresh = testCentre.purchases.slice(shown);
    shown += fresh.length;
    say(`A call brought ${counted(fresh.length, 'new purchase')}.`);
    print(...fresh.map((purchase) => (flags.json ? JSON.stringify(purchase) : purchaseLine(purchase))));
  });
  const stopped = once(stopSignal(), 'abort');
  const line = `tcp:${flags.listen.replace(/\d+\s*$/, String(host.port))}`;
  say(`The test centre is listening. Stop with Ctrl-C. Try: dird card call --card emulator --line ${line}`);
  await stopped;
  await host.close();
  const total = testCentre.purchases.reduce((sum, { price }) => sum + price, 0);
  say(`Collected ${counted(testCentre.purchases.length, 'purchase')}, ${grouped(total)} yen.`);
}
