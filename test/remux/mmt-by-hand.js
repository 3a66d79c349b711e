/** MMT/TLV laid out by hand from the standard's tables, and a TS reader, both apart from the product's code. */
import { MmtRemuxer } from '../../src/remux/mmt-to-ts/remuxer.js';
import { hex, packetsOf, pidOf } from '../support/bytes.js';

const uint = (size, value) =>
  Buffer.from(
    BigInt(value)
      .toString(16)
      .padStart(2 * size, '0'),
    'hex',
  );
const join = (...parts) => Buffer.concat(parts.map((part) => (typeof part === 'string' ? hex(part) : part)));
const sized = (size, ...parts) => join(uint(size, join(...parts).length), ...parts);

/** 2026-04-01 12:00:00 UTC in NTP's seconds. Times below are seconds from it. */
export const ORIGIN = 0xed778240;
export const ntpBytes = (time, origin = ORIGIN) =>
  uint(8, ((BigInt(origin) << 32n) + BigInt(Math.round(time * 2 ** 32))) % 2n ** 64n);
export const ticks = (time, origin = ORIGIN) => (origin * 90_000 + Math.round(time * 90_000)) % 2 ** 33;

export const VIDEO = 0xf100;
export const AUDIO = 0xf110;
export const nal = (text, ...more) => sized(4, text, ...more);
export const Nals = {
  delimiter: nal('4601 50'),
  sets: [nal('4001 0C'), nal('4201 01'), nal('4401 C1')],
  slice: (type, mark, isFirst = true, rest = '') =>
    nal(uint(1, type << 1), isFirst ? '01 80' : '01 00', uint(1, mark), rest),
};

/** `mpus` are `{mpu, time, lead, delays}`. `lead`, `delays` and `interval` count at 180 kHz, as on air. */
export function asset(type, packetId, mpus, { interval = 3003, origin } = {}) {
  const starts = mpus.map(({ mpu, time }) => join(uint(4, mpu), ntpBytes(time, origin)));
  const frames = mpus.map(({ mpu, lead = 0, delays }) =>
    join(uint(4, mpu), '3F', uint(2, lead), uint(1, delays.length), ...delays.map((delay) => uint(2, delay))),
  );
  const head = interval === null ? 'F9 0002BF20' : join('FB 0002BF20', uint(2, interval));
  const descriptors = sized(2, '0001', sized(1, ...starts), '8026', sized(1, head, ...frames));
  return join('00 00000000 02 0000', Buffer.from(type), 'FE 01 00', uint(2, packetId), descriptors);
}

/** Collects packets, with their sequence numbers. */
export class Station {
  packets = [];
  time = 0;
  sequences = new Map();

  constructor(origin = ORIGIN) {
    this.origin = origin;
  }

  ntp(time) {
    this.time = time;
    const udp = join('007B 007B 0038 0000 25', Buffer.alloc(39), ntpBytes(time, this.origin));
    this.packets.push(join('7F02', sized(2, '60000000 0038 11 40', Buffer.alloc(32, 1), udp)));
  }

  mmtp(type, packetId, payload, { isRap = false, extension = '' } = {}) {
    const sequence = (this.sequences.get(packetId) ?? 0xfffffffd) + 1;
    this.sequences.set(packetId, sequence);
    const head = join(uint(1, Number(isRap) | (extension ? 2 : 0)), uint(1, type), uint(2, packetId));
    const sent = ntpBytes(this.time, this.origin).subarray(2, 6);
    this.packets.push(
      join('7F03', sized(2, '0010 61', head, sent, uint(4, sequence % 2 ** 32), extension, payload)),
    );
  }

  table(serviceId, ...assets) {
    const table = join(
      '2000',
      sized(2, 'FC 02', uint(2, serviceId), '0000', uint(1, assets.length), ...assets),
    );
    this.mmtp(2, 0xff00 + (serviceId & 0xff), join('0000 0000 00', sized(4, '00', table)));
  }

  /** `fragment` is 0 for a whole MFU, then 1, 2 and 3 for first, middle and last. */
  piece(packetId, mpu, fragment, data, options) {
    this.mmtp(
      0,
      packetId,
      sized(2, uint(1, 0x28 | (fragment << 1)), '00', uint(4, mpu), Buffer.alloc(14), data),
      options,
    );
  }

  mfu(packetId, mpu, data, { size = 1400, isRap, ...options } = {}) {
    for (let at = 0; at < data.length; at += size) {
      const isFirst = at === 0;
      const isLast = at + size >= data.length;
      const fragment = isFirst ? Number(!isLast) : 2 + Number(isLast);
      this.piece(packetId, mpu, fragment, data.subarray(at, at + size), {
        isRap: isRap && isFirst,
        ...options,
      });
    }
  }

  aggregate(packetId, mpu, mfus, options) {
    const units = mfus.map((mfu) => sized(2, Buffer.alloc(14), mfu));
    this.mmtp(0, packetId, sized(2, '29 00', uint(4, mpu), ...units), options);
  }
}

export const FRAME = 1 / 15;
/** A CRA, a picture that refers to the GOP before, and two that follow. */
const GOP = [21, 8, 1, 1];

/**
 * `count` MPUs of four pictures and four frames of sound each, sent half a second early. Each frame is marked with its
 * number, and each packet has `.frame`, `.packetId` and `.isTable`.
 */
export function broadcast(
  count,
  { origin, ntp = true, interval = 12_000, slices = 1, marksAllSound = false } = {},
) {
  const station = new Station(origin);
  const label = (labels, send) => {
    const before = station.packets.length;
    send();
    for (const packet of station.packets.slice(before)) Object.assign(packet, labels);
  };
  for (let frame = 0; frame < 4 * count; frame++) {
    const mpu = frame >> 2;
    const isRap = frame % 4 === 0;
    const listed = (delays, lead) =>
      [mpu, mpu + 1].map((next) => ({ mpu: next, time: 0.5 + 4 * next * FRAME, lead, delays }));
    station.time = frame * FRAME;
    if (ntp) station.ntp(frame * FRAME);
    label({ isTable: true, frame }, () =>
      station.table(
        101,
        asset('hev1', VIDEO, listed([24_000, 0, 12_000, 12_000], 12_000), { interval, origin }),
        asset('mp4a', AUDIO, listed([0, 0, 0, 0], 0), { interval, origin }),
      ),
    );
    label({ frame, packetId: VIDEO }, () => {
      station.aggregate(VIDEO, mpu, [Nals.delimiter, ...(isRap ? Nals.sets : [])], { isRap });
      for (let slice = 0; slice < slices; slice++)
        station.mfu(VIDEO, mpu, Nals.slice(GOP[frame % 4], frame, slice === 0, Buffer.alloc(250, 0xaa)), {
          size: 100,
        });
    });
    label({ frame, packetId: AUDIO }, () =>
      station.mfu(AUDIO, mpu, Buffer.of(0x20, frame), { isRap: isRap || marksAllSound }),
    );
  }
  return station.packets;
}

export function remuxed(packets, options) {
  const pieces = [];
  const remuxer = new MmtRemuxer((bytes) => pieces.push(Buffer.from(bytes)), options);
  for (const packet of packets) {
    // The caller's memory is reused.
    const copy = Buffer.from(packet);
    remuxer.feedRun(copy, 0, copy.length);
    copy.fill(0);
  }
  const report = remuxer.end();
  const bytes = Buffer.concat(pieces);
  return { report, bytes, ...readTs(bytes) };
}

const stampAt = (bytes, at) =>
  ((bytes[at] >> 1) & 7) * 2 ** 30 +
  (bytes.readUInt16BE(at + 1) >> 1) * 2 ** 15 +
  (bytes.readUInt16BE(at + 3) >> 1);

/** Each PES has the PCR that stood before it. Throws at a break of a continuity counter. */
export function readTs(bytes) {
  const pcrs = [];
  const all = [];
  const open = new Map();
  const counters = new Map();
  for (const packet of packetsOf(bytes)) {
    const pid = pidOf(packet);
    if ((pid & 0xff) === 0xff) {
      pcrs.push(packet.readUInt32BE(6) * 2 + (packet[10] >> 7));
      continue;
    }
    const expected = counters.get(pid) ?? 0;
    if (packet[0] !== 0x47 || (packet[3] & 15) !== expected) throw new Error(`a bad packet on PID ${pid}`);
    counters.set(pid, (expected + 1) & 15);
    if (pid < 0x100 || (pid & 0xff) === 0xf0) continue;
    if (packet[1] & 0x40) all.push(open.set(pid, { pid, pcr: pcrs.at(-1), parts: [] }).get(pid));
    open.get(pid).parts.push(packet.subarray(packet[3] & 0x20 ? 5 + packet[4] : 4));
  }
  const frames = all.map(({ parts, ...rest }) => {
    const pes = Buffer.concat(parts);
    return {
      ...rest,
      pts: stampAt(pes, 9),
      dts: stampAt(pes, pes[7] & 0x40 ? 14 : 9),
      data: pes.subarray(9 + pes[8]),
    };
  });
  const on = (pid) => frames.filter((frame) => frame.pid === pid);
  return { pcrs, frames, on, video: on(0x100), audio: on(0x110) };
}
