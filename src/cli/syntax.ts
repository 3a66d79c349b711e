/** The commands of `dird`. Each command's code is loaded only when it runs, which keeps start-up short. */
import { Argument, Command, InvalidArgumentError, Option } from 'commander';
import { parseTime } from '../util/broadcast-time.js';
import type { NewCardOptions } from '../../card-emulator/card/new-card.js';
import type { RmpIdentity } from '../../card-emulator/rmp-receiver.js';
import type { CardFlags } from './card-option.js';
import type { AlertFlags } from './commands/alert/run.js';
import type { Shell } from './commands/completion/run.js';
import type { CentreFlags } from './commands/centre/run.js';
import type { ConformFlags } from './commands/conform/run.js';
import type { DemoSystem } from './commands/demo/stages.js';
import type { ServeFlags } from './commands/emulator/serve.js';
import type { GuideFlags } from './commands/guide/run.js';
import type { RegionName } from '../tables/region.js';
import type { PlayFlags } from './commands/play/run.js';
import type { WatchFlags } from './commands/watch/run.js';
import { addDescrambleCommand } from './commands/descramble/syntax.js';
import { addExamples } from './examples.js';
import { wholeNumber, withCard } from './options.js';
import { addRemuxCommand } from './commands/remux/syntax.js';
import { addSatelliteCommands } from './commands/satellite/syntax.js';
import { print, say } from './terminal.js';
import { version } from './version.js';

type JsonFlag = { json?: boolean };

const portOption = new Option('--port <n>', "the page's port on 127.0.0.1; 0 is any free one")
  .argParser(wholeNumber(0, 0xffff))
  .default(8025);

const regionOption = new Option(
  '--region <region>',
  'whose text and time zone the tables have; brazil is ISDB-Tb (default: told from the stream)',
).choices(['japan', 'brazil']);

const nowOption = new Option(
  '--now <time>',
  "the time that licences go by (default: this computer's)",
).argParser((typed) => {
  const time = parseTime(typed);
  if (!time) throw new InvalidArgumentError('Give a time such as "2026-04-01 21:00", from 2000 to 2178.');
  return time;
});

export const dird = new Command('dird')
  .description(
    'A receiver for ARIB STD-B25. Real broadcasts open only through your own card; the emulator opens test streams only.',
  )
  .version(version())
  .exitOverride()
  .configureOutput({
    writeOut: (text) => print(...text.trimEnd().split('\n')),
    writeErr: (text) => say(...text.trimEnd().split('\n')),
  });

dird
  .command('demo')
  .description('scramble a clip, open it with the test card, and prove it exact')
  .argument('[dir]', 'where to leave the files', 'dird-demo')
  .addOption(
    new Option('--system <system>', 'which part of the standard to show')
      .choices(['multi2', 'aes', 'camellia', 'mmt', 'rmp', 'playback', 'file'])
      .default('multi2')
      .conflicts('watch'),
  )
  .option('--watch', 'serve the page instead, with four services, a message and a test centre')
  .addOption(portOption)
  .action(async (folder: string, flags: { system: DemoSystem; watch?: boolean; port: number }) =>
    flags.watch
      ? (await import('./commands/demo/watch.js')).demoWatch(flags.port)
      : (await import('./commands/demo/run.js')).demo(folder, flags.system),
  );

withCard(dird.command('watch'))
  .description('play a stream, and serve a page to watch, buy and read messages on')
  .argument('<in>', 'a file, which plays at broadcast pace, or a URL; - is standard input')
  .addOption(portOption)
  .option('--line <line>', 'modem:PATH or tcp:HOST:PORT, for the calls that the card asks for')
  .option('--state <file>', "settings, purchases and mail (default: in the user's state folder)")
  .option('--recording', 'a pipe carries a recording: pace it, and ignore its EMMs and mail')
  .option('--no-recording', 'a file is a test broadcast: take its EMMs and mail')
  .action(async (input: string, flags: WatchFlags) =>
    (await import('./commands/watch/run.js')).watch(input, flags),
  );

addDescrambleCommand(dird);

dird
  .command('check')
  .description('say whether recordings are sound; needs no card')
  .argument('<in...>', 'files, folders or URLs; - is standard input')
  .option('--json', 'write JSON')
  .action(async (inputs: string[], flags: JsonFlag) =>
    (await import('./commands/check/run.js')).check(inputs, flags),
  );

addRemuxCommand(dird);
addSatelliteCommands(dird);

withCard(dird.command('store'))
  .description('store a stream still scrambled, to play it later')
  .argument('<in>', 'a file or a URL; - is standard input')
  .argument('<dir>', 'a new folder')
  .addOption(nowOption)
  .action(async (input: string, folder: string, flags: CardFlags & { now?: Date }) =>
    (await import('./commands/store/run.js')).store(input, folder, flags),
  );

withCard(dird.command('play'))
  .description('open stored content')
  .argument('<dir>', 'a folder that "store" or "pack" has made')
  .argument('[out]', 'a file for a stream, or a folder for files (default: standard output)')
  .addOption(new Option('--list', 'show what it holds and costs, and play nothing').conflicts('buy'))
  .option('--json', 'with --list, write JSON')
  .option('--buy', 'buy what is for sale, which can spend money on a real card')
  .option(
    '--item <id>',
    'with --buy, what to buy: an ID that --list shows, or all; may be repeated',
    (typed: string, earlier: string[] | undefined) => [...(earlier ?? []), ...typed.split(',')],
  )
  .option('--service <id>', 'of a stream, play only this service', wholeNumber(1, 0xffff))
  .option('--file <name>', 'of file content, play only this file')
  .option('--licence <file>', "a download's licence")
  .addOption(nowOption)
  .action(async (folder: string, output: string | undefined, flags: PlayFlags) =>
    (await import('./commands/play/run.js')).play(folder, output, flags),
  );

dird
  .command('inspect')
  .description('show services, programmes, CA and errors; needs no card')
  .argument('<in>', 'a file or a URL; - is standard input')
  .option('--json', 'write JSON')
  .addOption(regionOption)
  .action(async (input: string, flags: JsonFlag & { region?: RegionName }) =>
    (await import('./commands/inspect/run.js')).inspect(input, flags),
  );

dird
  .command('guide')
  .description('give the programme guide; needs no card')
  .argument('<in...>', 'files, folders or URLs; - is standard input')
  .option('--json', "write JSON, with the field names of Mirakurun's programmes")
  .addOption(new Option('--xmltv', 'write XMLTV').conflicts('json'))
  .addOption(
    new Option('--timeout <seconds>', 'how long to wait for the whole schedule on live input')
      .argParser(wholeNumber(1, 86_400))
      .default(600),
  )
  .addOption(regionOption)
  .action(async (inputs: string[], flags: GuideFlags) =>
    (await import('./commands/guide/run.js')).guide(inputs, flags),
  );

dird
  .command('alert')
  .description('decode earthquake warning frames')
  .argument('<file>', 'frames as lines of digits, packed, or a byte for each bit; - is standard input')
  .option('--changes', 'tell only what is new (default on live input, except with --json)')
  .addOption(
    new Option('--every-frame', 'tell repeated frames too (default for a file)').conflicts('changes'),
  )
  .option('--json', 'write JSON')
  .addOption(new Option('--json-lines', 'write a line of JSON for each frame that is told').conflicts('json'))
  .action(async (path: string, flags: AlertFlags) =>
    (await import('./commands/alert/run.js')).alert(path, flags),
  );

withCard(dird.command('doctor'))
  .description('find out why the card does not work')
  .action(async (flags: CardFlags) => (await import('./commands/doctor/run.js')).doctor(flags));

dird
  .command('readers')
  .description('list the PC/SC readers and their cards')
  .option('--json', 'write JSON')
  .action(async (flags: JsonFlag) => (await import('./commands/readers/run.js')).readers(flags));

const card = dird.command('card').description('talk to the card');

withCard(card.command('info'))
  .description("show the card's IDs, ATR and power-on windows")
  .option('--json', 'write JSON')
  .action(async (flags: CardFlags & JsonFlag) => (await import('./commands/card/info.js')).cardInfo(flags));

withCard(card.command('send'))
  .description('send APDUs as they are, and decode the answers')
  .argument('<hex...>', 'one APDU for each argument, such as "90 30 00 00 00"')
  .action(async (apdus: string[], flags: CardFlags) =>
    (await import('./commands/card/send.js')).cardSend(apdus, flags),
  );

withCard(card.command('call'))
  .description('make the call to the centre that the card asks for')
  .requiredOption('--line <line>', 'modem:PATH, or tcp:HOST:PORT on loopback')
  .action(async (flags: CardFlags & { line: string }) =>
    (await import('./commands/card/call.js')).cardCall(flags),
  );

dird
  .command('centre')
  .description('take calls from test cards until stopped, and show what they bought')
  .option('--listen <host:port>', 'where to listen, on loopback', '127.0.0.1:35965')
  .option('--plan <file>', 'a head-end plan, whose EMMs go to the cards that call')
  .option('--json', 'write each purchase as a line of JSON')
  .action(async (flags: CentreFlags) => (await import('./commands/centre/run.js')).centre(flags));

const emulator = dird.command('emulator').description('make a test card, or plug it in');

emulator
  .command('new')
  .description('make a test card file')
  .argument('<file>', 'the file to make; it must not exist')
  .option('--id <hex>', 'the card ID, 12 hex digits')
  .option('--blank', 'without work key or contract, so that it needs an EMM first')
  .option(
    '--household <n>',
    'share stored content with the cards of this household',
    wholeNumber(1, 0xffffffff),
  )
  .addOption(new Option('--kind <kind>', 'the kind of card').choices(['standard', 'prepaid', 'acas']))
  .action(async (path: string, flags: NewCardOptions) =>
    (await import('./commands/emulator/new.js')).emulatorNew(path, flags),
  );

emulator
  .command('serve')
  .description('plug a test card into a virtual reader until stopped')
  .argument('[file]', 'a card file (default: a new card in memory)')
  .addOption(new Option('--vpcd <host:port>', 'dial vpcd, on loopback').conflicts('vpcdListen'))
  .option('--vpcd-listen <host:port>', 'wait for vpcd to dial, on loopback')
  .addOption(
    new Option(
      '--serial <path>',
      'speak T=1 on a serial port; add ?echo=on or ?clock=HZ as needed',
    ).conflicts(['vpcd', 'vpcdListen']),
  )
  .addOption(
    new Option(
      '--ccid <path>',
      'play a reader that libccid drives; a new path becomes a link to a pseudo-terminal',
    ).conflicts(['vpcd', 'vpcdListen', 'serial']),
  )
  .option('--fault <list>', 'misbehave, such as slow=500,mute=0.1,seed=7')
  .action(async (path: string | undefined, flags: ServeFlags) =>
    (await import('./commands/emulator/serve.js')).emulatorServe(path, flags),
  );

dird
  .command('headend')
  .description('scramble a clear stream for test cards')
  .argument('<in>', 'a clear stream, as a file or a URL; - is standard input')
  .argument('<out>', 'the scrambled stream; - is standard output')
  .option('--plan <file>', 'services, tiers, pay-per-view, EMMs and messages, in YAML')
  .action(async (input: string, output: string, flags: { plan?: string }) =>
    (await import('./commands/headend/run.js')).headend(input, output, flags),
  );

dird
  .command('pack')
  .description('encipher files for test cards, as stored content')
  .argument('<dir>', 'a new folder')
  .argument('<file...>', 'the files')
  .option('--plan <file>', 'form, billing units and prices, in YAML')
  .option('--licence <file>', "where to write a download's licence")
  .action(async (folder: string, paths: string[], flags: { plan?: string; licence?: string }) =>
    (await import('./commands/pack/run.js')).pack(folder, paths, flags),
  );

const rmp = dird.command('rmp').description('make a card-less test receiver, or look into one');

rmp
  .command('new')
  .description('make an RMP receiver file')
  .argument('<file>', 'the file to make; it must not exist')
  .option('--model <n>', 'the number in its model ID (default: 1)', wholeNumber(0, 0xffffffff))
  .option('--maker <n>', 'the number in its maker ID (default: 1)', wholeNumber(0, 0xffffffff))
  .option('--individual-id <hex>', 'its ID for messages, 16 hex digits (default: random)')
  .action(async (path: string, flags: RmpIdentity) =>
    (await import('./commands/rmp/run.js')).rmpNew(path, flags),
  );

rmp
  .command('info')
  .description("show a receiver's IDs, stations and messages")
  .argument('<file>', 'a receiver file')
  .option('--json', 'write JSON')
  .action(async (path: string, flags: JsonFlag) =>
    (await import('./commands/rmp/run.js')).rmpInfo(path, flags),
  );

withCard(dird.command('conform'))
  .description('run conformance scripts against a card or a receiver')
  .argument('[script...]', 'YAML scripts, scriptor files or folders (default: the shipped suite)')
  .option('--allow-changes', 'also run scripts that may change the card, which can spend money on a real one')
  .option(
    '--profile <file>',
    'the ECMs, EMMs and keys that the card opens, in YAML or as --record wrote them',
  )
  .option('--example-profile', "write the test card's profile")
  .addOption(
    new Option(
      '--receiver <command>',
      'judge a receiver: a shell command that filters standard input, or names {in} and {out}',
    ).conflicts(['card', 'trace', 'record', 'allowChanges', 'profile', 'exampleProfile']),
  )
  .addOption(
    new Option('--vpcd <host:port>', 'with --receiver, dial vpcd, on loopback').conflicts('vpcdListen'),
  )
  .option('--vpcd-listen <host:port>', 'with --receiver, wait for vpcd to dial, on loopback')
  .option('--filter <text>', 'only scripts with this in their name, clause or file')
  .option('--list', 'list the scripts and run none')
  .option('--schema', 'write the JSON Schema of scripts')
  .option('--json', 'write the result as JSON')
  .option('--report <file>', 'write the JSON to a file')
  .option('--junit <file>', 'write JUnit XML')
  .option('--html <file>', 'write a page with a table of clauses')
  .action(async (paths: string[], flags: ConformFlags) =>
    flags.receiver === undefined
      ? (await import('./commands/conform/run.js')).conform(paths, flags)
      : (await import('./commands/conform/receiver.js')).conformReceiver(paths, flags),
  );

dird
  .command('completion')
  .description('write a script that completes commands and options in a shell')
  .addArgument(new Argument('<shell>', 'the shell').choices(['bash', 'zsh', 'fish']))
  .action(async (shell: Shell) => (await import('./commands/completion/run.js')).completion(dird, shell));

addExamples(dird);
