import type { RemuxFlags } from './run.js';
import { listOfNumbers, withServices, withJsonSummary } from '../../options.js';
import type { DirdCommand } from '../../command.js';

export function addRemuxCommand(dird: DirdCommand): void {
  const { texts } = dird;
  const remux = dird
    .command('remux')
    .description(texts.remux)
    .argument('<in>', texts.inputArgument)
    .argument('<out>', texts.outputArgument);
  withServices(remux)
    .option('--pcap', texts.remuxPcap)
    .option('--pid <pid>', texts.remuxPid, listOfNumbers(0x10, 0x1ffe));
  withJsonSummary(remux)
    .addOverwriteOption()
    .example(texts.remuxExample, 'dird remux in.mmts out.m2ts')
    .example(texts.remuxServiceExample, 'dird remux --service 1024 - - < in.mmts > out.m2ts')
    .example(texts.remuxPcapExample, 'dird remux --pcap in.mmts out.pcap')
    .action(async (input: string, output: string, flags: RemuxFlags) =>
      (await import('./run.js')).remux(input, output, flags),
    );
}
