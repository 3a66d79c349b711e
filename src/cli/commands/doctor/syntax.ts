import type { CardFlags } from '../../card-option.js';
import type { DirdCommand } from '../../command.js';
import { withCard } from '../../options.js';

export function addDoctorCommand(dird: DirdCommand): void {
  withCard(dird.command('doctor'))
    .description('find out why the card does not work')
    .example('Test each step from the reader to the card.', 'dird doctor')
    .action(async (flags: CardFlags) => (await import('./run.js')).doctor(flags));
}
