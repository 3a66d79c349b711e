import { hexNumber } from '../../src/util/bytes.js';
import { DirdError } from '../../src/util/errors.js';
import { AES_CAMELLIA_CIPHERS } from '../../src/descrambler/aes-camellia-key.js';
import { NULL_PID, LAST_SI_PID } from '../../src/mpegts/constants.js';
import {
  ARIB_CA_SYSTEM,
  PLAYBACK_DESCRIPTOR,
  SCRAMBLING_DESCRIPTOR,
  buildCaDescriptor,
  isCaPointer,
  pidsNamedIn,
} from '../../src/tables/psi/ca-descriptors.js';
import type { Descriptor } from '../../src/mpegts/descriptors.js';
import type { ProgramTables } from '../../src/mpegts/program-tables.js';
import type { Pmt } from '../../src/mpegts/psi.js';
import { message } from '../../src/messages/message.js';
import { EcmChannel } from './ecm-channel.js';
import { caServiceDescriptors } from './messages.js';
import { hasPlayback, planOfService, plannedPids, type CheckedPlan, type UnitPlan } from './plan.js';
import { playbackSystem } from './playback-ecms.js';
import { rmpCatDescriptors, rmpSystem, withCopyControl } from './rmp/signalling.js';

/** High above what muxers choose, and below the PIDs that ISDB reserves from 0x1FC8. */
const FIRST_OWN_PID = 0x1f00;

export function pidTaken(pid: number): DirdError {
  return new DirdError(message('pidAlreadyUsed', { pid: `0x${hexNumber(pid, 4)}` }));
}

function pointersOf(channel: EcmChannel | undefined): Descriptor[] {
  return channel?.systems.map(({ descriptor }) => descriptor) ?? [];
}

/** For a clear stream in a scrambled programme. */
function toNoEcm({ tag, data }: Descriptor): Descriptor {
  return buildCaDescriptor({ caSystemId: data.readUInt16BE(), pid: NULL_PID }, tag);
}

/** Says which ECM covers which PID, for the tables in force. */
export class EcmPidMap {
  readonly emmPid: number;
  /** As `emmPid` where the plan has no `rmp`. */
  readonly rmpEmmPid: number;
  /** Undefined for a stream that stays clear. */
  readonly channelOfPid = new Map<number, EcmChannel | undefined>();
  channels: EcmChannel[] = [];
  readonly ownPids = new Set<number>();
  /** ECM and EMM PIDs that the input has left over from an earlier scrambling. */
  readonly stalePids = new Set<number>();
  readonly pmtPids = new Set<number>();
  readonly seenServices = new Set<number>();
  private readonly channelOfUnit = new Map<string, EcmChannel>();

  constructor(
    private readonly plan: CheckedPlan,
    private readonly tables: ProgramTables,
    private readonly pidsInUse: Set<number>,
  ) {
    this.noteTables();
    this.emmPid = this.claimPid(plan.emmPid);
    this.rmpEmmPid = plan.rmp && !plan.rmp.alone ? this.claimPid(undefined) : this.emmPid;
    this.update();
  }

  update(): void {
    this.noteTables();
    this.channelOfPid.clear();
    for (const { serviceId, pmt } of this.tables.services) {
      for (const { pid } of pmt?.streams ?? []) {
        // A stream that services share is scrambled once, under the first.
        if (!this.channelOfPid.has(pid)) this.channelOfPid.set(pid, this.channelOf(serviceId, pid));
      }
    }
    this.channels = [...new Set(this.channelOfPid.values())].filter((channel) => channel !== undefined);
  }

  /** The PMT with our CA descriptors in place of any that it had. */
  rewrite(serviceId: number, pmt: Pmt, seconds: number): Pmt {
    const own = this.channelOf(serviceId);
    const programme = pmt.streams.some(({ pid }) => this.channelOfPid.get(pid) === own) ? own : undefined;
    const replace = (
      descriptors: Descriptor[],
      pointers: Descriptor[],
      place: 'programme' | 'stream',
    ): Descriptor[] => [
      ...pointers,
      ...this.cipherDescriptors(place),
      ...descriptors.filter(
        (descriptor) =>
          !isCaPointer(descriptor) && ![SCRAMBLING_DESCRIPTOR, PLAYBACK_DESCRIPTOR].includes(descriptor.tag),
      ),
    ];
    const streams = pmt.streams.map((stream) => {
      const channel = this.channelOfPid.get(stream.pid);
      return {
        ...stream,
        descriptors: replace(
          stream.descriptors,
          channel === programme ? [] : channel ? pointersOf(channel) : pointersOf(programme).map(toNoEcm),
          'stream',
        ),
      };
    });
    const descriptors = replace(pmt.descriptors, pointersOf(programme), 'programme');
    return withCopyControl({ ...pmt, descriptors, streams }, this.plan.rmp, seconds);
  }

  get catDescriptors(): Descriptor[] {
    const { plan } = this;
    const services = [...this.seenServices];
    const forRmp = plan.rmp ? rmpCatDescriptors(plan.rmp, this.rmpEmmPid, services) : [];
    if (plan.rmp?.alone) return forRmp;
    const pointer = { caSystemId: ARIB_CA_SYSTEM, pid: this.emmPid };
    return [
      buildCaDescriptor(pointer),
      ...(hasPlayback(plan) ? [buildCaDescriptor(pointer, PLAYBACK_DESCRIPTOR)] : []),
      ...this.cipherDescriptors('cat'),
      ...caServiceDescriptors(plan, services),
      ...forRmp,
    ];
  }

  /** Descriptor 0xF5, if the plan puts one in this place. */
  private cipherDescriptors(place: CheckedPlan['cipherIn']): Descriptor[] {
    const { cipher = 'multi2', cipherIn } = this.plan;
    return cipher === 'multi2' || place !== cipherIn
      ? []
      : [{ tag: SCRAMBLING_DESCRIPTOR, data: Buffer.of(AES_CAMELLIA_CIPHERS.indexOf(cipher)) }];
  }

  private noteTables(): void {
    const descriptors = [...this.tables.catDescriptors];
    this.pmtPids.clear();
    for (const { serviceId, pmtPid, pmt } of this.tables.services) {
      this.pmtPids.add(pmtPid);
      this.pidsInUse.add(pmtPid);
      if (!pmt) continue;
      this.seenServices.add(serviceId);
      for (const { pid } of pmt.streams) this.pidsInUse.add(pid);
      descriptors.push(...[pmt, ...pmt.streams].flatMap((part) => part.descriptors));
    }
    this.stalePids.clear();
    for (const pid of pidsNamedIn(descriptors)) if (pid !== NULL_PID) this.stalePids.add(pid);
  }

  private channelOf(serviceId: number, pid?: number): EcmChannel | undefined {
    const service = planOfService(this.plan, serviceId);
    const stream = service.streams.find((entry) => entry.pid === pid);
    const unit: UnitPlan = stream ?? service;
    if (unit.clear) return undefined;
    // Services under a general entry each get their own ECM, unless the entry fixes its PID.
    const name = unit.ecmPid === undefined ? `${serviceId} ${stream?.pid ?? ''}` : String(unit.ecmPid);
    const channel = this.channelOfUnit.get(name) ?? this.newChannel(unit);
    this.channelOfUnit.set(name, channel);
    return channel;
  }

  private newChannel(unit: UnitPlan): EcmChannel {
    const { rmp } = this.plan;
    const pid = this.claimPid(unit.ecmPid);
    const channel = new EcmChannel(pid, unit, this.plan);
    const serviceIds = (): number[] =>
      this.tables.services
        .filter(({ pmt }) => pmt?.streams.some((stream) => this.channelOfPid.get(stream.pid) === channel))
        .map(({ serviceId }) => serviceId);
    if (rmp) channel.systems.push(rmpSystem(rmp, rmp.alone ? pid : this.claimPid(undefined), serviceIds));
    if (unit.playback && !rmp?.alone) {
      const claim = (): number => (unit.playback?.sharePid ? pid : this.claimPid(undefined));
      channel.systems.push(playbackSystem(unit, unit.playback, claim(), claim()));
    }
    return channel;
  }

  private claimPid(planned: number | undefined): number {
    const taken = new Set([...this.pidsInUse, ...this.ownPids, ...plannedPids(this.plan)]);
    let pid = planned ?? FIRST_OWN_PID;
    if (planned === undefined) while (taken.has(pid) && pid > LAST_SI_PID + 1) pid--;
    if (this.ownPids.has(pid) || (this.pidsInUse.has(pid) && !this.stalePids.has(pid))) throw pidTaken(pid);
    this.ownPids.add(pid);
    return pid;
  }
}
