import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { Demux } from '../../src/mpegts/demux.js';
import { FastPath } from '../../src/mpegts/fast-path.js';
import { PesAssembler } from '../../src/mpegts/pes.js';
import { hasGoodCrc } from '../../src/mpegts/section.js';
import { PresentFollowing } from '../../src/tables/si/present-following.js';
import { section } from '../support/broadcast.js';
import { hex, noise, pidOf, spaced } from '../support/bytes.js';
import { packetsFor } from '../support/si.js';

/** The PAT and the PMT that ffmpeg writes for MPEG-2 video alone. */
const PAT = '00 B0 0D 0001 C1 00 00 0001 F000 2AB104B2';
const PMT = '02 B0 12 0001 C1 00 00 E100 F000 02 E100 F000 9E8B23D1';
const TDT = '70 70 05 EEE9 210000';

const packet = (text) => Buffer.concat([hex(text), Buffer.alloc(188, 0xff)], 188);

function demuxed(subscriber, packets) {
  const demux = new Demux(subscriber);
  packets.forEach((bytes, index) => demux.feed(typeof bytes === 'string' ? packet(bytes) : bytes, 0, index));
  return demux;
}

describe('the demux', () => {
  it('follows a PMT that comes before its PAT, and tells of changes alone', () => {
    const onTables = vi.fn();
    const { tables } = demuxed({ onTables }, [
      `47 5000 10 00 ${PMT}`,
      `47 4000 10 00 ${PAT}`,
      `47 4000 11 00 ${PAT}`,
      `47 5000 11 00 ${PMT}`,
    ]);
    expect(onTables.mock.calls.map(([pid]) => pid)).toEqual([0x1000, 0]);
    expect(tables.services).toEqual([
      {
        serviceId: 1,
        pmtPid: 0x1000,
        pmt: { pcrPid: 0x100, descriptors: [], streams: [{ streamType: 2, pid: 0x100, descriptors: [] }] },
      },
    ]);
  });

  it('tells good, damaged and short sections apart, and checks a repeat only once', () => {
    const heard = [];
    const checkCrc = vi.fn(hasGoodCrc);
    const subscriber = {
      checkCrc,
      wantsSections: () => true,
      onSection: (pid, { body }) => heard.push(`good ${pid} ${spaced(body)}`),
      onBadSection: (pid) => heard.push(`bad ${pid}`),
      onShortSection: (pid, bytes) => heard.push(`short ${pid} ${bytes.length}`),
    };
    demuxed(subscriber, [
      `47 4000 10 00 ${PAT}`,
      `47 4000 11 00 ${PAT.replace('F000', 'F001')}`,
      `47 4000 12 00 ${PAT}`,
      `47 4014 10 00 ${TDT}`,
    ]);
    expect(heard).toEqual(['good 0 00 01 F0 00', 'bad 0', 'good 0 00 01 F0 00', 'short 20 8']);
    expect(checkCrc).toHaveBeenCalledTimes(2);
  });

  it.each([
    ['that nobody subscribes to', {}, '47 4000 10'],
    ['that is ignored', { onTables() {}, ignoresSection: () => true }, '47 4000 10'],
    ['in a packet with a transport error', { onTables() {} }, '47 C000 10'],
    ['in a scrambled packet', { onTables() {} }, '47 4000 90'],
    ['in a null packet', { wantsSections: () => true }, '47 5FFF 10'],
  ])('spends no CRC on a section %s', (_name, subscriber, header) => {
    const checkCrc = vi.fn();
    demuxed({ ...subscriber, checkCrc }, [`${header} 00 ${PAT}`]);
    expect(checkCrc).not.toHaveBeenCalled();
  });

  it('tells of a lost packet, a PCR and a scrambled packet', () => {
    const subscriber = { onDiscontinuity: vi.fn(), onPcr: vi.fn(), onScrambled: vi.fn() };
    const { continuity } = demuxed(subscriber, [
      '47 0100 1F',
      '47 0100 30 07 10 0000AFC8 FE00',
      '47 0100 93',
    ]);
    expect(subscriber.onDiscontinuity.mock.calls).toEqual([[0x100, 2]]);
    expect(continuity.jumps).toEqual([{ kind: 'counter', from: 1, lost: 2 }]);
    expect(subscriber.onPcr.mock.calls).toEqual([[0x100, 90_001]]);
    expect(subscriber.onScrambled).toHaveBeenCalledOnce();
  });

  it('gives the PES packets of the PID that is subscribed to', () => {
    const onPes = vi.fn();
    const assemblers = [new PesAssembler({ onPes })];
    const pes = '000001 C0 000A 80 80 05 21 0005 BF21 AB CD';
    demuxed({ pesAssemblersOf: (pid) => (pid === 0x101 ? assemblers : undefined) }, [
      `47 4101 10 ${pes}`,
      `47 4102 10 ${pes}`,
    ]);
    expect(onPes.mock.calls).toEqual([[{ streamId: 0xc0, pts: 90_000, dts: undefined, data: hex('AB CD') }]]);
  });

  it('forgets an unfinished section at a restart, and keeps its tables', () => {
    const [first, second] = packetsFor([[0x11, section(0x42, 1, noise(1, 200))]]);
    const onSection = vi.fn();
    const demux = demuxed({ wantsSections: () => true, onSection }, [`47 4000 10 00 ${PAT}`, first]);
    demux.restart();
    demux.feed(second, 0);
    expect(onSection).toHaveBeenCalledOnce();
    expect(demux.tables.transportStreamId).toBe(1);
  });

  it('gives every section once and in order, though the memory of the packets is reused', () =>
    fc.assert(
      fc.property(
        fc.array(fc.tuple(fc.constantFrom(0x11, 0x12, 0x901), fc.nat(2), fc.constantFrom(0, 171, 172, 900))),
        (plans) => {
          const sent = plans.map(([pid, seed, size]) => [pid, section(0x42, seed, noise(seed + 1, size))]);
          const heard = [];
          const demux = new Demux({
            wantsSections: () => true,
            onSection: (pid, _section, bytes) => heard.push([pid, bytes]),
          });
          const memory = Buffer.alloc(192);
          for (const bytes of packetsFor(sent)) {
            bytes.copy(memory, 4);
            demux.feed(memory, 4);
          }
          expect(heard).toEqual(sent);
        },
      ),
    ));
});

describe('the fast path', () => {
  const header = fc.record({
    pid: fc.constantFrom(0x100, 0x100, 0x101),
    step: fc.constantFrom(1, 1, 1, 1, 0, 2),
    start: fc.constantFrom(0, 0, 0, 0x40),
    flags: fc.constantFrom(0x90, 0x90, 0x90, 0x90, 0xd0, 0xb0),
  });

  it('passes exactly the packets that differ from the one before by the next counter', () =>
    fc.assert(
      fc.property(fc.array(header, { maxLength: 60, size: 'max' }), (headers) => {
        const last = new Map();
        const expected = [];
        const packets = headers.map(({ pid, step, start, flags }, index) => {
          const before = last.get(pid);
          const counter = ((before?.counter ?? 0) + step) & 15;
          last.set(pid, { counter, flags });
          const isPlain = before && step === 1 && !start && flags === (before.flags & ~0x20);
          if (!isPlain) expected.push(index);
          return Buffer.concat([Buffer.of(0x47, start | (pid >> 8), pid, flags | counter)], 188);
        });
        const bytes = Buffer.concat(packets);
        const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
        const counted = [];
        const fastPath = new FastPath({
          letsPass: () => false,
          onPassed: (pid, count) => counted.push(...Array(count).fill(pid)),
        });
        const stopped = [];
        for (let at = 0; (at = fastPath.pass(view, at, bytes.length, 188)) < bytes.length; at += 188) {
          stopped.push(at / 188);
          counted.push(pidOf(bytes.subarray(at)));
          fastPath.open(view, at);
        }
        fastPath.reportAll();
        expect(stopped).toEqual(expected);
        expect(counted.sort()).toEqual(headers.map(({ pid }) => pid).sort());
      }),
    ));
});

describe('the follower of EIT present/following', () => {
  const eit = (sectionNumber, eventId) => ({
    tableId: 0x4e,
    tableIdExtension: 101,
    version: 0,
    current: true,
    sectionNumber,
    lastSectionNumber: 1,
    body: hex(`0001 0004 01 4E ${eventId} EEE9210000 003000 0000`),
  });

  it('keeps the previous, the present and the following event of the first EIT that it meets', () => {
    const follower = new PresentFollowing();
    for (const next of [eit(0, '0007'), eit(0, '0008'), eit(0, '0008'), eit(1, '0009')])
      expect(follower.feedSection(0x12, next)).toBe(true);
    expect(follower.feedSection(0x27, eit(0, '0007'))).toBe(false);
    expect(follower.eventIdOf(101, 'previous')).toBe(7);
    expect(follower.eventIdOf(101, 'present')).toBe(8);
    expect(follower.eventIdOf(101, 'following')).toBe(9);
  });
});
