import type { Exchange } from '../card/channel.js';
import { describeCommand, describeResponse } from '../card/describe.js';
import { TEXT_FILE_LIMIT } from '../config/text-file.js';

/** Writes exchanges down as a script that expects the same answers. Masked keys become wildcards. */
export class Recorder {
  text = 'name: A recorded exchange\ncard: any\nsteps:\n';
  steps = 0;
  /** Exchanges that did not fit within the size limit of a script. */
  leftOut = 0;

  constructor(private readonly showKeys: boolean) {}

  record({ command, response }: Exchange): void {
    const [hex, title] = describeCommand(command)[0].slice(2).split('  ');
    const answer =
      response instanceof Error
        ? 'noAnswer: true'
        : `bytes: '${describeResponse(command, response, this.showKeys)[0].slice(2).replaceAll('*', '?')}'`;
    const step = `  - send: ${hex} # ${title.slice(1, -1)}\n    expect:\n      ${answer}\n`;
    if (this.leftOut > 0 || this.text.length + step.length > TEXT_FILE_LIMIT) {
      this.leftOut++;
      return;
    }
    this.text += step;
    this.steps++;
  }
}
