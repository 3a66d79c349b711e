/** Shows the exchange with the card for --trace, and writes it as a script for --record. */
import { UsageError } from '../util/errors.js';
import { Output } from '../io/output.js';
import { descriptorOf, statIfThere } from '../io/paths.js';
import type { Exchange } from '../card/channel.js';
import { describeExchange } from '../card/describe.js';
import { Recorder } from '../conformance/recorder.js';
import { afterCommand } from './run.js';
import { say, warn } from './terminal.js';
import { message } from '../messages/message.js';

export function tracer(showKeys: boolean): (exchange: Exchange) => void {
  return ({ command, response, milliseconds }) => {
    say(...describeExchange(command, response, showKeys), `    (${milliseconds.toFixed(1)} ms)`);
  };
}

/** The script is written when the command ends, well or badly. */
export async function recorderTo(path: string, showKeys: boolean): Promise<(exchange: Exchange) => void> {
  // A recording is a script, which its owner may have edited since.
  if (descriptorOf([path, 1]) === undefined && statIfThere(path)?.isFile())
    throw new UsageError(message('recordingExists', { path }));
  const output = await Output.open(path);
  const recorder = new Recorder(showKeys);
  afterCommand(async () => {
    try {
      if (recorder.leftOut > 0) warn(message('recordingFull', { count: recorder.leftOut }));
      if (recorder.steps === 0) return;
      await output.write([Buffer.from(recorder.text)]);
      await output.finish();
    } finally {
      await output.close();
    }
  });
  return (exchange) => recorder.record(exchange);
}
