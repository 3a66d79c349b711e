import type { CardFlags } from '../../card-option.js';
import type { DirdCommand } from '../../command.js';
import { withCard } from '../../options.js';

export function addDoctorCommand(dird: DirdCommand): void {
  const { texts } = dird;
  withCard(dird.command('doctor'))
    .description(texts.doctor)
    .example(texts.doctorExample, 'dird doctor')
    .action(async (flags: CardFlags) => (await import('./run.js')).doctor(flags));
}
