/** Streams, their tables and their analysis. */
export const STREAMS = {
  inputEmpty: 'The input is empty. Give an MPEG transport stream.',
  notAStream:
    'The input is not an MPEG transport stream: it has no 188, 192 or 204-byte packets, and no TLV. Give a .ts, .m2ts or .mmts recording.',
  needsTransportStream:
    'The input is MMT/TLV, and this needs an MPEG transport stream. Use "dird descramble" without --event and --tidy, then "dird remux", and give the result to this command.',
} as const;
