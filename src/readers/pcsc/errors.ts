import { printable } from '../../base/text.js';
import { CardError, type CardErrorKind } from '../reader.js';

const NO_SERVICE: [CardErrorKind, string] = [
  'no-service',
  'The PC/SC service (pcscd) is not running. Install the pcscd package and start it: sudo systemctl start pcscd.socket',
];
const UNPLUGGED: [CardErrorKind, string] = ['lost', 'The card reader has gone. Plug it in again.'];
const EMPTY: [CardErrorKind, string] = ['no-card', 'There is no card in the reader. Insert your card.'];
const MUTE: [CardErrorKind, string] = [
  'no-card',
  'The card does not answer. Turn it over, since a B-CAS card goes into most readers label down, and clean its contacts.',
];

/** By PC/SC result code. */
const EXPLANATIONS: Partial<Record<string, [CardErrorKind, string]>> = {
  '8010001d': NO_SERVICE,
  '8010001e': NO_SERVICE,
  '8010006a': [
    'access-denied',
    'pcscd denies this user access (polkit). Add a polkit rule that allows org.debian.pcsc-lite.access_pcsc and access_card, as docs/cards.md shows.',
  ],
  '80100009': UNPLUGGED,
  '80100017': UNPLUGGED,
  '8010000b': ['busy', 'Another program holds the card exclusively. Close it, or set it to shared mode.'],
  '8010000c': EMPTY,
  '80100069': ['lost', 'The card was pulled out. Insert it again.'],
  '80100068': ['lost', 'Another program reset the card. Try again.'],
  '80100066': MUTE,
  '80100067': MUTE,
};

/** Turns the binding's error text, which ends in a result code, into a sentence with a cure. */
export function explainPcscError(text: string): CardError {
  if (text.startsWith('no binding: ')) {
    return new CardError(
      'no-binding',
      'PC/SC support is not installed, because the pcsclite package was not built. Install libpcsclite-dev, g++, make and python3, then install dird again.',
      { cause: text },
    );
  }
  const code = /0x([0-9a-f]{8})/i.exec(text)?.[1].toLowerCase() ?? '';
  const [kind, message] = EXPLANATIONS[code] ?? [
    'lost',
    `The card reader failed (${printable(text)}). Insert the card and plug in the reader again.`,
  ];
  return new CardError(kind, message, { cause: text });
}
