/** The test card and its hosts. */
export const EMULATOR = {
  testCardPulled: 'The test card was pulled out. Insert it again.',
  testCardOut: 'The test card is out. Insert it.',
  memoryLineClosed: 'The line has been closed. Connect again.',
  testCardAtrBad: "The card's ATR is bad: {problem}.",
} as const;
