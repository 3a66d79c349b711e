/** All that the viewer needs to know of the difference between a TS and MMT/TLV. */
import type { PacketFormat } from '../../mpegts/framing.js';
import type { Section } from '../../mpegts/section.js';
import type { Descriptor } from '../../mpegts/descriptors.js';
import type { Service } from '../../mpegts/program-tables.js';

/** What a container finds in the stream. On MMT/TLV a `pid` is a stream number of `MmtpStreams`. */
export interface ContainerListener {
  onServices(services: Service[]): void;
  onTime(time: Date): void;
  /** `sectionNumber` is 0 for the present event and 1 for the following. */
  onEvent(serviceId: number, sectionNumber: number, eventId: number | undefined): void;
  onEcm(pid: number, ecm: Buffer): void;
  onEmmMessage(section: Section): void;
  onScrambled(pid: number, isOdd: boolean): void;
}

/** Turns the descrambler's output into the TS of one service. */
export interface ServiceOutput {
  /** Takes whole packets. Unless `mayPass`, nothing of them comes out, now or later. */
  push(pieces: Buffer[], mayPass: boolean): Buffer;
  /** What it still holds. */
  end(): Buffer;
}

/** Reads one kind of stream into a `ServiceInformation` and a listener. */
export interface Container {
  /** The time in the stream. It never goes back. */
  readonly clock: { readonly seconds: number };
  /** The descriptors of the CAT, or of the CA table. */
  readonly caDescriptors: Descriptor[];
  /** Whether the streams of every listed service are known. */
  readonly isComplete: boolean;
  feedPacket(bytes: Buffer, start: number, format: PacketFormat): void;
  /** The next packet is from another place. */
  jump(): void;
  /** For each scrambled stream of the service, where its ECMs are. */
  ecmPidsOf(service: Service, caSystemId: number): number[];
  outputOf(serviceId: number): ServiceOutput;
}
