/** Keys, the descrambler and the engine. */
export const KEYS = {
  packetsNotListed:
    'no PMT or MP table names an ECM for them; record the tables too, and for a second or more',
  packetsOfOtherCaSystem: 'they belong to another CA system than that of this card or receiver',
  ecmMissing: 'the stream has no ECM for them; record the ECM PID too, and for a second or more',
  keyUncertain: 'no ECM is sure to hold their key, as at a cut, a join or a gap',
  wrongKey:
    'the keys that were given for them do not open the video or audio; try another card, and leave the number of rounds at 4',
  otherCipher: "the stream names no cipher that fits the card's keys",
  needsOperatorSecret:
    "real 4K and 8K broadcasts need an operator's secret for the card's authentication, which dird does not hold",
  packetsMarkedDamaged: 'the tuner marked them as damaged',
  keyTooLate: 'their key did not come in time for a live stream',
  cardAsksForReplacement: 'The card asks to be replaced. Contact the operator.',
  cardAsksForCall:
    'The card asks to call the centre, and may refuse purchases until it has. Connect a modem, and run "dird card call --line modem:PATH".',
  noEmmSent: 'No EMM could be sent. {cause}',
  cardIsBack: 'The card is back.',
  emmRefused: 'The card refused an EMM with {returnCode}.',
  cardGivesWrongKeys:
    'The card in "{slot}" gives keys that do not open the stream, so the other cards are asked first. Ask its operator about it.',
  everyCardGone: 'Every card has gone. Insert one again',
  cardNowInUse: 'The card in "{slot}" is now in use.',
  cardInSlotGone: 'The card in "{slot}" has gone. Insert it again.',
  ecmRefused: '{meaning} (return code {code})',
  descramblingKernelMissing:
    'Cannot load the descrambling kernel. It needs a finished build (npm run build) and a processor with SSE4.1 or NEON.',
  descramblingThreadFailed: 'A descrambling thread failed: {cause}. Try again with fewer threads.',
} as const;
