/** Builds service information byte by byte, apart from dird's own writers. */
import { crc32 } from '../../dist/src/mpegts/crc32.js';

const word = (value) => [value >> 8, value & 0xff];
const bcd = (value) => parseInt(String(value), 16);
const counted = (bytes) => [bytes.length, ...bytes];
export const loop = (bytes, flags = 0) => [...word(flags | bytes.length), ...bytes];
export const descriptor = (tag, ...bytes) => [tag, ...counted(bytes)];
/** A string becomes letters of STD-B24. Bytes stay as they are. */
const text = (value) => (typeof value !== 'string' ? [...value] : value ? [0x0e, ...Buffer.from(value)] : []);
const JPN = [...Buffer.from('jpn')];

function sealed(bytes) {
  const whole = Buffer.from([...bytes, 0, 0, 0, 0]);
  whole.writeUInt16BE(whole.readUInt16BE(1) | (whole.length - 3), 1);
  whole.writeUInt32BE(crc32(whole.subarray(0, -4)), bytes.length);
  return whole;
}

const longSection = (tableId, extension, version, number, last, body) =>
  sealed([tableId, 0xf0, 0, ...word(extension), 0xc1 | (version << 1), number, last, ...body]);

/** From "2026-04-01 21:00", or the milliseconds of that time read as UTC. Null is "not decided". */
export function timeBytes(time) {
  if (time === null) return Array(5).fill(0xff);
  const date = new Date(typeof time === 'string' ? `${time.replace(' ', 'T')}Z` : time);
  const clock = [date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds()];
  return [...word(Math.floor(date / 86_400_000) + 40_587), ...clock.map(bcd)];
}

export const tot = (time) => sealed([0x73, 0x70, 0, ...timeBytes(time), 0xf0, 0]);
export const short = (name, about = '') =>
  descriptor(0x4d, ...JPN, ...counted(text(name)), ...counted(text(about)));
export const group = (type, links, elsewhere = []) =>
  descriptor(0xd6, (type << 4) | links.length, ...[...links.flat(), ...elsewhere].flatMap(word));

export function extended(number, last, items, free = []) {
  const bytes = items.flatMap((item) => item.flatMap((part) => counted(text(part))));
  return descriptor(0x4e, (number << 4) | last, ...JPN, ...counted(bytes), ...counted(text(free)));
}

export function sdtSection(services, { networkId = 4, streamId = 1, tableId = 0x42 } = {}) {
  const entries = services.flatMap(({ id, name, flags = 3 }) => [
    ...[...word(id), 0xfc | flags],
    ...loop(descriptor(0x48, 1, 0, ...counted(text(name)))),
  ]);
  return longSection(tableId, streamId, 0, 0, 0, [...word(networkId), 0xff, ...entries]);
}

/** An event is [id, start, minutes, ...descriptors]. */
export function eitSection(tableId, serviceId, events, options = {}) {
  const {
    networkId = 4,
    version = 0,
    number = 0,
    last = number,
    segmentLast = number,
    lastTable = tableId,
  } = options;
  const entries = events.flatMap(([id, start, minutes, ...descriptors]) => [
    ...[...word(id), ...timeBytes(start)],
    ...(minutes === null ? [0xff, 0xff, 0xff] : [Math.floor(minutes / 60), minutes % 60, 0].map(bcd)),
    ...loop(descriptors.flat()),
  ]);
  return longSection(tableId, serviceId, version, number, last, [
    0,
    1,
    ...word(networkId),
    segmentLast,
    lastTable,
    ...entries,
  ]);
}

/** Packets for a list of [pid, section]. */
export function packetsFor(sections, counters = new Map()) {
  return sections.flatMap(([pid, section]) =>
    Array.from({ length: Math.ceil((section.length + 1) / 184) }, (_, index) => {
      counters.set(pid, ((counters.get(pid) ?? -1) + 1) & 15);
      const packet = Buffer.alloc(188, 0xff);
      packet.set([0x47, ...word((index === 0 ? 0x4000 : 0) | pid), 0x10 | counters.get(pid), 0]);
      section.copy(packet, index === 0 ? 5 : 4, Math.max(0, index * 184 - 1));
      return packet;
    }),
  );
}

export const streamOf = (...sections) => Buffer.concat(packetsFor(sections));
