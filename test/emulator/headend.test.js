import { writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { encodeAribText } from '../../src/tables/text/arib-encoder.js';
import { TestCard, createHeadendStream, emulatorReader, readPlan } from '../../card-emulator/index.js';
import { Broadcast, ONE, TWO, clearOf, descramble } from '../support/broadcast.js';
import { digest, hex, isScrambled, noise, packetsOf, pidOf, spaced } from '../support/bytes.js';
import { AUDIO_PID, VIDEO_PID, clip, mediaOf, scramble } from '../support/clip.js';
import { scratch } from '../support/files.js';

const open = (bytes, options) => descramble(bytes, { card: emulatorReader(), ...options });
const on = (bytes, pid) => packetsOf(bytes).filter((packet) => pidOf(packet) === pid);
const runsOf = (values) => values.filter((value, index) => value !== values[index - 1]);
const sectionsOn = (bytes, pid) => [
  ...new Set(
    on(bytes, pid).map((packet) => spaced(packet.subarray(5, 4 + (packet.readUInt16BE(6) & 0xfff)))),
  ),
];

describe('the head-end', () => {
  it('adds a CA descriptor, a CAT, EMMs and ECMs in the layouts of the standard', async () => {
    const stream = await scramble();
    expect(sectionsOn(stream, 0x1000)).toEqual([
      '02 B0 1D 04 00 C1 00 00 E1 00 F0 06 09 04 00 05 FE FF 02 E1 00 F0 00 0F E1 01 F0 00',
    ]);
    expect(sectionsOn(stream, 0x0001)).toEqual(['01 B0 0F FF FF C1 00 00 09 04 00 05 FF 00']);
    expect(sectionsOn(stream, 0x1f00)).toEqual([
      expect.stringMatching(/^84 B0 3F 00 00 C1 00 00 0D 1B D0 00 00 01 2F E0 01( ..){45}$/),
    ]);
    expect(sectionsOn(stream, 0x1eff)[1]).toMatch(/^82 B0 39 00 00 C3 00 00 E0 01 01( ..){45}$/);
  });

  it('changes the key every 2 s, and the ECM in the middle of each period', async () => {
    const latest = { ecm: undefined };
    const states = packetsOf(await scramble()).flatMap((packet) => {
      if (pidOf(packet) === 0x1eff) latest.ecm = (packet[10] >> 1) & 31;
      return isScrambled(packet) ? [`${packet[3] & 0x40 ? 'odd' : 'even'} ${latest.ecm}`] : [];
    });
    expect(runsOf(states).join(', ')).toBe(
      'even 0, even 1, odd 1, odd 2, even 2, even 3, odd 3, odd 4, even 4, even 5',
    );
  });

  it('leaves a stream clear, or gives it an ECM of its own, as the plan says', async () => {
    const partlyClear = await scramble({ services: [{ streams: [{ pid: AUDIO_PID, clear: true }] }] });
    expect(sectionsOn(partlyClear, 0x1000)[0]).toContain('0F E1 01 F0 06 09 04 00 05 FF FF');
    expect(on(partlyClear, AUDIO_PID)).toEqual(on(clip, AUDIO_PID));
    const { report } = await open(
      await scramble({ services: [{ streams: [{ pid: AUDIO_PID, tiers: [9] }] }] }),
    );
    expect(report.pids.filter(({ stillScrambled }) => stillScrambled > 0)).toMatchObject([
      { pid: AUDIO_PID, descrambled: 0 },
    ]);
  });

  it('sells a programme by pay-per-view from its time on, with a preview', async () => {
    const plan = {
      services: [{ events: [{ at: 3, ppv: { programmeNumber: 7, price: 500, previewSeconds: 3 } }] }],
    };
    const { output, report } = await open(await scramble(plan));
    expect(runsOf(on(output, VIDEO_PID).map(isScrambled))).toEqual([false, true]);
    expect(Object.keys(report.reasons)).toEqual(['postpaidNotBought']);
    expect(report.descrambled / report.services[0].packets).toBeCloseTo(0.7, 1);
  });

  it('reaches a card through a group that an earlier EMM makes it join', async () => {
    const emms = [{ joinGroup: '200000000005' }, { to: '200000000005', workKey: 1, tiers: [1] }];
    const { output } = await open(await scramble({ emms }), {
      card: emulatorReader(TestCard.create({ blank: true })),
      emm: true,
    });
    expect(mediaOf(output)).toBe(mediaOf(clip));
  });

  it('sends messages in the layouts of tables 3-4 and 3-6', async () => {
    const stream = await scramble({
      emms: [],
      presets: [{ number: 3, text: '気象', erasure: 'forbidden', minutesShown: 0.5, cycles: 2 }],
      messages: [{ kind: 'plainMail', preset: 3, text: '情報' }],
    });
    expect(sectionsOn(stream, 0x1f00)).toEqual([
      '85 B0 16 00 03 C1 00 00 01 01 00 05 00 02 01 00 04 35 24 3E 5D',
      '85 B0 22 00 00 C1 00 00 0D 1B D0 00 00 01 00 11 FF 01 00 02 00 00 00 00 00 03 01 00 04 3E 70 4A 73',
    ]);
    expect(encodeAribText('A総\nB')).toEqual(hex('0E 89 41 0F 8A 41 6D 0D 0E 89 42'));
  });

  it('scrambles any clear stream: several services, shared and changing PIDs, media first, no PCR', async () => {
    const services = [ONE, { ...TWO, pids: [0x121, 0x112] }].map((service) => ({
      ...service,
      ecmPid: undefined,
    }));
    const { packets } = new Broadcast()
      .media(0x111, undefined, 0, 3)
      .periods(services, 0, 1)
      .periods([services[0], { ...services[1], pids: [0x125] }], 1, 2);
    const media = (bytes) =>
      packetsOf(bytes).filter((packet) => pidOf(packet) > 0x110 && pidOf(packet) < 0x200);
    const stream = await scramble({}, clearOf(packets));
    expect(media(stream).every(isScrambled)).toBe(true);
    expect(digest(Buffer.concat(media((await open(stream)).output)))).toBe(
      digest(Buffer.concat(media(clearOf(packets)))),
    );
  });

  it('replaces the signalling of a stream that was scrambled before', async () => {
    const once = await scramble();
    const twice = await scramble({ seed: 'other' }, (await open(once)).output);
    expect(twice.length).toEqual(once.length);
    expect(sectionsOn(twice, 0x1000)).toEqual(sectionsOn(once, 0x1000));
    expect(mediaOf((await open(twice)).output)).toBe(mediaOf(clip));
  });

  it('keeps the size of 192-byte packets', async () => {
    const stream = await scramble(
      {},
      Buffer.concat(packetsOf(clip).flatMap((packet) => [hex('01020304'), packet])),
    );
    expect(
      mediaOf(Buffer.concat(packetsOf((await open(stream)).output, 192).map((stored) => stored.subarray(4)))),
    ).toBe(mediaOf(clip));
  });

  it('refuses what it cannot scramble, and says why', async () => {
    await expect(scramble({}, await scramble())).rejects.toThrow(/already scrambled/);
    await expect(scramble({}, noise(1, 9000))).rejects.toThrow(/not an MPEG transport stream/);
    await expect(scramble({}, Buffer.concat(on(clip, VIDEO_PID)))).rejects.toThrow(/no PAT and PMT/);
    await expect(scramble({ services: [{ id: 5 }] })).rejects.toThrow(/service 5, .* Use one of: 1024/);
    await expect(scramble({ services: [{ ecmPid: VIDEO_PID }] })).rejects.toThrow(/already uses PID 0x0100/);
    expect(() => createHeadendStream({ emms: [{ topUp: 100 }] })).toThrow(/needs an updateNumber/);
    expect(() => createHeadendStream({ messages: [{ kind: 'mail', text: '😀' }] })).toThrow(/Replace "😀"/);
  });

  it('gives the line and a suggestion for a mistake in a plan file', async () => {
    const path = scratch()('plan.yaml');
    writeFileSync(path, 'services:\n  - id: 1\n    teirs: [1]\n');
    await expect(readPlan(path)).rejects.toThrow(
      `${path}:3: services[1]: "teirs" is not known here. Did you mean "tiers"?`,
    );
  });
});
