import type { RemuxFlags } from './run.js';
import { listOfNumbers, withServices, withJsonSummary } from '../../options.js';
import type { DirdCommand } from '../../command.js';

export function addRemuxCommand(dird: DirdCommand): void {
  const remux = dird
    .command('remux')
    .description('turn clear MMT/TLV, as of 4K broadcasts, into a TS that players take; needs no card')
    .argument('<in>', 'a file or a URL; - is standard input')
    .argument('<out>', 'the output; - is standard output');
  withServices(remux)
    .option('--pcap', 'write the IP packets of TLV or ULE instead, for Wireshark')
    .option(
      '--pid <pid>',
      'with --pcap, read ULE on this PID; repeat it, or give a list',
      listOfNumbers(0x10, 0x1ffe),
    );
  withJsonSummary(remux)
    .addOverwriteOption()
    .example('Make a clear 4K recording playable.', 'dird remux in.mmts out.m2ts')
    .example('Keep one service, as a filter.', 'dird remux --service 1024 - - < in.mmts > out.m2ts')
    .example('Save the IP packets for Wireshark.', 'dird remux --pcap in.mmts out.pcap')
    .action(async (input: string, output: string, flags: RemuxFlags) =>
      (await import('./run.js')).remux(input, output, flags),
    );
}
