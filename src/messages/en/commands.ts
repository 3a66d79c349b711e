/** What the commands say about their own use. */
export const COMMANDS = {
  internalFault: '{cause}. This is a fault in dird. Please report it; DIRD_DEBUG=1 shows where it happened.',
  argumentNotUtf8:
    '"{argument}" is not UTF-8; it may be Shift_JIS. Use a name in UTF-8, or give - and let the shell open the file with < or >.',
  invalidEmmSetting: 'DIRD_EMM is "{typed}". Give 1 to send EMMs to the card, or 0.',
  unknownCardKind:
    '"{typed}" is not a card. Use pcsc, pcsc:NAME, pcsc-all, serial:PATH, emulator or emulator:FILE.',
  recordNeedsOneCard: '--record writes a script for one card. Use --card pcsc or pcsc:NAME with it.',
  recordingExists: '"{path}" already exists. Give the recording another name.',
  recordingFull: 'The recording is full; it leaves out the last {count:,} exchange{count:s}.',

  // Files that overlap, and what each is to the user.
  filesOverlap: 'The {role} is the same file as the {other}. Give the {role} another name.',
  inputRole: 'input',
  outputRole: 'output',
  cardFileRole: 'card file',
  receiverFileRole: 'receiver file',
  recordingRole: 'recording',
  reportRole: 'report',
  plotRole: 'plot',
  planRole: 'plan',
  licenceRole: 'licence',
  stateRole: 'state',
  scriptRole: 'script',
  profileRole: 'profile',
  junitReportRole: 'JUnit report',
  htmlReportRole: 'HTML report',
  jsonOutputRole: 'JSON output',

  // What a new user types in place of a command.
  optionBeforeCommand: 'Options go after the command. Run: {line}',
  optionOfB25: '{option} is an option of dird-b25. Run: {line}',
  commandMissing: 'The command is missing. To descramble, run: {line}',
  otherCommandMeant: '"{word}" is not a command. Run: {lines|  or  }',
  fileInPlaceOfCommand: '"{path}" is not a command. To descramble it, run: {line}',

  // dird-b25
  b25Help: `Usage: dird-b25 [options] [SRC DST ...]

Descrambles each SRC to its DST, where - is a pipe. Without files it is a filter.
DIRD_CARD chooses the card, as "dird descramble --card" does.
DIRD_OVERWRITE=1 keeps no backup of a file in DST's place.
DIRD_EMM=1 is -m 1 for a server that gives no arguments.

  -r N    MULTI2 rounds (default: {rounds})
  -s 0|1  leave null packets out (default: {stripNull})
  -m 0|1  send EMMs to the card (default: {emm})
  -p 0|1  print the card's power-on windows at the end (default: {powerOn})
  -v 0|1  show progress and a summary (default: {verbose})
  -a 0|1  try ACAS first; either way the other kind is tried next (default: {acas})
  -i N    b25's choice of processor instructions, which has no effect here
  -h, --help  show this help
  --version   show the version

Examples:
  # Descramble a recording.
  dird-b25 in.m2ts out.m2ts
  # Work as a filter, and keep the card up to date.
  dird-b25 -m 1 -v 0 < in.m2ts > out.m2ts`,
  b25NumberMissing: '-{letter} needs a number. See dird-b25 --help.',
  b25NumberMalformed: '-{letter} "{typed}" counts as {number}, as it does for b25.',
  b25NumberOutOfRange: '-{letter} needs a number from {lowest} to {highest}.',
  b25BenchmarkAbsent: "-b is b25's own benchmark, which dird lacks. Leave it out.",
  b25UnknownOption: '"{option}" is not an option. See dird-b25 --help.',
  b25OutputMissing: '"{path}" has no output. Give files in pairs: SRC DST.',
  b25StoppedBefore: 'Stopped before "{path}".',

  // The engineers' commands.
  apduNotHex: '"{typed}" is not whole bytes in hex. Give an APDU such as "90 30 00 00 00".',
  typedApduTooShort: 'An APDU has at least 4 bytes: CLA, INS, P1 and P2. Put each APDU in quotes.',
  cardHostMissing:
    'Say where to plug the card in: --vpcd 127.0.0.1:35963, --vpcd-listen HOST:PORT, --ccid PATH or --serial PATH.',
  vpcdAddressMissing: 'Say where to plug the card in: --vpcd 127.0.0.1:35963 or --vpcd-listen HOST:PORT.',
  vpcdWithoutReceiver: '--vpcd and --vpcd-listen go with --receiver. To test a card, name it with --card.',
  receiverCommandEmpty: '--receiver is empty. Give the command that runs the receiver.',
  receiverNeedsPosix: '--receiver needs a POSIX shell and process groups. Run it under WSL.',
  receiverFileNotNamed: 'A receiver is kept in a file. Name one.',
  invalidIndividualId: '"{typed}" is not an individual ID. Give 16 hex digits.',
  demoFolderTaken: '"{folder}" already holds other files named {names|, }. Name another folder.',
  demoMediaDiffers:
    'The descrambled media differs from the clip. Please report this, with your Node version and processor.',
  demoNotRefused: '{who} was not refused. Please report this.',

  // Mistakes in a command line. Those that begin with "error" are worded as the commander package words them.
  optionValueInvalid: "error: option '{option}' argument '{value}' is invalid. {cure}",
  argumentValueInvalid:
    "error: command-argument value '{value}' is invalid for argument '{argument}'. {cure}",
  argumentMissing: "error: missing required argument '{argument}'",
  optionValueMissing: "error: option '{option}' argument missing",
  optionMissing: "error: required option '{option}' not specified",
  optionsConflict: "error: option '{option}' cannot be used with option '{other}'",
  optionUnknown: "error: unknown option '{option}'",
  commandUnknown: "error: unknown command '{command}'",
  tooManyArgumentsForCommand:
    "error: too many arguments for '{command}'. Expected {expected} argument{expected:s} but got {given}.",
  allowedChoices: 'Allowed choices are {choices}.',
  similarWord: '(Did you mean {word}?)',
  similarWords: '(Did you mean one of {words}?)',
  wholeNumberWanted: 'Give a whole number from {lowest} to {highest}.',
  decimalWanted: 'Give a number, such as 11.5 or 2e-4.',
  timeWanted: 'Give a time such as "2026-04-01 21:00", from 2000 to 2178.',

  // alert
  alertFileTooLarge: '{name} is larger than the limit of {limit} MiB. Check the name, or pipe it in.',
  alertFramesUnread: '{bad} of {total:,} frame{total:s} could not be read.',
} as const;
