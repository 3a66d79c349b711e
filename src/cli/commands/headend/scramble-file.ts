import { Headend, type HeadendReport } from '../../../../card-emulator/headend/headend.js';
import { checkPlan, type Plan } from '../../../../card-emulator/headend/plan.js';
import { openStreamOutput, runJob, type ConversionOptions, type Job } from '../../../io/job.js';
import type { Output } from '../../../io/output.js';

function scrambling(headend: Headend, output: Output): Job<HeadendReport> {
  let bytesRead = 0;
  return {
    bytesRead: () => bytesRead,
    async readAll(input) {
      for await (const chunk of input.chunks()) {
        await output.write([headend.push(chunk)]);
        bytesRead += chunk.length;
      }
    },
    async end() {
      await output.write([headend.end()]);
      return headend.report();
    },
  };
}

/** The output appears only when it is whole, also where the input is live. */
export async function scrambleFile(
  inputPath: string,
  outputPath: string,
  plan: Plan,
  options: ConversionOptions = {},
): Promise<HeadendReport> {
  const headend = new Headend(checkPlan(plan));
  return runJob(
    inputPath,
    (input) => openStreamOutput(outputPath, input, options, { inPlace: false }),
    (_input, output) => scrambling(headend, output),
    options,
  );
}
