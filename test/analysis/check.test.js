import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Checker } from '../../src/analysis/check/checker.js';
import { Broadcast, NULL_PACKET, ONE, clearOf, scrambledOf } from '../support/broadcast.js';
import { chunked, hex, noise } from '../support/bytes.js';
import { dird } from '../support/cli.js';
import { CLIP, scratch } from '../support/files.js';
import { eitSection, short, tot } from '../support/si.js';

function check(bytes, size = Infinity) {
  const checker = new Checker();
  for (const chunk of chunked(bytes, [size])) checker.reader.write(chunk);
  return checker.end();
}
const faults = (bytes) =>
  Object.fromEntries(Object.entries(check(bytes).counts).filter(([, count]) => count > 0));

/** Twenty seconds, from ten seconds before a programme starts. */
const { packets } = new Broadcast()
  .sections(0x14, [tot('2026-04-01 20:59:50')])
  .sections(0x12, [eitSection(0x4e, 1, [[7, '2026-04-01 21:00', 30, short('Drama')]])])
  .onAir([ONE], 0, 10);
/** The index of a packet in the middle of a picture. */
const at = (seconds) =>
  packets.findIndex(
    ({ pid, clear }) => pid === 0x111 && clear[1] & 0x40 && clear.readUInt32BE(6) >= seconds * 45_000,
  ) + 2;
const changed = (index, change) => packets.with(index, { clear: change(Buffer.from(packets[index].clear)) });

describe('a recording is sound', () => {
  it('wherever it starts and ends, and however it is read', () => {
    const whole = clearOf(packets.slice(0, 600));
    fc.assert(
      fc.property(fc.nat(5000), fc.nat(5000), fc.integer({ min: 500, max: 90_000 }), (head, tail, size) => {
        expect(check(whole.subarray(head, whole.length - tail), size)).toMatchObject({
          verdict: 'sound',
          incidents: [],
        });
      }),
      { numRuns: 40 },
    );
  });

  it('as ffmpeg writes it', () => {
    expect(check(readFileSync(CLIP)).verdict).toBe('sound');
  });

  it('though a track goes and comes back with another counter', () => {
    const broadcast = new Broadcast().onAir([ONE], 0, 1).onAir([{ ...ONE, pids: [0x111] }], 1, 2);
    broadcast.packets.splice(broadcast.packets.length, broadcast.media(0x112, 0, 0, 5) && 5);
    expect(faults(clearOf(broadcast.onAir([ONE], 2, 3).packets))).toEqual({});
  });

  it('though every counter starts afresh at a change of programme', () => {
    const next = new Broadcast('b', { firstCounter: 7 }).onAir([{ ...ONE, pids: [0x111, 0x113] }], 10, 12);
    expect(faults(clearOf([...packets, ...next.packets]))).toEqual({});
  });

  it('though a disc recorder was paused', () => {
    const pause = new Broadcast().sections(0x1e, [hex('7E 70 01 FF')]).packets;
    expect(faults(clearOf(packets.toSpliced(at(5), at(12) - at(5), ...pause)))).toEqual({});
  });
});

describe('a recording is damaged', () => {
  it('by a drop, which has its time in the recording and in the programme', () => {
    expect(check(clearOf(packets.toSpliced(at(15), 1)))).toMatchObject({
      ...{ verdict: 'damaged', start: '2026-04-01T20:59:50+09:00' },
      incidents: [
        {
          ...{ kind: 'drop', count: 1, from: 15, pids: [0x111], time: '2026-04-01T21:00:05+09:00' },
          programme: { serviceId: 1, eventId: 7, name: 'Drama', seconds: 5 },
        },
      ],
    });
  });

  it('by the loss of any one packet of picture or sound', () => {
    const media = [...packets.keys()].filter((index) => packets[index].kind === 'media').slice(40, 400);
    fc.assert(
      fc.property(fc.constantFrom(...media), (index) => {
        expect(faults(clearOf(packets.slice(0, 600).toSpliced(index, 1)))).toEqual({ drop: 1 });
      }),
      { numRuns: 40 },
    );
  });

  it('by a gap, which later times take in', () => {
    const { incidents, seconds } = check(
      clearOf(packets.toSpliced(at(18), 1).toSpliced(at(3), at(9) - at(3) + 1)),
    );
    expect(Math.round(incidents[0].from)).toBe(3);
    expect(incidents.at(-1).from).toBe(18);
    expect(seconds).toBe(19.95);
  });

  it('by a gap in which the programme changes', () => {
    const next = new Broadcast('b', { firstCounter: 7 }).onAir([{ ...ONE, pids: [0x111, 0x113] }], 15, 17);
    expect(check(clearOf([...packets, ...next.packets])).verdict).toBe('damaged');
  });

  it('by an error packet, whose scrambling bits mean nothing', () => {
    const spoilt = changed(at(4), (packet) => packet.fill(0xc1, 1, 2).fill(0xd0, 3, 4));
    expect(check(clearOf(spoilt))).toMatchObject({ verdict: 'damaged', counts: { error: 1, scrambled: 0 } });
  });

  it('by a key period that another tool opened with a wrong key, also before the first PMT', () => {
    const marked = ({ scrambled }) => ({ clear: Buffer.from(scrambled).fill(scrambled[3] & 0x3f, 3, 4) });
    const { counts, incidents } = check(
      clearOf(packets.map((packet) => (packet.period === 3 ? marked(packet) : packet))),
    );
    expect([counts.garbage, incidents]).toMatchObject([
      60,
      [{ kind: 'garbage', from: 6, to: 7.9, pids: [0x111, 0x112] }],
    ]);
    const first = packets.findIndex(({ kind }) => kind === 'media');
    expect(faults(clearOf([marked(packets[first]), ...packets.slice(first + 1)]))).toEqual({ garbage: 1 });
  });

  it('by junk, a bad table, or having nothing in it', () => {
    expect(faults(clearOf(packets.toSpliced(at(4), 0, { clear: Buffer.alloc(1000) })))).toEqual({
      junk: 1000,
    });
    expect(
      faults(
        clearOf(
          changed(
            packets.findLastIndex(({ pid }) => pid === 0),
            (packet) => packet.fill(9, 14, 15),
          ),
        ),
      ),
    ).toEqual({ badTable: 1 });
    expect(check(Buffer.concat(Array(50).fill(NULL_PACKET)))).toMatchObject({
      verdict: 'damaged',
      isEmpty: true,
    });
  });
});

describe('dird check', () => {
  const lastHalf = packets.map((packet) => (packet.period >= 5 ? packet : { scrambled: packet.clear }));
  const FILES = {
    'a.ts': clearOf(packets),
    'b/C.M2TS': scrambledOf(lastHalf),
    'b/d\x1b.ts': clearOf(packets.toSpliced(at(15), 1)),
    'e.ts': noise(1, 3000),
  };
  function library() {
    const file = scratch();
    mkdirSync(file('b'));
    for (const [name, bytes] of Object.entries({ ...FILES, 'notes.txt': 'x', '.hidden.ts': 'x' }))
      writeFileSync(file(name), bytes);
    symlinkSync('..', file('b/loop'));
    return file();
  }

  it('gives one line for each recording in a folder, and each cure once', async () => {
    const { code, stdout, stderr } = await dird(['check', '.'], { cwd: library() });
    expect(stdout.split('\n')).toEqual([
      'sound       a.ts',
      'scrambled   b/C.M2TS  1,800 packets still scrambled (0:00:10-0:00:20)',
      'damaged     b/d\\u001b.ts  1 drop (0:00:15)',
      expect.stringMatching(/^unreadable {2}e.ts {2}The input is not an MPEG/),
      '',
    ]);
    expect(code).toBe(1);
    expect(stderr).toEqual(
      expect.stringMatching(
        /^4 recordings: 1 sound, 1 scrambled, 1 damaged, 1 unreadable.\n.*--in-place.*\n$/,
      ),
    );
  });

  it.each([
    [['a.ts'], 0, ['sound']],
    [['b'], 3, ['scrambled', 'damaged']],
    [['a.ts', 'b/d\x1b.ts'], 4, ['sound', 'damaged']],
    [['absent.ts', 'a.ts'], 1, ['unreadable', 'sound']],
  ])('on %j ends with %i, and writes JSON', async (paths, exitCode, verdicts) => {
    const { code, stdout, stderr } = await dird(['check', '--json', ...paths], { cwd: library() });
    expect(code).toEqual(exitCode);
    expect(JSON.parse(stdout).map(({ verdict }) => verdict)).toEqual(verdicts);
    expect(stderr).toBe('');
  });

  it('fails on a folder without recordings', async () => {
    expect(await dird(['check', scratch()()])).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/no recording/),
    });
  });
});
