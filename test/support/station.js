/**
 * A thin broadcast whose tables and ECMs change when a test says so, a card that keeps its books, and a viewer of both.
 * A programme is `{ id, at, seconds, eitAt, ecmAt, age, ageAt, price, number, ... }`, with times in seconds from `start`.
 */
import { readFileSync, writeFileSync } from 'node:fs';
import { newCardState } from '../../card-emulator/card/new-card.js';
import { memoryStore } from '../../card-emulator/card/store.js';
import { Headend } from '../../card-emulator/headend/headend.js';
import { checkPlan } from '../../card-emulator/headend/plan.js';
import { TestCard, emulatorReader } from '../../card-emulator/index.js';
import { addSeconds, encodeTime, parseTime, toBcd } from '../../src/util/broadcast-time.js';
import { CardError, Viewer } from '../../src/index.js';
import { Packetizer } from '../../src/mpegts/mux.js';
import { patSection, pmtSection, section } from './broadcast.js';
import { packetsOf, pidOf } from './bytes.js';
import { contractInfo } from './cards.js';
import { atEnd } from './clean-up.js';
import { fakeClock } from './fake-clock.js';

export const PPV = 0x42;
export const PASSWORD = '1234';
const START = '2026-04-01T21:00:00+09:00';
const BEATS_A_SECOND = 4;

const word = (value) => [value >> 8, value & 0xff];
const text = (ascii) => [ascii.length + 2, 0x0e, 0x89, ...Buffer.from(ascii)];
const descriptor = (tag, ...bytes) => [tag, bytes.length, ...bytes];
export const titleOf = ({ id }) => `Event${id}`;

/** A programme without a price is in the test card's tier. */
function termsOf({ id, number = id, price, recordingPrice, previewSeconds, recording, prepaid, minutes }) {
  const ppv = {
    programmeNumber: number,
    price,
    recordingPrice,
    previewSeconds,
    prepaid,
    reservationMinutes: minutes,
  };
  return { recording, ...(price !== undefined && { ppv }) };
}

function eitEvent(programme, start, now) {
  const { id, at = 0, seconds = 3000, age, ageAt = 0, listed = {}, isListed = true } = programme;
  const info = isListed && contractInfo(termsOf({ ...programme, ...listed }));
  const descriptors = [
    ...descriptor(0x4d, ...Buffer.from('jpn'), ...text(titleOf(programme)), 0),
    ...(age && now >= ageAt ? descriptor(0x55, ...Buffer.from('JPN'), age - 3) : []),
    ...(info ? descriptor(0xcb, 0, 5, 0x10, info.length, ...info, 0) : []),
  ];
  const duration = [0, Math.floor(seconds / 60), seconds % 60].map(toBcd);
  return [
    ...word(id),
    ...encodeTime(addSeconds(start, at)),
    ...duration,
    ...word(0x1000 | descriptors.length),
    ...descriptors,
  ];
}

function eitSections({ id, programmes, eitFrom = 0, hasFollowing = true }, start, now) {
  if (now < eitFrom) return [];
  const present = Math.max(
    0,
    programmes.findLastIndex(({ at = 0, eitAt = at }) => eitAt <= now),
  );
  return [0, 1].map((number) => {
    const programme = (number === 0 || hasFollowing) && programmes[present + number];
    const body = [0, 1, 0x7f, 0xff, 1, 0x4e, ...(programme ? eitEvent(programme, start, now) : [])];
    return section(0x4e, id, body, { version: present, number, last: 1 });
  });
}

/** Gives a beat at a time. Each packet's payload starts with its time, as a 32-bit count of beats. */
export function* beats({
  services: typed,
  start: typedStart = START,
  totFrom = 0,
  clearFrom = Infinity,
  ecmsUntil = Infinity,
}) {
  const start = parseTime(typedStart);
  const services = typed.map(({ id, ...rest }) => ({
    id,
    pmtPid: 0x1000 + id,
    pids: [id << 8, (id << 8) + 1],
    ...rest,
  }));
  const unit = ({ programmes: [first, ...later] }) => ({
    ...termsOf(first),
    events: later.map((programme) => ({ at: programme.ecmAt ?? programme.at, ...termsOf(programme) })),
  });
  const planned = services.map((service) =>
    service.clear
      ? { id: service.id, clear: true }
      : {
          id: service.id,
          ...unit(service),
          streams: service.hasAudioEcm ? [{ pid: service.pids[1], ...unit(service) }] : [],
        },
  );
  const headend = new Headend(checkPlan({ start: typedStart, services: planned, emms: [] }));
  const packetizer = new Packetizer();
  const pids = [...new Set(services.flatMap((service) => service.pids))];
  for (let beat = 0; ; beat++) {
    const now = beat / BEATS_A_SECOND;
    const media = pids.map((pid, index) => {
      const packet = Buffer.alloc(188);
      packet.set([0x47, ...word(pid), 0x30 | (beat & 15), 7, index === 0 ? 0x10 : 0]);
      packet.writeUInt32BE(now * 45_000, 6);
      packet.writeUInt32BE(beat, 12);
      return packet;
    });
    const isSecond = beat % BEATS_A_SECOND === 0;
    const sections = [
      [0, patSection(services.filter(({ patFrom = 0 }) => now >= patFrom))],
      ...services.map((service) => [service.pmtPid, pmtSection(service)]),
      ...(isSecond && now >= totFrom
        ? [[0x14, Buffer.of(0x70, 0x70, 5, ...encodeTime(addSeconds(start, now)))]]
        : []),
      ...(isSecond ? services.flatMap((service) => eitSections(service, start, now)) : []).map((eit) => [
        0x12,
        eit,
      ]),
    ];
    const tables = sections.flatMap(([pid, bytes]) => packetizer.packetize(pid, bytes));
    const nulls = Array(3).fill(Buffer.concat([Buffer.of(0x47, 0x1f, 0xff, 0x10), Buffer.alloc(184)]));
    const clear = Buffer.concat([media[0], ...tables, ...media.slice(1), ...nulls]);
    const sent = now >= clearFrom ? clear : headend.push(clear);
    const isDropped = (packet) =>
      (now >= ecmsUntil && packet[5] === 0x82 && !(packet[3] & 0x20)) ||
      services.some(({ pmtPid, pmtFrom = 0 }) => pidOf(packet) === pmtPid && now < pmtFrom);
    yield Buffer.concat(packetsOf(sent).filter((packet) => !isDropped(packet)));
  }
}

/** `onCommand(apdu, send)` may stand between the viewer and the card. */
export function bookkeepingCard(issue) {
  const store = memoryStore({ ...newCardState(issue), viewingLog: [] });
  const reader = emulatorReader(new TestCard(store));
  const card = {
    sent: [],
    onCommand: (apdu, send) => send(),
    pull: reader.pull,
    insert: reader.insert,
    charges: () =>
      store.transact(({ viewingLog }) =>
        viewingLog.map(({ programmeNumber, price }) => [programmeNumber, price]),
      ),
    /** The next command with this INS is lost 'before' the card gets it, or its reply 'after'. */
    lose(when, onLoss = () => undefined, ins = PPV) {
      const earlier = card.onCommand;
      card.onCommand = async (apdu, send) => {
        if (apdu[1] !== ins) return earlier(apdu, send);
        card.onCommand = earlier;
        if (when === 'after') await earlier(apdu, send);
        onLoss();
        throw new CardError('lost', 'The card was pulled out.');
      };
    },
    async connect() {
      const link = await reader.connect();
      return {
        ...link,
        transmit: async (apdu) => card.onCommand(apdu, () => (card.sent.push(apdu[1]), link.transmit(apdu))),
      };
    },
  };
  return card;
}

export const outcomeOf = (work) =>
  work.then(
    () => 'done',
    ({ code, message }) => code ?? message,
  );

/** A viewer of `broadcast`, on fake time. It plays `seconds` at once, after `limits` have been set. */
export async function tunedTo(broadcast, { card = bookkeepingCard(), limits, seconds = 1, ...options } = {}) {
  const clock = fakeClock();
  const notices = [];
  const open = () =>
    Viewer.open({ card, clock, threads: 0, onNotice: (notice) => notices.push(notice), ...options });
  let source = beats(broadcast);
  const rig = {
    card,
    clock,
    notices,
    viewer: await open(),
    service: (id = 1) => rig.viewer.status().services.find(({ serviceId }) => serviceId === id),
    history: () =>
      rig.viewer
        .status()
        .purchases.map(({ programmeNumber, price, isConfirmed }) => [programmeNumber, price, isConfirmed]),
    /** What the page would send for the offer that it shows. */
    orderShown(id = 1) {
      const { offer, present, access } = rig.service(id) ?? {};
      if (!offer || !['offer', 'preview'].includes(access)) return undefined;
      const { broadcaster, programmeNumber, price, mayRecord } = offer;
      return { broadcaster, programmeNumber, price, recording: false, mayRecord, eventId: present?.eventId };
    },
    async play(length) {
      for (let beat = 0; beat < length * BEATS_A_SECOND; beat++) {
        await rig.viewer.write(source.next().value);
        await clock.advance(1000 / BEATS_A_SECOND);
        // It takes its turn behind any purchase, and behind what is being saved.
        if (options.statePath && beat % BEATS_A_SECOND === 0)
          await clock.during(rig.viewer.cancelReservation(0, 0));
      }
    },
    /** The media packets that come out of a service while it plays. */
    async output(length, id = 1) {
      const chunks = [];
      const stop = rig.viewer.openService(id, (bytes) => chunks.push(bytes));
      await rig.play(length).finally(stop);
      return packetsOf(Buffer.concat(chunks)).filter(
        (packet) => pidOf(packet) >= 0x100 && pidOf(packet) < 0x1000,
      );
    },
    async limit(next) {
      if (!rig.viewer.status().hasPassword) await rig.viewer.setPassword(PASSWORD);
      await rig.viewer.setLimits({ age: null, programmePrice: null, monthPrice: null, ...next }, PASSWORD);
    },
    /** Remembers the state file as it is now, as SIGKILL would leave it. */
    kill: () => (rig.killed = readFileSync(options.statePath)),
    async restart(nextBroadcast) {
      await clock.during(rig.viewer.close());
      if (rig.killed) writeFileSync(options.statePath, rig.killed);
      rig.killed = undefined;
      rig.viewer = await open();
      if (nextBroadcast) source = beats(nextBroadcast);
    },
  };
  atEnd(() => rig.viewer.close());
  if (limits) await rig.limit(limits);
  await rig.play(seconds);
  return rig;
}

/** When a clear packet was broadcast. */
export const timeOf = (packet) => packet.readUInt32BE(12) / BEATS_A_SECOND;
