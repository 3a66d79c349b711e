/** The demo's tables, and when each goes out (STD-B10 part 2, 5.2). */
import { dayOf, encodeTime } from '../../src/util/broadcast-time.js';
import { uint16Bytes } from '../../src/util/bytes.js';
import { buildLoop } from '../../src/mpegts/descriptors.js';
import { buildSection, buildShortSection } from '../../src/mpegts/section.js';
import { buildPat, buildPmt } from '../../src/mpegts/psi.js';
import { EIT_PID, PAT_PID, SDT_PID, TOT_PID, TableId } from '../../src/mpegts/constants.js';
import { PICTURES_A_SECOND, componentsOf } from './components.js';
import { presentFollowing, schedule } from './eit.js';
import { STREAM, STREAM_ID, descriptor, loop, text } from './fields.js';
import { SERVICES, timeAt, type DemoService } from './services.js';

type PlacedSection = [pid: number, section: Buffer];

/** Both cycles count in pictures. */
const PROGRAM_TABLES_CYCLE = 2;
const SCHEDULE_CYCLE = 3 * PICTURES_A_SECOND;

const pmtPidOf = (service: number): number => 0x1000 + service;
export const streamPidOf = (service: number, component: number): number => 0x100 + 0x10 * service + component;

function programTables(): PlacedSection[] {
  const pat = buildPat(SERVICES.map(({ id }, index) => ({ programNumber: id, pid: pmtPidOf(index) })));
  const pmts = SERVICES.map((service, index): PlacedSection => {
    const streams = componentsOf(service).map(({ streamType, inPmt }, component) => ({
      streamType,
      pid: streamPidOf(index, component),
      descriptors: inPmt,
    }));
    const body = buildPmt({ pcrPid: streams[0].pid, descriptors: [], streams });
    return [pmtPidOf(index), buildSection({ tableId: TableId.pmt, tableIdExtension: service.id, body })];
  });
  return [[PAT_PID, buildSection({ tableId: TableId.pat, tableIdExtension: STREAM_ID, body: pat })], ...pmts];
}

function sdtEntry({ id, name, alternative, programmes }: DemoService): number[] {
  const link =
    alternative === undefined ? [] : [descriptor('linkage', ...STREAM, ...uint16Bytes(alternative), 0x03)];
  return [
    ...uint16Bytes(id),
    0xff,
    ...loop(programmes[0].terms !== undefined, [
      descriptor('service', 1, ...text('dird'), ...text(name)),
      ...link,
    ]),
  ];
}

const totAt = (seconds: number): Buffer =>
  buildShortSection(TableId.tot, encodeTime(timeAt(seconds)), buildLoop([]));

/** Remembers the sections for the latest key, since they seldom change. */
function latestEit(build: (service: DemoService, key: number) => Buffer[]): (key: number) => PlacedSection[] {
  let latest: { key: number; sent: PlacedSection[] } | undefined;
  return (key) => {
    if (latest?.key !== key)
      latest = {
        key,
        sent: SERVICES.flatMap((service) => build(service, key)).map((section) => [EIT_PID, section]),
      };
    return latest.sent;
  };
}

const presentFollowingIn = latestEit((service, minute) => presentFollowing(service, minute * 60));
const scheduleOn = latestEit(schedule);

/** Gives the sections that go out before each picture. */
export function* demoTables(): Generator<PlacedSection[], never> {
  const programs = programTables();
  const body = Buffer.of(...STREAM.slice(2), 0xff, ...SERVICES.flatMap(sdtEntry));
  const sdt = buildSection({ tableId: TableId.sdt, tableIdExtension: STREAM_ID, body });
  for (let picture = 0; ; picture++) {
    const seconds = picture / PICTURES_A_SECOND;
    const sent = picture % PROGRAM_TABLES_CYCLE === 0 ? [...programs] : [];
    if (Number.isInteger(seconds))
      sent.push([TOT_PID, totAt(seconds)], [SDT_PID, sdt], ...presentFollowingIn(Math.floor(seconds / 60)));
    const whole = scheduleOn(dayOf(timeAt(seconds)));
    const [from, to] = [0, 1].map((next) =>
      Math.ceil((whole.length * ((picture % SCHEDULE_CYCLE) + next)) / SCHEDULE_CYCLE),
    );
    yield [...sent, ...whole.slice(from, to)];
  }
}
