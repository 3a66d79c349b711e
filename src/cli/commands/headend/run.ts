import { readPlan } from '../../../../card-emulator/headend/plan.js';
import { grouped } from '../../../messages/numbers.js';
import { message } from '../../../messages/message.js';
import { commandOptions } from '../../job.js';
import { refuseOverlaps } from '../../overlaps.js';
import { scrambleFile } from './scramble-file.js';
import { pidName } from '../../summary.js';
import { say } from '../../terminal.js';

export async function headend(input: string, output: string, flags: { plan?: string }): Promise<void> {
  refuseOverlaps({ plan: flags.plan }, { output });
  const plan = flags.plan === undefined ? {} : await readPlan(flags.plan);
  const {
    packets,
    scrambled,
    seconds,
    services,
    ecmPids,
    leftOutPids = [],
  } = await scrambleFile(input, output, plan, commandOptions());
  say(
    `${String(message('packetCount', { count: packets }))}, ${seconds.toFixed(1)} s: ${grouped(scrambled)} scrambled for test cards.`,
    `Services: ${services.join(', ')}. ECM PIDs: ${ecmPids.map(pidName).join(', ') || 'none'}.`,
  );
  if (leftOutPids.length > 0)
    say(
      `Only HEVC and its AAC are carried. These PIDs were left out: ${leftOutPids.map(pidName).join(', ')}.`,
    );
}
