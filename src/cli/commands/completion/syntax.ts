import { Argument } from 'commander';
import type { Shell } from './run.js';
import type { DirdCommand } from '../../command.js';

export function addCompletionCommand(dird: DirdCommand): void {
  dird
    .command('completion')
    .description('write a script that completes commands and options in a shell')
    .addArgument(new Argument('<shell>', 'the shell').choices(['bash', 'zsh', 'fish']))
    .example('For bash, put this in ~/.bashrc.', 'eval "$(dird completion bash)"')
    .example('For zsh, put this in ~/.zshrc, after compinit.', 'eval "$(dird completion zsh)"')
    .example('For fish, run this once.', 'dird completion fish > ~/.config/fish/completions/dird.fish')
    .action(async (shell: Shell) => (await import('./run.js')).completion(dird, shell));
}
