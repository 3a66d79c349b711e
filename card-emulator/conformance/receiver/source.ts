/** The clear stream of a script. No two of its programme packets are alike, so none can stand in for another. */
import { createCipheriv, createHash } from 'node:crypto';
import { buildSection } from '../../../src/mpegts/section.js';
import { Packetizer, buildNullPacket, buildPacket } from '../../../src/mpegts/mux.js';
import {
  PAT_PID,
  PAYLOAD_SIZE,
  PCR_HZ,
  StreamId,
  StreamType,
  TableId,
} from '../../../src/mpegts/constants.js';
import { buildPat, buildPmt } from '../../../src/mpegts/psi.js';
import type { Recording } from './script.js';

export const PCR_PID = 0x1100;
export const FIRST_PMT_PID = 0x1000;
/** Each tick starts with a PCR, and every other one has the tables. */
export const TICKS_PER_SECOND = 20;

const PACKETS_PER_PES = 8;
/** It has no length and no time stamp. */
const emptyPesHeader = (streamId: number): Buffer => Buffer.of(0, 0, 1, streamId, 0, 0, 0x80, 0, 0);
const VIDEO = { streamType: StreamType.mpeg2Video, pesHeader: emptyPesHeader(StreamId.firstVideo) };
const AUDIO = { streamType: StreamType.adts, pesHeader: emptyPesHeader(StreamId.firstAudio) };

/** The same seed gives the same bytes. */
export function noise(seed: string): (size: number) => Buffer {
  const cipher = createCipheriv('aes-256-ctr', createHash('sha256').update(seed).digest(), Buffer.alloc(16));
  return (size) => cipher.update(Buffer.alloc(size));
}

export const NULL_PACKET = buildNullPacket();

/** `firstTick` lets the clock run on from an earlier recording. */
export function clearPackets(stream: Recording['stream'], firstTick: number): Buffer[] {
  const random = noise(`stream ${firstTick}`);
  const packetizer = new Packetizer();
  const sentOn = new Map<number, number>();
  const packets: Buffer[] = [];
  const table = (
    pid: number,
    tableId: number,
    tableIdExtension: number,
    changes: number,
    body: Buffer,
  ): void =>
    void packets.push(
      ...packetizer.packetize(
        pid,
        buildSection({ tableId, tableIdExtension, version: stream.version + changes, body }),
      ),
    );
  const programmePacket = (pid: number, pesHeader: Buffer): Buffer => {
    const index = sentOn.get(pid) ?? 0;
    sentOn.set(pid, index + 1);
    const payload = random(stream.payloads === 'full' ? PAYLOAD_SIZE : PAYLOAD_SIZE - (index % PAYLOAD_SIZE));
    const startsPes = index % PACKETS_PER_PES === 0 && payload.length > pesHeader.length;
    if (startsPes) pesHeader.copy(payload);
    return buildPacket(pid, index, payload, startsPes);
  };
  const servicesAt = (
    seconds: number,
  ): {
    id: number;
    pmtPid: number;
    changes: number;
    streams: { pid: number; streamType: number; pesHeader: Buffer }[];
  }[] =>
    stream.services.flatMap((service, index) => {
      const past = service.changes.filter(({ at }) => at <= seconds).sort((a, b) => a.at - b.at);
      const streams = (past.at(-1) ?? service).pids.map((pid, place) => ({
        pid,
        ...(place === 0 ? VIDEO : AUDIO),
      }));
      return service.absent
        ? []
        : { id: service.id, pmtPid: FIRST_PMT_PID + index, changes: past.length, streams };
    });

  const pat = buildPat(
    stream.services.map(({ id }, index) => ({ programNumber: id, pid: FIRST_PMT_PID + index })),
  );
  let turn = 0;
  for (let tick = 0; tick < Math.round(stream.seconds * TICKS_PER_SECOND); tick++) {
    const services = servicesAt((tick & ~1) / TICKS_PER_SECOND);
    packets.push(...packetizer.packetizePcr(PCR_PID, ((firstTick + tick) * PCR_HZ) / TICKS_PER_SECOND));
    if (tick % 2 === 0) {
      table(PAT_PID, TableId.pat, 1, 0, pat);
      for (const { id, pmtPid, changes, streams } of services) {
        const listed = streams.map(({ pid, streamType }) => ({ pid, streamType, descriptors: [] }));
        table(
          pmtPid,
          TableId.pmt,
          id,
          changes,
          buildPmt({ pcrPid: PCR_PID, descriptors: [], streams: listed }),
        );
      }
    }
    packets.push(NULL_PACKET);
    const streams = services.flatMap((service) => service.streams);
    for (; turn < ((tick + 1) * stream.packetsPerSecond) / TICKS_PER_SECOND; turn++) {
      const { pid, pesHeader } = streams[turn % streams.length];
      packets.push(programmePacket(pid, pesHeader));
    }
  }
  return packets;
}
