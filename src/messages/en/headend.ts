/** The test head-end. */
export const HEADEND = {
  pidAlreadyUsed: 'The stream already uses PID {pid}. Set another ecmPid or emmPid in a plan.',
  mmtKeepsItsGuide:
    'The input is MMT/TLV already, and keeps its own guide. Remove name and programmes from the plan.',
  nothingToScramble:
    'The stream has no PAT and PMT, or MP table, so there is nothing to scramble. Give a whole recording.',
  plannedServiceMissing:
    'The plan names service {serviceId}, which is not in the stream. Use one of: {services|, }.',
  pmtTooLongForCa: 'A PMT has no room for a CA descriptor. Remove some of its streams.',
  mmtWithRmpOrPlayback:
    'MMT/TLV has neither rmp nor playback. Remove them from the plan, or give a transport stream.',
  mmtWithMulti2: "MMT/TLV is not scrambled with MULTI2. Set the plan's cipher to aes or camellia.",
  caSystemStillNamed: 'The stream still names a CA system. Give one that has never been scrambled.',
  compressedIpAtIpLayer:
    'Compressed IP cannot be scrambled at the IP layer. Give whole IP headers, or set layer: mmtp.',
  mmtpExtensionInTheWay:
    'An MMTP packet has a header extension that leaves no place for scrambling. Remove it.',
  inputAlreadyScrambled: 'The input is already scrambled. Give a clear stream, or descramble this one first.',
  packetTooLongToScramble: 'A packet has no room for what scrambling adds. Give smaller ones.',
  packFileCountOutOfRange: 'Give 1 to {limit} files.',
  packNameNotPlain:
    '"{name}" cannot name stored content. Rename it without colons, controls or outer spaces.',
  packNameTaken: 'The name "{name}" is taken in the folder. Rename the file.',
  plannedFileMissing: 'The plan names "{name}", which is not among the files. {suggestion}',
  fileInTwoUnits: 'The plan puts a file in two units. Keep it in one.',
  downloadNeedsLicenceFile:
    'A download, and nothing else, has its licence in a file apart. Give both "form: download" and --licence, or neither.',
  unitWithoutFile: 'Unit {unit} of the plan has no file. Give it one, or remove it.',
} as const;
