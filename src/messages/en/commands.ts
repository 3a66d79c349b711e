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
} as const;
