/** Clear MMT/TLV from a clip that fits in memory, for the demo, the tests and the benchmarks. */
import { splitBytes } from '../../../src/util/bytes.js';
import { PACKET_SIZE, PCR_HZ } from '../../../src/mpegts/constants.js';
import { checkPlan, type Plan } from '../plan.js';
import { fillerFor } from '../../../src/codecs/hevc.js';
import { Multiplexer } from './multiplexer.js';
import type { AccessUnit, Track } from './track.js';
import { TsSource } from './ts-source.js';

export interface ClearStreamOptions {
  /** For `start`, and the services' names and programmes. */
  plan?: Plan;
  /** Each track is repeated, with no gap, until this time. By default the clip plays once. */
  seconds?: number;
  /** Pictures are padded with filler data to this rate. A key frame gets ten times the share of another. */
  bitsASecond?: number;
}

/** The demo's two programmes. */
const CLIP_PLAN: Plan = {
  services: [
    {
      programmes: [
        { title: 'テストパターン', text: 'A test picture and a tone', genre: 0xff },
        { at: 1800, minutes: 30, title: '深夜の映画', genre: 0x60, minimumAge: 15 },
      ],
    },
  ],
};

const KEY_SHARE = 10;

/** Gives a track's access units by number, past its end too. */
function repeated(track: Track, units: AccessUnit[], bitsASecond: number): (index: number) => AccessUnit {
  const span = units[units.length - 1].dts - units[0].dts;
  const period = Math.round((span * units.length) / (units.length - 1)) || PCR_HZ;
  const shareOf = ({ isKey }: AccessUnit): number => (isKey ? KEY_SHARE : 1);
  const bytesAShare =
    (bitsASecond * period) / PCR_HZ / 8 / units.reduce((sum, unit) => sum + shareOf(unit), 0);
  return (index) => {
    const unit = units[index % units.length];
    const shift = Math.floor(index / units.length) * period;
    const lack = unit.parts.reduce(
      (left, { length }) => left - length,
      Math.round(bytesAShare * shareOf(unit)),
    );
    const parts =
      track.kind === 'video' && lack > 0 ? [...unit.parts, fillerFor(unit.parts, lack)] : unit.parts;
    return { ...unit, parts, dts: unit.dts + shift, pts: unit.pts + shift };
  };
}

/** One TLV packet at a time. */
export function* clearStream(clip: Buffer, options: ClearStreamOptions = {}): Generator<Buffer> {
  const { plan = CLIP_PLAN, seconds, bitsASecond = 0 } = options;
  const unitsOfTrack = new Map<Track, AccessUnit[]>();
  const source = new TsSource((track, unit) => {
    if (!unitsOfTrack.get(track)?.push(unit)) unitsOfTrack.set(track, [unit]);
  });
  for (const packet of splitBytes(clip, PACKET_SIZE)) if (packet.length === PACKET_SIZE) source.feed(packet);
  source.end();

  const ready: Buffer[] = [];
  const checked = checkPlan({ ...plan, format: 'mmt' });
  const multiplexer = new Multiplexer(checked, source, (packet) => ready.push(packet));
  let players = [...unitsOfTrack].map(([track, units]) => {
    const unitAt = repeated(track, units, bitsASecond);
    return { track, unitAt, count: units.length, index: 0, next: unitAt(0) };
  });
  const end = Math.min(...players.map(({ next }) => next.dts)) + (seconds ?? Infinity) * PCR_HZ;
  while (players.length > 0) {
    const player = players.reduce((first, each) => (each.next.dts < first.next.dts ? each : first));
    multiplexer.add(player.track, player.next);
    player.next = player.unitAt(++player.index);
    players = players.filter(({ index, count, next }) =>
      seconds === undefined ? index < count : next.dts < end,
    );
    yield* ready.splice(0);
  }
  multiplexer.flush();
  yield* ready;
}
