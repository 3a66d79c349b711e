import { serveCentre } from '../../../../card-emulator/centre/host-side.js';
import { TestCentre } from '../../../../card-emulator/centre/test-centre.js';
import { emulatorReader } from '../../../../card-emulator/hosts/in-process.js';
import { demoBroadcast } from '../../../../card-emulator/demo/broadcast.js';
import { START } from '../../../../card-emulator/demo/services.js';
import { dialler } from '../../../centre/line.js';
import { say } from '../../terminal.js';
import { watchSource } from '../watch/source.js';

export async function demoWatch(port: number): Promise<void> {
  say('A test broadcast, a test card and a test centre. No money is spent, and nothing is stored.');
  const centre = await serveCentre(new TestCentre({ now: () => new Date(START) }), '127.0.0.1:0');
  const options = { card: emulatorReader(), dial: dialler(`tcp:127.0.0.1:${centre.port}`) };
  await watchSource({ chunks: demoBroadcast(), isPaced: true }, port, options).finally(() => centre.close());
}
