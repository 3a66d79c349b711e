import { expect, it } from 'vitest';
import { emulatorReader } from '../../card-emulator/index.js';
import { descramble } from '../support/broadcast.js';
import { packetsOf, pidOf, spaced } from '../support/bytes.js';
import { AUDIO_PID, VIDEO_PID, clip, scramble, twoServices } from '../support/clip.js';

it("a service whose PCR rides on another's picture gets the clock, and none of that picture", async () => {
  const { output, report } = await descramble(await scramble({}, twoServices()), {
    card: emulatorReader(),
    service: 1025,
  });
  const on = (bytes, pid) => packetsOf(bytes).filter((packet) => pidOf(packet) === pid);
  const clocks = on(clip, VIDEO_PID).filter(
    (packet) => packet[3] & 0x20 && packet[4] >= 7 && packet[5] & 0x10,
  );
  expect(on(output, VIDEO_PID).map(spaced)).toEqual(
    clocks.map((packet) => `47 01 00 20 B7 ${spaced(packet.subarray(5, 12))}${' FF'.repeat(176)}`),
  );
  expect(clocks.length > 50).toBe(true);
  expect(on(output, AUDIO_PID)).toEqual(on(clip, AUDIO_PID));
  expect(report.stillScrambled).toBe(0);
});
