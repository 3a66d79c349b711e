/** The clear stream of a script. No two of its programme packets are alike, so none can stand in for another. */
import { createCipheriv, createHash } from 'node:crypto';
import { buildSection } from '../../../src/mpegts/section.js';
import { SectionPacketizer } from '../../../src/mpegts/section-packetizer.js';
import {
  CONTINUITY_COUNTER,
  HAS_ADAPTATION_FIELD,
  HAS_PAYLOAD,
  HEADER_SIZE,
  NULL_PID,
  PACKET_SIZE,
  PAT_PID,
  PAYLOAD_UNIT_START,
  PCR_FLAG,
  PCR_HZ,
  SYNC_BYTE,
  TableId,
} from '../../../src/mpegts/constants.js';
import { buildPat, buildPmt } from '../../../src/mpegts/psi.js';
import type { Part } from './script.js';

export const PCR_PID = 0x1100;
export const FIRST_PMT_PID = 0x1000;
/** Each tick starts with a PCR, and every other one has the tables. */
export const TICKS_PER_SECOND = 20;

const FULL_PAYLOAD = PACKET_SIZE - HEADER_SIZE;
const PACKETS_PER_PES = 8;
const VIDEO = { streamType: 0x02, pesHeader: Buffer.from('000001E00000800000', 'hex') };
const AUDIO = { streamType: 0x0f, pesHeader: Buffer.from('000001C00000800000', 'hex') };

/** The same seed gives the same bytes. */
export function noise(seed: string): (size: number) => Buffer {
  const cipher = createCipheriv('aes-256-ctr', createHash('sha256').update(seed).digest(), Buffer.alloc(16));
  return (size) => cipher.update(Buffer.alloc(size));
}

function packetOf(pid: number, payload: Buffer, counter = 0): Buffer {
  const packet = Buffer.alloc(PACKET_SIZE, 0xff);
  const room = FULL_PAYLOAD - payload.length;
  const flags = (room > 0 ? HAS_ADAPTATION_FIELD : 0) | (payload.length > 0 ? HAS_PAYLOAD : 0);
  packet.set([SYNC_BYTE, pid >> 8, pid, flags | (counter & CONTINUITY_COUNTER), room - 1, 0]);
  payload.copy(packet, HEADER_SIZE + room);
  return packet;
}

export const NULL_PACKET = packetOf(NULL_PID, Buffer.alloc(FULL_PAYLOAD, 0xff));

function clockPacket(tick: number): Buffer {
  const packet = packetOf(PCR_PID, Buffer.alloc(0));
  const base = (tick * PCR_HZ) / TICKS_PER_SECOND;
  packet[5] = PCR_FLAG;
  packet.writeUInt32BE(base >>> 1, 6);
  packet.set([((base & 1) << 7) | 0x7e, 0], 10);
  return packet;
}

/** `firstTick` lets the clock run on from an earlier part. */
export function clearPackets(stream: Part['stream'], firstTick: number): Buffer[] {
  const random = noise(`stream ${firstTick}`);
  const packetizer = new SectionPacketizer();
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
    const payload = random(stream.payloads === 'full' ? FULL_PAYLOAD : FULL_PAYLOAD - (index % FULL_PAYLOAD));
    const startsPes = index % PACKETS_PER_PES === 0 && payload.length > pesHeader.length;
    if (startsPes) pesHeader.copy(payload);
    const packet = packetOf(pid, payload, index);
    if (startsPes) packet[1] |= PAYLOAD_UNIT_START;
    return packet;
  };
  const lineUpAt = (
    seconds: number,
  ): { id: number; pmtPid: number; changes: number; streams: (typeof VIDEO & { pid: number })[] }[] =>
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
    const lineUp = lineUpAt((tick & ~1) / TICKS_PER_SECOND);
    packets.push(clockPacket(firstTick + tick));
    if (tick % 2 === 0) {
      table(PAT_PID, TableId.pat, 1, 0, pat);
      for (const { id, pmtPid, changes, streams } of lineUp) {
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
    const streams = lineUp.flatMap((service) => service.streams);
    for (; turn < ((tick + 1) * stream.packetsPerSecond) / TICKS_PER_SECOND; turn++) {
      const { pid, pesHeader } = streams[turn % streams.length];
      packets.push(programmePacket(pid, pesHeader));
    }
  }
  return packets;
}
