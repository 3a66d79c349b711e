import { Command } from 'commander';
import { overwriteByDefault } from '../io/output.js';
import type { HelpTexts } from '../messages/en/help.js';

/** A command with what its help, and the command reference, show after the options. */
export class DirdCommand extends Command {
  declare readonly commands: readonly DirdCommand[];
  /** Each example is a comment that gives its purpose, and then its command line. */
  readonly exampleLines: string[] = [];
  exitCodesLine: string | undefined;

  /** `texts` is the help in one language, which the subcommands share. */
  constructor(
    name: string | undefined,
    readonly texts: HelpTexts,
  ) {
    super(name);
    this.addHelpText('after', () =>
      [
        '',
        this.texts.examplesHeading,
        ...this.exampleLines.map((line) => `  ${line}`),
        ...(this.exitCodesLine ? ['', this.exitCodesLine] : []),
      ].join('\n'),
    );
  }

  override createCommand(name?: string): DirdCommand {
    return new DirdCommand(name, this.texts);
  }

  example(purpose: string, commandLine: string): this {
    this.exampleLines.push(`# ${purpose}`, commandLine);
    return this;
  }

  exitCodes(line: string): this {
    this.exitCodesLine = line;
    return this;
  }

  /** For a command that keeps a file which is in its way. One that makes a new card or folder refuses such a file. */
  addOverwriteOption(): this {
    return this.option('--overwrite', this.texts.overwriteOption).on('option:overwrite', overwriteByDefault);
  }
}

/** The words that name a command, such as "dird card info". */
export function pathOf(command: Command): string {
  return command.parent ? `${pathOf(command.parent)} ${command.name()}` : command.name();
}

/** The command and all below it. */
export function commandsIn(command: DirdCommand): DirdCommand[] {
  return [command, ...command.commands.flatMap(commandsIn)];
}
