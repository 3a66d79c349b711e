/** What each command's help, and the command reference, show after the options. */
import type { Command } from 'commander';

export type Example = readonly [purpose: string, commandLine: string];

export const EXAMPLES: Record<string, readonly Example[] | undefined> = {
  dird: [
    ['See it work, with no card.', 'dird demo'],
    ['Descramble a recording.', 'dird descramble in.m2ts out.m2ts'],
    ['Read about one command.', 'dird help card info'],
  ],
  'dird demo': [
    ['See it work, with no card.', 'dird demo'],
    ['Try the page on a test broadcast.', 'dird demo --watch'],
  ],
  'dird watch': [['Play a recording, and serve its page.', 'dird watch in.m2ts']],
  'dird descramble': [
    ['Descramble a recording.', 'dird descramble in.m2ts out.m2ts'],
    ['Work as a filter, and keep the card up to date.', 'dird descramble --emm --quiet < in.m2ts > out.m2ts'],
    ['Descramble a folder into another.', 'dird descramble --out-dir clear recordings'],
    ['Repair recordings where they are.', 'dird descramble --in-place recordings'],
    ['Keep two services.', 'dird descramble --service 101 --service 102 in.m2ts out.m2ts'],
    [
      'Cut out one programme for ffmpeg.',
      'dird descramble --service 101 --event 4660 --tidy in.m2ts out.m2ts',
    ],
  ],
  'dird check': [
    ['Check every recording in a folder.', 'dird check recordings'],
    ['Check one recording for a script.', 'dird check --json in.m2ts'],
  ],
  'dird remux': [
    ['Make a clear 4K recording playable.', 'dird remux in.mmts out.m2ts'],
    ['Keep one service, as a filter.', 'dird remux --service 1024 - - < in.mmts > out.m2ts'],
    ['Save the IP packets for Wireshark.', 'dird remux --pcap in.mmts out.pcap'],
  ],
  'dird satellite': [['Make a test signal.', 'dird satellite encode in.mmts in.cf32']],
  'dird satellite encode': [
    ['Make a test signal with noise.', 'dird satellite encode --mode 16apsk-7/9 --noise 15 in.mmts in.cf32'],
    [
      'Add a second stream in a sturdier mode.',
      'dird satellite encode --add in.m2ts@qpsk-1/2:40 in.mmts two.cf32',
    ],
  ],
  'dird satellite decode': [
    ['Decode a signal, and draw it.', 'dird satellite decode --plot points.svg in.cf32 out.mmts'],
  ],
  'dird store': [['Store a test broadcast.', 'dird store --card emulator in.m2ts stored']],
  'dird play': [
    ['See what it holds and costs.', 'dird play --card emulator --list stored'],
    ['Open it into a file.', 'dird play --card emulator stored out.m2ts'],
  ],
  'dird inspect': [['See what a recording holds.', 'dird inspect in.m2ts']],
  'dird guide': [['Save the guide as XMLTV.', 'dird guide --xmltv in.m2ts > guide.xml']],
  'dird alert': [
    ['Decode every frame of a file.', 'dird alert frames.txt'],
    ['Give a script each change as it comes.', 'dird alert --changes --json-lines - < frames.bin'],
  ],
  'dird doctor': [['Test each step from the reader to the card.', 'dird doctor']],
  'dird readers': [['See which reader holds a card.', 'dird readers']],
  'dird card': [["Show your card's ID.", 'dird card info']],
  'dird card info': [["Show your card's ID.", 'dird card info']],
  'dird card send': [['Ask the test card for its IDs.', 'dird card send --card emulator "90 32 00 00 00"']],
  'dird card call': [['Call the test centre.', 'dird card call --card emulator --line tcp:127.0.0.1:35965']],
  'dird centre': [['Wait for calls from test cards.', 'dird centre --listen 127.0.0.1:35965']],
  'dird emulator': [['Make a test card.', 'dird emulator new card.json']],
  'dird emulator new': [['Make a test card that needs an EMM first.', 'dird emulator new --blank card.json']],
  'dird emulator serve': [
    ['Show a test card to PC/SC programs.', 'dird emulator serve --vpcd 127.0.0.1:35963'],
    [
      'Show one to libccid, on a line that loses answers.',
      'dird emulator serve --ccid twin --fault mute=0.1',
    ],
  ],
  'dird headend': [['Make a stream that the test card opens.', 'dird headend clear.m2ts scrambled.m2ts']],
  'dird pack': [['Encipher two files.', 'dird pack packed film.mp4 notes.txt']],
  'dird rmp': [['Make a test receiver.', 'dird rmp new receiver.json']],
  'dird rmp new': [['Make a test receiver.', 'dird rmp new receiver.json']],
  'dird rmp info': [['See what a test receiver has learnt.', 'dird rmp info receiver.json']],
  'dird conform': [
    ['Run the shipped suite on the test card.', 'dird conform --card emulator'],
    ['Run your own script, and write a page of results.', 'dird conform --html results.html script.yaml'],
    [
      'Judge a receiver, which finds the test card through pcscd.',
      'dird conform --receiver dird-b25 --vpcd 127.0.0.1:35963',
    ],
  ],
  'dird completion': [
    ['For bash, put this in ~/.bashrc.', 'eval "$(dird completion bash)"'],
    ['For zsh, put this in ~/.zshrc, after compinit.', 'eval "$(dird completion zsh)"'],
    ['For fish, run this once.', 'dird completion fish > ~/.config/fish/completions/dird.fish'],
  ],
};

export const EXIT_CODES: Record<string, string | undefined> = {
  dird: 'Exit codes: 0 done, 1 failed, 2 wrong usage, 3 the output is whole but partly still scrambled.',
  'dird check': 'Exit codes: 0 sound, 1 unreadable, 2 wrong usage, 3 scrambled, 4 damaged.',
};

/** "dird card info" */
export function pathOf(command: Command): string {
  return command.parent ? `${pathOf(command.parent)} ${command.name()}` : command.name();
}

/** The command and all below it. */
export function commandsIn(command: Command): Command[] {
  return [command, ...command.commands.flatMap(commandsIn)];
}

export function addExamples(root: Command): void {
  for (const command of commandsIn(root)) {
    command.addHelpText('after', () => {
      const examples = EXAMPLES[pathOf(command)] ?? [];
      const exitCodes = EXIT_CODES[pathOf(command)];
      const lines = examples.flatMap(([purpose, line]) => [`  # ${purpose}`, `  ${line}`]);
      return ['', 'Examples:', ...lines, ...(exitCodes ? ['', exitCodes] : [])].join('\n');
    });
  }
}
