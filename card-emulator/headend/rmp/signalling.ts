/** What STD-B25 Part 3 adds to a broadcast: descriptors, ECMs, and the sections of its EMM PID. */
import { CONTENT_AVAILABILITY, COPY_CONTROL, CheckLevel, checkCodeOf } from '../../../src/rmp/rights.js';
import { buildSection } from '../../../src/mpegts/section.js';
import {
  ACCESS_CONTROL_DESCRIPTOR,
  RMP_CA_SYSTEM,
  buildCaDescriptor,
} from '../../../src/tables/psi/ca-descriptors.js';
import type { Descriptor } from '../../../src/mpegts/descriptors.js';
import { TableId } from '../../../src/mpegts/constants.js';
import { type Pmt } from '../../../src/mpegts/psi.js';
import type { EcmSystem } from '../ecm-system.js';
import { caServiceDescriptor, commonSection } from '../messages.js';
import { eventAt } from '../terms.js';
import { rmpEcmOf, rmpEmmOf, rmpMessageOf, rmpPresetOf } from './layouts.js';
import type { RmpPlan } from './plan.js';

/** digital_recording_control_data, and copy_control_type 01. */
const COPY_RULES = { free: 0x04, once: 0x84, never: 0xc4 };
/** Retention is allowed for 90 minutes, and the output is to be protected. */
const AVAILABILITY = 0xee;

function rightsDescriptors(rule: keyof typeof COPY_RULES): Descriptor[] {
  return [
    { tag: COPY_CONTROL, data: Buffer.of(COPY_RULES[rule]) },
    { tag: CONTENT_AVAILABILITY, data: Buffer.of(AVAILABILITY) },
  ];
}

function pointerTo(pid: number): Descriptor {
  return buildCaDescriptor({ caSystemId: RMP_CA_SYSTEM, pid }, ACCESS_CONTROL_DESCRIPTOR);
}

/** From `tamperAt` on, the PMT says "copy freely" and the ECMs do not. */
export function withCopyControl(pmt: Pmt, plan: RmpPlan | undefined, seconds: number): Pmt {
  if (!plan?.copyControl) return pmt;
  const { rule, tamperAt = Infinity } = plan.copyControl;
  const others = (descriptors: Descriptor[]): Descriptor[] =>
    descriptors.filter(({ tag }) => tag !== COPY_CONTROL && tag !== CONTENT_AVAILABILITY);
  return {
    ...pmt,
    descriptors: [...others(pmt.descriptors), ...rightsDescriptors(seconds < tamperAt ? rule : 'free')],
    streams: pmt.streams.map((stream) => ({ ...stream, descriptors: others(stream.descriptors) })),
  };
}

export function rmpCatDescriptors(plan: RmpPlan, emmPid: number, serviceIds: number[]): Descriptor[] {
  const messageService = caServiceDescriptor(RMP_CA_SYSTEM, plan.group & 0xff, 0, serviceIds);
  return [pointerTo(emmPid), ...(plan.messages.length > 0 ? [messageService] : [])];
}

/** The two forms take turns, and so do the services that share the ECM in being checked (figure 4-8). */
export function rmpSystem(plan: RmpPlan, pid: number, serviceIds: () => number[]): EcmSystem {
  let f0Count = 0;
  return {
    descriptor: pointerTo(pid),
    ecmsOf(turn) {
      const form = plan.form === 'both' ? (turn.index % 2 === 0 ? 'f0' : 'f1') : plan.form;
      const { workKey } = eventAt(plan.events, turn.seconds) ?? plan;
      const { copyControl } = plan;
      const services = serviceIds();
      const checks = [];
      if (form === 'f0' && copyControl && services.length > 0) {
        const level = CheckLevel[copyControl.level];
        const items = rightsDescriptors(copyControl.rule).map((sent) => ({
          tag: sent.tag,
          level,
          code: checkCodeOf(sent, level),
        }));
        checks.push({
          serviceId: services[f0Count++ % services.length],
          threshold: copyControl.threshold,
          items,
        });
      }
      return [{ pid, body: rmpEcmOf({ ...plan, ...turn, form, workKey, checks }) }];
    },
  };
}

/** A message goes before its common text, which a receiver takes only once it needs it. */
export function rmpCarousel({ group, emms, messages, presets }: RmpPlan): { at: number; section: Buffer }[] {
  const entry = (
    at: number,
    tableId: number,
    version: number,
    body: Buffer,
  ): { at: number; section: Buffer } => ({
    at,
    section: buildSection({ tableId, version, body }),
  });
  return [
    ...emms.map((emm, index) => entry(emm.at, TableId.emm, index, rmpEmmOf({ ...emm, group }))),
    ...messages.map((message, index) =>
      entry(message.at, TableId.emmMessage, index, rmpMessageOf({ ...message, group })),
    ),
    ...presets.map((preset) => ({
      at: preset.at,
      section: commonSection(preset, rmpPresetOf({ ...preset, group })),
    })),
  ];
}
