/** What programs make of the names and programmes in a remuxed stream. */
import { writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { messagePayloads } from '../../src/mmt/mux.js';
import { signallingMessage } from '../../card-emulator/headend/mmt-packets.js';
import { IpFlow } from '../../card-emulator/headend/mmt/ip-flow.js';
import { buildSection } from '../../src/mpegts/section.js';
import { dird, run } from '../support/cli.js';
import { scratch } from '../support/files.js';
import { clearMmt } from '../support/mmt.js';
import { requireSystem } from '../support/pcscd.js';
import * as mh from './mmt-si-tables.js';

const SERVICE = 1024;
const STORY = 'ニュースキャスターが4Kで語る、あすの天気。\n'.repeat(20);

/** The clip's broadcast, with more sections behind it. */
function broadcastWith(...sections) {
  const flow = new IpFlow(new Date(), true);
  const packets = sections
    .flatMap((section) => messagePayloads(signallingMessage(0x8000, buildSection(section))))
    .map((payload) => flow.packet(0, 2, 0x8000, payload, false));
  return Buffer.concat([clearMmt(), ...packets]);
}

async function remuxed(mmt) {
  const file = scratch();
  writeFileSync(file('in.mmts'), mmt);
  expect(await dird(['remux', file('in.mmts'), file('out.m2ts')])).toMatchObject({ code: 0 });
  return [file('in.mmts'), file('out.m2ts')];
}

it('has the guide of its source, with every programme free', async () => {
  const own = { tableIdExtension: SERVICE, lastSectionNumber: 1 };
  const titled = [mh.short('気象🈑 Live', 'てんき'), ...mh.FULL_EVENT.slice(2)];
  const files = await remuxed(
    broadcastWith(
      mh.eit([titled, [mh.short('𠮷野のCafé', STORY.slice(0, 80))]], { ...own, tableId: 0x8c }),
      mh.eit([[mh.extended(0, 1, [['内容', STORY]])]], { ...own, tableId: 0x94 }),
      mh.eit([[mh.extended(1, 1, [['出演', STORY]])]], { ...own, tableId: 0x94, sectionNumber: 1 }),
    ),
  );
  const [before, after] = await Promise.all(
    files.map(async (file) => JSON.parse((await dird(['guide', file, '--json'])).stdout)),
  );
  expect(after).toContainEqual(
    expect.objectContaining({ name: '気象🈑 Live', extended: { 内容: STORY, 出演: STORY }, minimumAge: 15 }),
  );
  // The component descriptor of a TS has no place for these.
  const inTs = (video) => video && { ...video, frameRate: undefined, transfer: undefined };
  expect(after).toEqual(before.map((each) => ({ ...each, isFree: true, video: inTs(each.video) })));
});

it('has a name of letters that ffprobe shows as it is', async (context) => {
  requireSystem(context, ['ffprobe']);
  const [, output] = await remuxed(clearMmt());
  const { stdout } = await run('ffprobe', ['-v', 'error', '-show_programs', '-of', 'json', output]);
  expect(JSON.parse(stdout).programs[0].tags.service_name).toBe('dird');
});
