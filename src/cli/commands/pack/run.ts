import { readPackPlan } from '../../../../card-emulator/headend/pack-plan.js';
import { packFiles } from '../../../../card-emulator/headend/pack.js';
import { counted } from '../../../util/text.js';
import { say, stopSignal } from '../../terminal.js';

export async function pack(
  folder: string,
  paths: string[],
  flags: { plan?: string; licence?: string },
): Promise<void> {
  const plan = flags.plan === undefined ? {} : await readPackPlan(flags.plan);
  await packFiles(paths, folder, { plan, licence: flags.licence, signal: stopSignal() });
  const licence = flags.licence === undefined ? '' : ` --licence ${flags.licence}`;
  say(
    `Packed ${counted(paths.length, 'file')} for test cards. Try: dird play ${folder} OUT --card emulator${licence}`,
  );
}
