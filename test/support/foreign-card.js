/** A card of another kind, such as a bank card, in vpcd's first slot. */
import { serveVpcd } from '../../dist/card-emulator/index.js';

const card = {
  atr: Buffer.from('3B800181', 'hex'),
  execute: async () => Buffer.from('6E00', 'hex'),
  reset: () => undefined,
};
await serveVpcd(card, '127.0.0.1:35963');
