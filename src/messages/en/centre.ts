/** Calls to the centre. */
export const CENTRE = {
  pduNumberMismatch: 'The card gave PDU {given} when asked for {asked}.',
  centreAnswerTooLong: 'The centre sent {size} bytes, and a card takes at most {limit}.',
  callEndless: 'The call did not end after {limit} exchanges, so it was cut.',
  dirdDataUnexpected: 'The card asked for DIRD data in a call of its own.',
  dirdDataTooLong: 'DIRD data is limited to {limit} bytes with this card. Send less at a time.',
  splitLengthUnusable: 'The card asks for pieces of {size} bytes, which no command can carry.',
  cardHungUpEarly: 'The card hung up before the centre was ready for data.',
  cardStoppedDialling: 'The card stopped the call while it was being dialled. It will ask again.',
} as const;
