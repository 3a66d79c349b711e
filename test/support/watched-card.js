/**
 * The test card in a slot of vpcd. It prints the INS of each command, and "reset". It can claim another `system`,
 * take `ecmMs` for an ECM and `eachMs` for any command, and be `strict`: refuse an ECM until INT follows a reset.
 */
import { setTimeout as delay } from 'node:timers/promises';
import { TestCard, serveVpcd } from '../../dist/card-emulator/index.js';

const [INT, ECM] = [0x30, 0x34];
const { system, ecmMs = 0, eachMs = 0, strict } = JSON.parse(process.argv[3]);
const card = TestCard.create();
const [execute, reset] = [card.execute.bind(card), card.reset.bind(card)];
let isInitialised = false;

card.execute = async (apdu) => {
  console.log(apdu[1].toString(16));
  await delay(apdu[1] === ECM ? ecmMs || eachMs : eachMs);
  isInitialised ||= apdu[1] === INT;
  if (strict && !isInitialised && apdu[1] === ECM) return Buffer.from('6985', 'hex');
  const response = await execute(apdu);
  if (system && apdu[1] === INT && response.length > 8) response.writeUInt16BE(system, 6);
  return response;
};
card.reset = () => {
  console.log('reset');
  isInitialised = false;
  reset();
};
await serveVpcd(card, `127.0.0.1:${35963 + Number(process.argv[2])}`);
