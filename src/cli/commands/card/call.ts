import { formatTime } from '../../../util/broadcast-time.js';
import { Card } from '../../../card/card.js';
import { callCentre } from '../../../card/centre-call.js';
import { isCallWanted } from '../../../card/due-call.js';
import { dialler } from '../../../centre/line.js';
import { cardOptionsFor, readerFor, type CardFlags } from '../../card-option.js';
import { say } from '../../terminal.js';
import { unlessRefused } from './unless-refused.js';

export async function cardCall(flags: CardFlags & { line: string }): Promise<void> {
  const dial = dialler(flags.line);
  const card = await Card.connect(await readerFor(flags), await cardOptionsFor(flags));
  try {
    const isWanted = await isCallWanted(card, new Date());
    if (isWanted) {
      await callCentre(card, (number, signal) => {
        say(`Calling ${number.phoneNumber}, host ${number.hostNumber}.`);
        return dial(number, signal);
      });
    }
    say(isWanted ? 'The call is done: the centre has the viewing log.' : 'The card asks for no call now.');
    const nextCall = await unlessRefused(card.readNextCall());
    if (nextCall) say(`Its next call is due at ${formatTime(nextCall)}.`);
  } finally {
    await card.close();
  }
}
