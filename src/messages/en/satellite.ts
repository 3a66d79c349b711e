/** The satellite link. */
export const SATELLITE = {
  satelliteKernelMissing:
    'Cannot load the satellite kernel. It needs a finished build (npm run build) and a processor with SSE4.1 or NEON.',
  satelliteModeUnknown:
    '"{mode}" is not a mode. Join one of {modulations} with one of {rates}, as in 16apsk-7/9.',
  decodingThreadFailed: 'A decoding thread has failed: {cause}. Try "dird satellite decode --threads 0".',
  signalWithoutStreams: 'The signal carries neither a TS nor a TLV stream.',
  signalLacksStream: 'The signal has no stream {stream}. Choose from: {streams}.',
  emergencyFlagSet: "The TMCC's emergency flag is set.",
  emergencyFlagCleared: "The TMCC's emergency flag is set no longer.",
  signalFormat: 'It has to be float32 I and Q, one sample a symbol.',
  signalIsPacketStream:
    'The input is a stream of packets, and no signal. "dird satellite encode" makes a signal of it.',
  tmccModesInvalid: 'The TMCC of this signal names a reserved mode, or slots that do not add up to a frame.',
  signalEmpty: 'The input is empty. {format}',
  signalTooShort: 'The input has no whole frame of ISDB-S3, which takes 8.9 MB. {format}',
  tmccUnreadable:
    'The input has the sync words of ISDB-S3, but no TMCC can be read. The signal is too weak, or its symbol timing slips.',
  signalNotFound: 'No ISDB-S3 signal is found at the start of the input. {format}',
  slotCountWrong: '"{mode}" has a wrong number of slots. Give a multiple of {unit}, up to {limit}.',
  tooManySatelliteStreams: 'A frame has room for {limit} streams. Give fewer.',
  slotsDoNotAddUp:
    'The modes take {taken} slots, and a frame has {slots}. Make them add up, or leave one count out to give it the rest.',
  tooManySatelliteModes: 'A frame has room for {limit} modes. Give fewer.',
} as const;
