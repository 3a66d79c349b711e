/** Multiplexes the services of the scenario, and passes them through the head-end. */
import { Packetizer } from '../../src/mpegts/mux.js';
import { Headend } from '../headend/headend.js';
import { checkPlan } from '../headend/plan.js';
import { PICTURE_TICKS, componentsOf } from './components.js';
import { PLAN, SERVICES } from './services.js';
import { demoTables, streamPidOf } from './tables.js';

/** Gives the scrambled stream without end, a picture at a time. */
export function* demoBroadcast(plan = PLAN): Generator<Buffer, never> {
  const headend = new Headend(checkPlan(plan));
  const tables = demoTables();
  const packetizer = new Packetizer();
  const streams = SERVICES.flatMap((service, index) =>
    componentsOf(service).map(({ open, streamId }, component) => ({
      pesAt: open(),
      pid: streamPidOf(index, component),
      streamId,
      hasPcr: component === 0,
    })),
  );
  for (let picture = 0; ; picture++) {
    const packets = tables.next().value.flatMap(([pid, section]) => packetizer.packetize(pid, section));
    for (const { pesAt, pid, streamId, hasPcr } of streams) {
      const pes = pesAt(picture);
      const pcr = hasPcr ? picture * PICTURE_TICKS : undefined;
      if (pes) packets.push(...packetizer.packetizePes({ pid, streamId, isAligned: true, pcr, ...pes }));
    }
    yield headend.push(Buffer.concat(packets));
  }
}
