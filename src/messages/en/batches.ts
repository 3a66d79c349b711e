/** Descrambling many files. */
export const BATCHES = {
  batchNeedsFiles: '--out-dir and --in-place do not read standard input. Name files or folders.',
  urlInPlace: 'A URL cannot be descrambled in place. Use --out-dir.',
  outDirNeedsFolder: '--out-dir needs a folder. Name one.',
  noRecordingToDescramble:
    'No recording was found. In a folder, only .ts, .m2ts, .mts, .m2t, .mmts and .tlv files count.',
  alreadyClear: '{name}: already clear.',
  alreadyInOutDir: '{name}: already in "{output}".',
  stillBeingWritten: '{name}: still being written, and left alone. Run again later.',
  nothingOpened: '{name}: nothing could be opened, so nothing is written.',
  leftForWrongKeys: '{name}: some keys were wrong, so it is left as it is. Use --out-dir to get what opens.',
  descrambledInPlace: '{name}: descrambled.',
  descrambledTo: '{name}: descrambled to "{output}".',
  batchTotals:
    'Files: {descrambled:,} descrambled, {passedOver:,} passed over, {scrambled:,} with scrambled packets left, {growing:,} still being written, {failed:,} failed.',
  batchStopped: 'Stopped after {done:,} of {total:,} files. Run the same command again to go on.',
  inputIsOwnOutput: '"{path}" would be its own output. Name another folder, or use --in-place.',
  recordingBecameShorter: 'The file has become shorter. Run again.',
  inPlaceWouldLoseBytes: 'The new "{path}" would not have all of the old one. Use --out-dir for it.',
  otherHardLinksScrambled:
    'Other hard links of "{path}" still lead to the scrambled file. Descramble them too.',
  inPlaceWouldChangeOwner:
    'A new "{path}" could not keep its owner and group. Run as its owner, or use --out-dir.',
  inPlaceOnContainer:
    '"{path}" is not a stream but a container ({format}), which --in-place would corrupt. Take the recording out of it first.',
  inPlaceOnWrapper:
    '"{path}" is not a stream: it wraps one with its length or checksum, which --in-place could corrupt. Take the recording out of it first, or use --out-dir.',
  stoppedInFile: 'Stopped before the end of "{path}".',
  outputLogTooLarge: '"{path}" is over 64 MiB, and is ignored. Delete it.',
  outputLogNotFile: '"{path}" is not a plain file, and is ignored. Delete it.',
  outputLogLineIgnored:
    'Line {line} of "{path}" is damaged or from a later dird, and such lines are ignored. Delete it.',
} as const;
