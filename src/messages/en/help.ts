/** The help of `dird`. These texts have no parameters, and stand apart from the messages so that only `dird` carries them. */
export const HELP = {
  // Several commands
  jsonOption: 'write JSON',
  inputArgument: 'a file or a URL; - is standard input',
  outputArgument: 'the output; - is standard output',
  inputsArgument: 'files, folders or URLs; - is standard input',
  newFolderArgument: 'a new folder',
  newFileArgument: 'the file to make; it must not exist',
  examplesHeading: 'Examples:',
  helpOption: 'display help for command',
  versionOption: 'output the version number',
  portOption: "the page's port on 127.0.0.1; 0 is any free one",
  overwriteOption: "keep no backup of a file in the output's place (or set DIRD_OVERWRITE=1)",
  cardOption:
    'pcsc, pcsc:NAME, pcsc-all, serial:PATH, emulator or emulator:FILE (default: $DIRD_CARD, or else pcsc)',
  traceOption: 'show each APDU, decoded, on standard error',
  recordOption: 'write the exchange with the card as a conformance script',
  showKeysOption: 'do not mask keys',
  serviceOption: 'keep only this service; repeat it, or give a list such as 101,102',
  reportOption: 'write the counts as JSON',
  quietOption: 'show no progress and no summary, only warnings',
  summaryJsonOption: 'write the counts to standard output as JSON',
  nowOption: "the time that licences go by (default: this computer's)",
  regionOption: 'whose text and time zone the tables have; brazil is ISDB-Tb (default: told from the stream)',

  // dird
  dird: 'A receiver for ARIB STD-B25. Real broadcasts open only through your own card; the emulator opens test streams only.',
  dirdHelpExample: 'Read about one command.',
  dirdExitCodes:
    'Exit codes: 0 done, 1 failed, 2 wrong usage, 3 the output is whole but partly still scrambled.',

  // dird demo
  demoExample: 'See it work, with no card.',
  demo: 'scramble a clip, open it with the test card, and prove it exact',
  demoDirArgument: 'where to leave the files',
  demoSystem: 'which part of the standard to show',
  demoWatch: 'serve the page instead, with four services, a message and a test centre',
  demoWatchExample: 'Try the page on a test broadcast.',

  // dird descramble
  descrambleExample: 'Descramble a recording.',
  descramble: 'descramble a recording or a live stream',
  descrambleInArgument: 'the input: a file or a URL; - is standard input (the default)',
  descrambleOutArgument: 'the output; - is standard output (the default)',
  descrambleMoreArgument: 'with --out-dir or --in-place, all are inputs: files, or folders of them',
  descrambleOutDir: 'descramble every input into this folder',
  descrambleInPlace: 'replace every input by its descrambled form',
  descrambleEmm: 'send the card the EMMs that are addressed to it',
  descrambleEveryEcm: 'send every ECM of a file, and not only those that are needed',
  descrambleStripNull: 'leave null packets out',
  descrambleEvent: 'keep only the programme with this event ID',
  descrambleTidy: 'give one service fixed PIDs and the same streams throughout, for ffmpeg',
  descrambleThreads: 'worker threads (default: one for each core, less 2 on a pipe, up to 4)',
  descrambleRmp: 'open a test stream with a new RMP receiver, and no card',
  descrambleRmpFile: 'the same, with a receiver that "rmp new" has made',
  descrambleEmmExample: 'Work as a filter, and keep the card up to date.',
  descrambleOutDirExample: 'Descramble a folder into another.',
  descrambleInPlaceExample: 'Repair recordings where they are.',
  descrambleServiceExample: 'Keep two services.',
  descrambleEventExample: 'Cut out one programme for ffmpeg.',

  // dird watch
  watch: 'play a stream, and serve a page to watch, buy and read messages on',
  watchInArgument: 'a file, which plays at broadcast pace, or a URL; - is standard input',
  watchLine: 'modem:PATH or tcp:HOST:PORT, for the calls that the card asks for',
  watchState: "settings, purchases and mail (default: in the user's state folder)",
  watchRecording: 'a pipe carries a recording: pace it, and ignore its EMMs and mail',
  watchNoRecording: 'a file is a test broadcast: take its EMMs and mail',
  watchExample: 'Play a recording, and serve its page.',

  // dird check
  check: 'say whether recordings are sound; needs no card',
  checkExample: 'Check every recording in a folder.',
  checkJsonExample: 'Check one recording for a script.',
  checkExitCodes: 'Exit codes: 0 sound, 1 unreadable, 2 wrong usage, 3 scrambled, 4 damaged.',

  // dird remux
  remux: 'turn clear MMT/TLV, as of 4K broadcasts, into a TS that players take; needs no card',
  remuxPcap: 'write the IP packets of TLV or ULE instead, for Wireshark',
  remuxPid: 'with --pcap, read ULE on this PID; repeat it, or give a list',
  remuxExample: 'Make a clear 4K recording playable.',
  remuxServiceExample: 'Keep one service, as a filter.',
  remuxPcapExample: 'Save the IP packets for Wireshark.',

  // dird satellite
  satellite: 'make or decode the signal of a 4K satellite (ISDB-S3)',
  satelliteExample: 'Make a test signal.',
  satelliteEncode: 'turn a TS or a TLV stream into symbols, as float32 I and Q',
  satelliteEncodeMode: 'such as qpsk-1/2, or with slots 16apsk-7/9:100,qpsk-1/2:20',
  satelliteEncodeAdd: 'a further stream, as FILE or FILE@MODES; may be repeated',
  satelliteEncodeId: "the streams' IDs in the TMCC (default: 1,2,3 and so on)",
  satelliteEncodeEmergency: 'set the flag of an emergency warning',
  satelliteEncodeNoise: 'add white noise, for this C/N',
  satelliteEncodePhase: "turn the carrier's phase",
  satelliteEncodeOffset: 'add a frequency offset, in radians a symbol',
  satelliteEncodeSeed: 'of the noise (default: 1)',
  satelliteEncodeExample: 'Make a test signal with noise.',
  satelliteEncodeAddExample: 'Add a second stream in a sturdier mode.',
  satelliteDecode: 'turn symbols into the stream that they carry; finds frame, carrier and mode by itself',
  satelliteDecodeStream: 'which stream to write, by its relative number (default: the lowest)',
  satelliteDecodePlot: 'draw the constellation as SVG',
  satelliteDecodeThreads: 'worker threads (default: one for each core, up to 6)',
  satelliteDecodeExample: 'Decode a signal, and draw it.',

  // dird store
  store: 'store a stream still scrambled, to play it later',
  storeExample: 'Store a test broadcast.',

  // dird play
  play: 'open stored content',
  playDirArgument: 'a folder that "store" or "pack" has made',
  playOutArgument: 'a file for a stream, or a folder for files (default: standard output)',
  playList: 'show what it holds and costs, and play nothing',
  playJson: 'with --list, write JSON',
  playBuy: 'buy what is for sale, which can spend money on a real card',
  playItem: 'with --buy, what to buy: an ID that --list shows, or all; may be repeated',
  playService: 'of a stream, play only this service',
  playFile: 'of file content, play only this file',
  playLicence: "a download's licence",
  playListExample: 'See what it holds and costs.',
  playExample: 'Open it into a file.',

  // dird inspect
  inspect: 'show services, programmes, CA and errors; needs no card',
  inspectExample: 'See what a recording holds.',

  // dird guide
  guide: 'give the programme guide; needs no card',
  guideJson: "write JSON, with the field names of Mirakurun's programmes",
  guideXmltv: 'write XMLTV',
  guideTimeout: 'how long to wait for the whole schedule on live input',
  guideExample: 'Save the guide as XMLTV.',

  // dird alert
  alert: 'decode earthquake warning frames',
  alertFileArgument: 'frames as lines of digits, packed, or a byte for each bit; - is standard input',
  alertChanges: 'tell only what is new (default on live input, except with --json)',
  alertEveryFrame: 'tell repeated frames too (default for a file)',
  alertJsonLines: 'write a line of JSON for each frame that is told',
  alertExample: 'Decode every frame of a file.',
  alertChangesExample: 'Give a script each change as it comes.',

  // dird doctor
  doctor: 'find out why the card does not work',
  doctorExample: 'Test each step from the reader to the card.',

  // dird readers
  readers: 'list the PC/SC readers and their cards',
  readersExample: 'See which reader holds a card.',

  // dird card
  card: 'talk to the card',
  cardInfoExample: "Show your card's ID.",
  cardInfo: "show the card's IDs, ATR and power-on windows",
  cardSend: 'send APDUs as they are, and decode the answers',
  cardSendHexArgument: 'one APDU for each argument, such as "90 30 00 00 00"',
  cardSendExample: 'Ask the test card for its IDs.',
  cardCall: 'make the call to the centre that the card asks for',
  cardCallLine: 'modem:PATH, or tcp:HOST:PORT on loopback',
  cardCallExample: 'Call the test centre.',

  // dird centre
  centre: 'take calls from test cards until stopped, and show what they bought',
  centreListen: 'where to listen, on loopback',
  centrePlan: 'a head-end plan, whose EMMs go to the cards that call',
  centreJson: 'write each purchase as a line of JSON',
  centreExample: 'Wait for calls from test cards.',

  // dird emulator
  emulator: 'make a test card, or plug it in',
  emulatorExample: 'Make a test card.',
  emulatorNew: 'make a test card file',
  emulatorNewId: 'the card ID, 12 hex digits',
  emulatorNewBlank: 'without work key or contract, so that it needs an EMM first',
  emulatorNewHousehold: 'share stored content with the cards of this household',
  emulatorNewKind: 'the kind of card',
  emulatorNewExample: 'Make a test card that needs an EMM first.',
  emulatorServe: 'plug a test card into a virtual reader until stopped',
  emulatorServeFileArgument: 'a card file (default: a new card in memory)',
  emulatorServeVpcd: 'dial vpcd, on loopback',
  emulatorServeVpcdListen: 'wait for vpcd to dial, on loopback',
  emulatorServeSerial: 'speak T=1 on a serial port; add ?echo=on or ?clock=HZ as needed',
  emulatorServeCcid: 'play a reader that libccid drives; a new path becomes a link to a pseudo-terminal',
  emulatorServeFault: 'misbehave, such as slow=500,mute=0.1,seed=7',
  emulatorServeExample: 'Show a test card to PC/SC programs.',
  emulatorServeCcidExample: 'Show one to libccid, on a line that loses answers.',

  // dird headend
  headend: 'scramble a clear stream for test cards',
  headendInArgument: 'a clear stream, as a file or a URL; - is standard input',
  headendOutArgument: 'the scrambled stream; - is standard output',
  headendPlan: 'services, tiers, pay-per-view, EMMs and messages, in YAML',
  headendExample: 'Make a stream that the test card opens.',

  // dird pack
  pack: 'encipher files for test cards, as stored content',
  packFileArgument: 'the files',
  packPlan: 'form, billing units and prices, in YAML',
  packLicence: "where to write a download's licence",
  packExample: 'Encipher two files.',

  // dird rmp
  rmp: 'make a card-less test receiver, or look into one',
  rmpNewExample: 'Make a test receiver.',
  rmpNew: 'make an RMP receiver file',
  rmpNewModel: 'the number in its model ID (default: 1)',
  rmpNewMaker: 'the number in its maker ID (default: 1)',
  rmpNewIndividualId: 'its ID for messages, 16 hex digits (default: random)',
  rmpInfo: "show a receiver's IDs, stations and messages",
  rmpInfoFileArgument: 'a receiver file',
  rmpInfoExample: 'See what a test receiver has learnt.',

  // dird conform
  conform: 'run conformance scripts against a card or a receiver',
  conformScriptArgument: 'YAML scripts, scriptor files or folders (default: the shipped suite)',
  conformAllowChanges: 'also run scripts that may change the card, which can spend money on a real one',
  conformProfile: 'the ECMs, EMMs and keys that the card opens, in YAML or as --record wrote them',
  conformExampleProfile: "write the test card's profile",
  conformReceiver: 'judge a receiver: a shell command that filters standard input, or names {in} and {out}',
  conformVpcd: 'with --receiver, dial vpcd, on loopback',
  conformVpcdListen: 'with --receiver, wait for vpcd to dial, on loopback',
  conformFilter: 'only scripts with this in their name, clause or file',
  conformList: 'list the scripts and run none',
  conformSchema: 'write the JSON Schema of scripts',
  conformJson: 'write the result as JSON',
  conformReport: 'write the JSON to a file',
  conformJunit: 'write JUnit XML',
  conformHtml: 'write a page with a table of clauses',
  conformExample: 'Run the shipped suite on the test card.',
  conformHtmlExample: 'Run your own script, and write a page of results.',
  conformReceiverExample: 'Judge a receiver, which finds the test card through pcscd.',

  // dird completion
  completion: 'write a script that completes commands and options in a shell',
  completionShellArgument: 'the shell',
  completionBashExample: 'For bash, put this in ~/.bashrc.',
  completionZshExample: 'For zsh, put this in ~/.zshrc, after compinit.',
  completionFishExample: 'For fish, run this once.',

  // What commander adds.
  usageHeading: 'Usage:',
  argumentsHeading: 'Arguments:',
  optionsHeading: 'Options:',
  commandsHeading: 'Commands:',
  choicesLabel: 'choices:',
  defaultLabel: 'default:',
};

export type HelpTexts = Readonly<typeof HELP>;
