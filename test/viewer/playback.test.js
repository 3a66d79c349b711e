/** Pausing and seeking a recording: where it lands, and what it must not cost or show. See station.js. */
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Playback } from '../../src/viewer/seek/playback.js';
import { Timeline } from '../../src/viewer/seek/timeline.js';
import { packetsOf, pidOf } from '../support/bytes.js';
import { atEnd } from '../support/clean-up.js';
import { PASSWORD, PPV, beats, outcomeOf, timeOf, tunedTo } from '../support/station.js';

const FILM = { broadcaster: 1, programmeNumber: 7, price: 500, recording: false };
const showing = (...programmes) => ({ services: [{ id: 1, programmes }] });
const span = (times) => (times.length === 0 ? [] : [times[0], times.at(-1)]);
const fileOf = (bytes) => ({
  size: async () => bytes.length,
  read: async (offset, length) => bytes.subarray(offset, offset + length),
});

function record(broadcast, seconds) {
  const source = beats(broadcast);
  return Array.from({ length: seconds * 4 }, () => source.next().value);
}

/** `from(start, end)` jumps, plays, and gives the times of service 1's clear packets. */
async function deckOf(broadcast, options) {
  const rig = await tunedTo(broadcast, { isRecording: true, seconds: 0, ...options });
  const recorded = record(broadcast, 56);
  let times = [];
  rig.viewer.openService(1, (bytes) =>
    times.push(
      ...packetsOf(bytes)
        .filter((packet) => pidOf(packet) === 0x100 && !(packet[3] & 0x80))
        .map(timeOf),
    ),
  );
  rig.from = async (start, end) => {
    rig.viewer.jump();
    times = [];
    for (const beat of recorded.slice(start * 4, end * 4)) {
      await rig.viewer.write(beat);
      await rig.clock.advance(250);
    }
    return times;
  };
  return rig;
}

describe('a preview in a recording', () => {
  const film = { id: 7, price: 500, previewSeconds: 20 };

  it('ends at the same place however often a part is played again, and is not granted anew', async () => {
    const last = (await (await deckOf(showing(film))).from(0, 40)).at(-1);
    expect(last).toBeGreaterThan(17);
    expect(last).toBeLessThan(25);
    const rig = await deckOf(showing(film));
    for (const start of [0, 2, 0]) expect(span(await rig.from(start, 12))).toEqual([start, 11.75]);
    expect((await rig.from(4, 40)).at(-1)).toBe(last);
    expect(await rig.from(0, 5)).toEqual([]);
    expect(await rig.from(50, 55)).toEqual([]);
    expect(rig.service().access).toBe('offer');
    expect(rig.card.sent.includes(PPV)).toBe(false);
    expect(await rig.card.charges()).toEqual([]);
  });

  it('that nobody watches is not used up by seeking', async () => {
    const services = [
      { id: 1, programmes: [{ id: 1 }] },
      { id: 2, programmes: [film] },
    ];
    const rig = await deckOf({ services });
    for (const start of [0, 10, 20, 30, 20, 10]) await rig.from(start, start + 1);
    rig.viewer.select(2);
    await rig.from(0, 15);
    expect(rig.service(2).access).toBe('preview');
  });

  it('is not played again with the answers of a card that has been pulled', async () => {
    const rig = await deckOf(showing(film));
    await rig.from(0, 5);
    rig.card.pull();
    await rig.clock.advance(3000);
    expect(await rig.from(0, 5)).toEqual([]);
  });

  it('is bought once, for every place, and never from the place that was left', async () => {
    const rig = await deckOf(showing({ ...film, seconds: 30 }, { id: 8, at: 30, price: 300 }));
    await rig.from(0, 5);
    rig.viewer.jump();
    expect(await outcomeOf(rig.viewer.buy(1, FILM))).toBe('offerChanged');
    await rig.from(40, 42);
    expect(await outcomeOf(rig.viewer.buy(1, FILM))).toBe('offerChanged');
    await rig.from(0, 2);
    await rig.viewer.buy(1, FILM);
    expect(span(await rig.from(2, 28))).toEqual([2, 27.75]);
    expect(rig.service().access).toBe('bought');
    expect(await rig.card.charges()).toEqual([[7, 500]]);
  });
});

describe('the parental lock across a seek', () => {
  const limits = { age: 15 };
  const evening = (rated, after) =>
    showing(
      { id: 6, seconds: 10 },
      { id: 7, at: 10, seconds: 20, age: 18, ...rated },
      { id: 8, at: 30, ...after },
    );

  it.each([
    ['on time', evening()],
    ['early', evening({ eitAt: 6 }, { eitAt: 26 })],
    ['late', evening({ eitAt: 14 }, { eitAt: 34 })],
  ])('lets nothing rated out, from and to any place, with an EIT that changes %s', async (_, broadcast) => {
    const rig = await deckOf(broadcast, { limits });
    for (const start of [10.25, 12.5, 20.25, 27.25, 29.5]) {
      for (const before of [0, 40]) {
        expect((await rig.from(before, before + 2)).length).toBeGreaterThan(0);
        expect((await rig.from(start, start + 3)).filter((time) => time < 30)).toEqual([]);
      }
    }
  });

  it('asks for no password again within the programme, and does after leaving it', async () => {
    const rig = await deckOf(evening(), { limits });
    await rig.from(20, 22);
    await rig.viewer.unlock(1, PASSWORD);
    expect(span(await rig.from(12.5, 16))).toEqual([13.25, 15.75]);
    await rig.from(40, 42);
    expect(await rig.from(20, 22)).toEqual([]);
    expect(rig.service().isLocked).toBe(true);
  });

  it('does not take another programme with the same event ID for the one that was opened', async () => {
    const broadcast = showing(
      { id: 7, age: 18, seconds: 10 },
      { id: 8, at: 10, seconds: 10 },
      { id: 7, at: 20, age: 18 },
    );
    const rig = await deckOf(broadcast, { limits });
    await rig.from(0, 2);
    await rig.viewer.unlock(1, PASSWORD);
    expect(await rig.from(25, 28)).toEqual([]);
  });
});

describe('playback', () => {
  async function playing(broadcast, seconds) {
    const rig = await tunedTo(broadcast, { isRecording: true, seconds: 0 });
    const playback = await Playback.open(
      fileOf(Buffer.concat(record(broadcast, seconds))),
      rig.viewer,
      rig.clock,
    );
    const stop = new AbortController();
    const ends = [];
    const running = playback.run(stop.signal, () => ends.push(rig.clock.now()));
    atEnd(() => (stop.abort(), running));
    return { ...rig, playback, ends };
  }

  it('keeps the pace, ends, and plays again after a seek', async () => {
    const { playback, clock, viewer, ends } = await playing(showing({ id: 7 }), 30);
    await clock.advance(10_000);
    expect(Math.abs(playback.state.seconds - 11)).toBeLessThan(2);
    await clock.advance(25_000);
    expect(playback.state).toEqual({ isPaused: false, seconds: 29.75, length: 29.75, seeks: 0 });
    expect(viewer.status().hasEnded).toBe(true);
    expect(ends.length).toBe(1);
    const out = [];
    viewer.openService(1, (bytes) =>
      out.push(...packetsOf(bytes).filter((packet) => pidOf(packet) === 0x101)),
    );
    await playback.seek(20);
    expect(playback.state.seeks).toBe(1);
    expect(viewer.status().hasEnded).toBe(false);
    await clock.advance(15_000);
    expect(span(out.map(timeOf))).toEqual([20, 29.75]);
    expect(ends.length).toBe(2);
  });

  it('sends the card no ECM while paused, seeks in a pause, and still sells', async () => {
    const { playback, clock, viewer, card, service } = await playing(
      showing({ id: 7, price: 500, previewSeconds: 20 }),
      40,
    );
    playback.pause(true);
    await playback.seek(5);
    await clock.advance(5000);
    expect(playback.state).toMatchObject({ isPaused: true, seconds: 5 });
    playback.pause(false);
    await clock.advance(3000);
    playback.pause(true);
    await clock.advance(1000);
    const ecms = () => card.sent.filter((ins) => ins === 0x34).length;
    const before = [ecms(), playback.state.seconds];
    await clock.advance(60_000);
    expect([ecms(), playback.state.seconds, service().access]).toEqual([...before, 'preview']);
    await viewer.buy(1, FILM);
    expect(await card.charges()).toEqual([[7, 500]]);
  });

  it('ends at a seek past the end, and can still go back', async () => {
    const { playback, clock, ends } = await playing(showing({ id: 7 }), 10);
    await playback.seek(1e9);
    await clock.advance(100);
    expect(playback.state.seconds).toBe(9.75);
    expect(ends.length).toBe(1);
    await playback.seek(8);
    await clock.advance(3000);
    expect(ends.length).toBe(2);
  });

  it('is not for a live stream, where reservations fire', async () => {
    const { viewer } = await tunedTo(showing({ id: 7 }));
    expect(() => viewer.jump()).toThrow(/recording/);
  });
});

describe('the timeline', () => {
  /** Ten PCRs a second from `first`, each with `gap(tenth)` other packets behind it. */
  function clocked(first, seconds, { pid = 0x100, size = 188, gap = () => 3 } = {}) {
    const stored = (...head) => {
      const packet = Buffer.alloc(size);
      packet.set(head, size === 192 ? 4 : 0);
      return packet;
    };
    return Array.from({ length: seconds * 10 }, (_, tenth) => {
      const base = Buffer.alloc(4);
      base.writeUInt32BE((first * 45_000 + tenth * 4500) % 2 ** 32);
      const others = Array(gap(tenth)).fill(stored(0x47, 0x1f, 0xff, 0x10));
      return Buffer.concat([stored(0x47, pid >> 8, pid & 0xff, 0x20, 183, 0x10, ...base), ...others]);
    });
  }

  it.each([
    ['a plain recording', clocked(1000, 100), 99.9],
    ['one whose PCR wraps', clocked(95_400, 100), 99.9],
    ['192-byte packets', clocked(0, 100, { size: 192 }), 99.9],
    ['204-byte packets', clocked(0, 100, { size: 204 }), 99.9],
    ['a rate that varies', clocked(0, 100, { gap: (tenth) => (tenth < 500 ? 20 : 1) }), 99.9],
    ['a join that goes back', [...clocked(5000, 40), ...clocked(10, 60)], 99.8],
    ['a join that skips a minute', [...clocked(0, 40), ...clocked(100, 60)], 99.8],
    ['a join with another PID', [...clocked(0, 40), ...clocked(7, 60, { pid: 0x200 })], 99.8],
  ])('measures and searches %s', async (_, tenths, length) => {
    const timeline = await Timeline.of(fileOf(Buffer.concat(tenths)));
    expect(timeline.length).toBeCloseTo(length, 2);
    let offset = 0;
    const starts = tenths.map((bytes) => (offset += bytes.length) - bytes.length);
    for (const seconds of [0, 12.34, 39.5, 41, 77]) {
      const place = await timeline.find(seconds);
      expect(Math.abs(starts.indexOf(place.offset) / 10 - seconds)).toBeLessThan(0.31);
    }
    expect((await timeline.find(1e9)).offset).toBe(offset);
  });

  it('gives a place inside any damaged file', async () => {
    const whole = Buffer.concat(clocked(0, 5));
    const damage = fc.array(fc.tuple(fc.nat(199), fc.nat(11), fc.nat(255)), { maxLength: 60 });
    const check = async (changes, cut, seconds) => {
      const bytes = Buffer.from(whole);
      for (const [packet, at, value] of changes) bytes[packet * 188 + at] = value;
      const timeline = await Timeline.of(fileOf(bytes.subarray(cut)));
      const place = await timeline.find(seconds);
      expect(place.offset).toBeLessThanOrEqual(bytes.length - cut);
      expect(place.seconds).toBeLessThanOrEqual(Math.min(seconds, timeline.length));
    };
    await fc.assert(fc.asyncProperty(damage, fc.nat(whole.length), fc.nat(6), check), {
      seed: 25,
      numRuns: 40,
    });
  });
});
