/** What happens to recordings, on lists of packets from broadcast.js. */
import { noise, pidOf } from './bytes.js';

export function withLoss(packets, rate, seed) {
  const luck = noise(`loss ${seed}`, packets.length * 2);
  return packets.filter((_, index) => luck.readUInt16BE(index * 2) >= rate * 0x10000);
}

/** Joins `second` on, with its continuity counters shifted so that none of them jumps. */
export function joinFitted(first, second) {
  const next = new Map(first.map(({ clear }) => [pidOf(clear), clear[3] + 1]));
  const shifts = new Map();
  const shifted = (bytes) => {
    const pid = pidOf(bytes);
    if (!shifts.has(pid)) shifts.set(pid, (next.get(pid) ?? bytes[3]) - bytes[3]);
    const copy = Buffer.from(bytes);
    copy[3] = (bytes[3] & 0xf0) | ((bytes[3] + shifts.get(pid)) & 15);
    return copy;
  };
  return [
    ...first,
    ...second.map((packet) => ({
      ...packet,
      clear: shifted(packet.clear),
      scrambled: shifted(packet.scrambled),
    })),
  ];
}

/** The packets that b25's rule opens rightly: it takes the last ECM that has come, and at the start the first. */
export function openedByLastEcm(packets) {
  const inForce = new Map(
    packets
      .filter(({ kind }) => kind === 'ecm')
      .map((ecm) => [ecm.pid, ecm])
      .reverse(),
  );
  return packets.filter((packet) => {
    if (packet.kind === 'ecm') inForce.set(packet.pid, packet);
    const ecm = packet.kind === 'media' && inForce.get(packet.ecmPid);
    return ecm && ecm.seed === packet.seed && [0, 1].includes(packet.period - ecm.period);
  });
}
