import { Headend, type HeadendReport } from '../../../../card-emulator/headend/headend.js';
import { checkPlan, type Plan } from '../../../../card-emulator/headend/plan.js';
import { DirdError } from '../../../util/errors.js';
import { Input, cutButKept } from '../../../io/input.js';
import { Output } from '../../../io/output.js';
import { Progress } from '../../progress.js';

export async function scrambleFile(
  inputPath: string,
  outputPath: string,
  plan: Plan,
  signal?: AbortSignal,
): Promise<HeadendReport> {
  const converter = new Headend(checkPlan(plan));
  const input = await Input.open(inputPath, signal);
  if (signal?.aborted) input.stop();
  signal?.addEventListener('abort', () => input.stop());
  let output: Output | undefined;
  try {
    output = await Output.openForStream(outputPath, inputPath, { isLive: input.isLive, signal });
    let bytesRead = 0;
    const progress = signal && new Progress([input]);
    progress?.begin(inputPath);
    for await (const chunk of input.chunks()) {
      await output.write([converter.push(chunk)]);
      bytesRead += chunk.length;
      progress?.update(bytesRead);
    }
    if (signal?.aborted && !input.isLive)
      throw new DirdError('Stopped before the end; the output was not kept.');
    await output.write([converter.end()]);
    await output.finish();
    const cut = input.takeCut();
    if (cut) throw cutButKept(cut, output.name);
    return converter.report();
  } finally {
    await Promise.all([input.close(), output?.close()]);
  }
}
