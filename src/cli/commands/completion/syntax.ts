import { Argument } from 'commander';
import type { Shell } from './run.js';
import type { DirdCommand } from '../../command.js';

/** A script is the same in every locale, so it is written from the tree that `englishTree` makes. */
export function addCompletionCommand(dird: DirdCommand, englishTree: () => DirdCommand): void {
  const { texts } = dird;
  dird
    .command('completion')
    .description(texts.completion)
    .addArgument(new Argument('<shell>', texts.completionShellArgument).choices(['bash', 'zsh', 'fish']))
    .example(texts.completionBashExample, 'eval "$(dird completion bash)"')
    .example(texts.completionZshExample, 'eval "$(dird completion zsh)"')
    .example(texts.completionFishExample, 'dird completion fish > ~/.config/fish/completions/dird.fish')
    .action(async (shell: Shell) => (await import('./run.js')).completion(englishTree(), shell));
}
