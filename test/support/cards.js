import { z } from 'zod';
import { buildEmm, emmShape } from '../../card-emulator/headend/emms.js';
import { messageCodeOf, messageShape } from '../../card-emulator/headend/messages.js';
import { termsOf, termsShape } from '../../card-emulator/headend/terms.js';
import { TestCard, emulatorReader } from '../../card-emulator/index.js';
import { CONTRACT_INFO_CONTENT, ECM_CONTENT, sealUnderWorkKey } from '../../card-emulator/crypto/ecm.js';
import { commandWithIns } from '../../src/card/commands.js';
import { Card } from '../../src/index.js';
import { hex, spaced } from './bytes.js';

export const NOW = new Date('2026-04-01T21:00:00+09:00');
export const ODD_KEY = hex('11 12 13 14 15 16 17 18');
export const EVEN_KEY = hex('21 22 23 24 25 26 27 28');

export const emm = (typed) => buildEmm(z.object(emmShape).parse(typed));
export const messageCode = (typed) => messageCodeOf(z.object(messageShape).parse(typed));

export function ecm(typed = {}, time = NOW) {
  const terms = z.object(termsShape).parse(typed);
  return sealUnderWorkKey(terms, ECM_CONTENT, {
    oddKey: ODD_KEY,
    evenKey: EVEN_KEY,
    time,
    ...termsOf(terms, time),
  });
}

export function contractInfo(typed = {}) {
  const terms = z.object(termsShape).parse(typed);
  return sealUnderWorkKey(terms, CONTRACT_INFO_CONTENT, termsOf(terms, NOW));
}

export const buy = (card, programmeNumber) =>
  card.call('PPV', {
    broadcaster: 1,
    programmeNumber,
    recordingRequest: 0,
    ecm: ecm({ ppv: { programmeNumber, price: 100 } }),
  });

/** Options that note each command's name. `sent()` gives the names since it was last called. */
export function commandLog() {
  const names = [];
  return {
    onExchange: ({ command }) => names.push(commandWithIns(command[1])),
    sent: () => names.splice(0).join(' '),
  };
}

export async function connectTestCard(testCard = TestCard.create()) {
  const log = commandLog();
  const card = await Card.connect(emulatorReader(testCard), log);
  log.sent();
  return { card, sent: log.sent };
}

export const INT_RESPONSE = `00 39 0000 2100 0005 010203040506 01 50 ${'AA'.repeat(32)} ${'BB'.repeat(8)} 01 0201 9000`;

/** A reader whose card gives `answers` in turn. */
export function recitingReader(...answers) {
  const sent = [];
  const link = {
    readerName: 'reciter',
    atr: hex('3B 00'),
    async transmit(apdu) {
      const answer = answers[sent.push(spaced(apdu)) - 1];
      return typeof answer === 'function' ? answer() : hex(answer);
    },
    close: async () => undefined,
  };
  return { sent, connect: async () => link };
}
