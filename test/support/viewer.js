import { TestCard, emulatorReader } from '../../card-emulator/index.js';
import { demoBroadcast } from '../../card-emulator/demo/broadcast.js';
import { PLAN } from '../../card-emulator/demo/services.js';
import { Viewer } from '../../src/index.js';
import { atEnd } from './clean-up.js';
import { fakeClock } from './fake-clock.js';

export const FREE = 101;
export const DRAMA = 102;
export const SPORTS = 103;
export const CINEMA = 104;
export const FILM = { broadcaster: 1, programmeNumber: 7, price: 500, recording: false };
export const NO_LIMITS = { age: null, programmePrice: null, monthPrice: null };

/** A viewer of the demo broadcast on fake time. `plan` replaces keys of the demo's, and `alter` its bytes. */
export async function watching({
  plan = {},
  alter = (bytes) => bytes,
  testCard = TestCard.create(),
  ...options
} = {}) {
  const clock = fakeClock();
  const sent = [];
  const reader = emulatorReader(testCard, { clock });
  const onExchange = ({ command }) => sent.push(command);
  const viewer = await Viewer.open({ card: reader, clock, onExchange, ...options });
  atEnd(() => viewer.close());
  const broadcast = demoBroadcast({ ...PLAN, ...plan });
  const play = async (seconds) => {
    for (const end = viewer.seconds + seconds; viewer.seconds < end; await clock.advance(67))
      await viewer.write(alter(broadcast.next().value));
  };
  await play(1);
  return {
    viewer,
    reader,
    clock,
    play,
    service: (id) => viewer.status().services.find(({ serviceId }) => serviceId === id),
    sent: (ins) => sent.filter((command) => command[1] === ins),
  };
}
