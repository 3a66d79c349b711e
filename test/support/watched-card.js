/**
 * The test card in a slot of vpcd, or given a path in a reader for libccid. It prints the INS of each command, and "reset". It can claim another `system`,
 * take `ecmMs` for an ECM and `eachMs` for any command, and be `strict`: refuse an ECM until INT follows a reset.
 *
 * Behind libccid it takes orders, as lines of JSON, and prints "ok" for each. `lose` gives for an INS in hex how many of
 * its next answers are lost, each printed as "lost". `dead` makes it lose every answer, `noAtr` fail every reset, and
 * `pull` takes it out for so many milliseconds, as `pullAtEcm` does during the next ECM.
 */
import { createInterface } from 'node:readline';
import { setTimeout as delay } from 'node:timers/promises';
import { TestCard, serveCcid, serveVpcd } from '../../dist/card-emulator/index.js';

const INT = 0x30;
const ECM = 0x34;
const { system, ecmMs = 0, eachMs = 0, strict, muteAfterMs } = JSON.parse(process.argv[3]);
const place = process.argv[2];
const orders = { lose: {} };
let host;
const card = TestCard.create();
const execute = card.execute.bind(card);
const reset = card.reset.bind(card);
let isInitialised = false;

card.execute = async (apdu) => {
  console.log(apdu[1].toString(16));
  await delay(apdu[1] === ECM ? ecmMs || eachMs : eachMs);
  isInitialised ||= apdu[1] === INT;
  if (strict && !isInitialised && apdu[1] === ECM) return Buffer.from('6985', 'hex');
  const response = await execute(apdu);
  if (system && apdu[1] === INT && response.length > 8) response.writeUInt16BE(system, 6);
  const ins = apdu[1].toString(16);
  const isLost = orders.dead || orders.lose[ins]-- > 0;
  if (isLost) console.log('lost');
  host?.setFaults({ mute: isLost ? 1 : 0 });
  if (apdu[1] === ECM && orders.pullAtEcm) {
    host.pull(orders.pullAtEcm);
    orders.pullAtEcm = 0;
  }
  return response;
};
card.reset = () => {
  console.log('reset');
  isInitialised = false;
  reset();
};
if (/^\d$/.test(place)) await serveVpcd(card, `127.0.0.1:${35963 + Number(place)}`);
else {
  const plugged = {
    execute: card.execute,
    reset: card.reset,
    get atr() {
      return orders.noAtr ? Buffer.of() : card.atr;
    },
  };
  host = await serveCcid(plugged, place, { muteAfterMs });
  console.error(`The card is on ${place}.`);
  for await (const line of createInterface(process.stdin)) {
    const { pull, ...standing } = JSON.parse(line);
    Object.assign(orders, standing);
    if (pull) host.pull(pull);
    console.log('ok');
  }
}
