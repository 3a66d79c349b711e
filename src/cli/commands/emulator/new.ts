import { newCardState, type NewCardOptions } from '../../../../card-emulator/card/new-card.js';
import { createCardFile } from '../../../../card-emulator/card/card-file.js';
import { say } from '../../terminal.js';

export async function emulatorNew(path: string, options: NewCardOptions): Promise<void> {
  const state = newCardState(options);
  await createCardFile(path, state);
  const contract = options.blank ? 'no contract yet' : 'a contract for tier 1';
  say(`Made test card ${state.cardId} with ${contract}. Use it with --card emulator:${path}`);
}
