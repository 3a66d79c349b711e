/** Multiplexes the services of the scenario, and passes them through the head-end. */
import { SectionPacketizer } from '../../src/mpegts/section-packetizer.js';
import { Headend } from '../headend/headend.js';
import { checkPlan } from '../headend/plan.js';
import { PICTURE_TICKS, componentsOf } from './components.js';
import { PLAN, SERVICES } from './services.js';
import { PesPacketizer } from './pes.js';
import { demoTables, streamPidOf } from './tables.js';

/** Gives the scrambled stream without end, a picture at a time. */
export function* demoBroadcast(plan = PLAN): Generator<Buffer, never> {
  const headend = new Headend(checkPlan(plan));
  const tables = demoTables();
  const sections = new SectionPacketizer();
  const streams = SERVICES.flatMap((service, index) =>
    componentsOf(service).map(({ open }, component) => ({
      pesAt: open(),
      packetizer: new PesPacketizer(streamPidOf(index, component)),
      hasPcr: component === 0,
    })),
  );
  for (let picture = 0; ; picture++) {
    const packets = tables.next().value.flatMap(([pid, section]) => sections.packetize(pid, section));
    for (const { pesAt, packetizer, hasPcr } of streams) {
      const pes = pesAt(picture);
      if (pes) packets.push(...packetizer.packetize(pes, hasPcr ? picture * PICTURE_TICKS : undefined));
    }
    yield headend.push(Buffer.concat(packets));
  }
}
