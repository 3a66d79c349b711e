import { copyFileSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { describe, expect, it } from 'vitest';
import {
  createRmpFile,
  createRmpReceiver,
  emulatorReader,
  openRmpReceiver,
} from '../../dist/card-emulator/index.js';
import { createDescrambleStream } from '../../dist/src/index.js';
import { buildSection, parseSection } from '../../src/mpegts/section.js';
import { Packetizer } from '../../src/mpegts/mux.js';
import { chunked, digest, hex, isScrambled, packetsOf, pidOf, spaced } from '../support/bytes.js';
import { dird } from '../support/cli.js';
import { clip, mediaOf, scramble, sectionsOf, twoServices } from '../support/clip.js';
import { fixture, sample, scratch } from '../support/files.js';

async function open(bytes, options = { keys: createRmpReceiver() }, size = 1 << 20) {
  const notices = [];
  const stream = createDescrambleStream({
    threads: 0,
    onNotice: (notice) => notices.push(notice),
    ...options,
  });
  const output = await buffer(Readable.from(chunked(bytes, [size])).pipe(stream));
  return { output, notices, ...stream.report() };
}

/** Every packet is either the original or still marked as scrambled. */
function expectNoGarbage(output) {
  const media = (bytes) => packetsOf(bytes).filter((packet) => [0x100, 0x101].includes(pidOf(packet)));
  const original = media(clip);
  expect(
    media(output).filter(
      (packet, index) => !isScrambled(packet) && !packet.equals(original[index % original.length]),
    ),
  ).toEqual([]);
}

function asStation(bytes, transportStreamId) {
  const packetizer = new Packetizer();
  const pat = buildSection({ ...sectionsOf(bytes, 0)[0], tableIdExtension: transportStreamId });
  return Buffer.concat(
    packetsOf(bytes).map((packet) => (pidOf(packet) === 0 ? packetizer.packetize(0, pat)[0] : packet)),
  );
}

describe('a broadcast with RMP', () => {
  it('has descriptor 09 for system 5 and F6 for system E, and either opens it', async () => {
    const bytes = await scramble({ rmp: {} });
    expect(spaced(sectionsOf(bytes, 0x1000)[0].body)).toContain('F0 0C 09 04 00 05 FE FE F6 04 00 0E FE FD');
    expect(spaced(sectionsOf(bytes, 1)[0].body)).toBe('09 04 00 05 FF 00 F6 04 00 0E FE FF');
    const withCard = await open(bytes, { card: emulatorReader() });
    const without = await open(bytes);
    expect(mediaOf(withCard.output)).toEqual(mediaOf(clip));
    expect(digest(without.output)).toEqual(digest(withCard.output));
  });

  it.each([
    { form: 'f0', cbc: 3 },
    { form: 'f1', pairs: 254, emms: [{ to: 'model', workKeys: [1], pointer: 253 }] },
  ])('opens with %j', async (rmp) => {
    const bytes = await scramble({
      rmp: { alone: true, ...rmp },
      services: [{ streams: [{ pid: 0x101, clear: true }] }],
    });
    expect(mediaOf((await open(bytes)).output)).toBe(mediaOf(clip));
    expect(Object.keys((await open(bytes, { card: emulatorReader() })).reasons)).toEqual(['otherCaSystem']);
  });

  it('shuts out a revoked maker and one that gets no new key, and goes on for the renewed device', async () => {
    const bytes = await scramble({
      rmp: {
        events: [{ at: 4, workKey: 2 }],
        emms: [
          ...[1, 2, 3].map((id) => ({ id, workKeys: [1], updateNumber: 1 })),
          { at: 2, renew: { generation: 1, parameter: 'CAFEF00D' }, updateNumber: 2 },
          { at: 3, generation: 1, parameter: 'CAFEF00D', workKeys: [1, 2], updateNumber: 3 },
          { at: 4, id: 2, revoked: true, notice: 'お電話ください', updateNumber: 2 },
        ],
      },
    });
    const [renewed, revoked, forgotten] = await Promise.all(
      [1, 2, 3].map((maker) => open(bytes, { keys: createRmpReceiver({ maker }) })),
    );
    expect(mediaOf(renewed.output)).toBe(mediaOf(clip));
    expect(revoked.explanations).toEqual({
      rmpRevoked: 'the station has revoked this receiver: "お電話ください"',
    });
    expect(Object.keys(forgotten.reasons)).toEqual(['rmpNoWorkKey']);
    expect(revoked.descrambled > 0).toBe(true);
    expect(revoked.output.length).toEqual(bytes.length);
    expectNoGarbage(revoked.output);
  });

  it.each(['all', 'fields'])(
    'stays scrambled from the second check after its copy control is altered, at level %s',
    async (level) => {
      const plan = (more) => ({ rmp: { form: 'f0', copyControl: { level, ...more } } });
      const [sound, ...altered] = await Promise.all(
        [{}, { tamperAt: 2, threshold: 1 }, { tamperAt: 2, threshold: 2 }].map((more) =>
          scramble(plan(more)),
        ),
      );
      const first = await open(altered[0]);
      const second = await open(altered[1]);
      expect(second.descrambled).toBeGreaterThan(first.descrambled);
      expect([first, second].map(({ reasons }) => Object.keys(reasons))).toEqual([
        ['rmpRightsTampered'],
        ['rmpRightsTampered'],
      ]);
      expect(digest((await open(altered[1], undefined, 1000)).output)).toBe(digest(second.output));
      expect((await open(sound)).stillScrambled).toBe(0);
      // The ECMs of the second half have all been opened before, and are judged again all the same.
      expect((await open(Buffer.concat([sound, altered[1]]))).reasons.rmpRightsTampered).toBe(
        second.stillScrambled,
      );
    },
  );

  it('withholds only the altered one of two services that share an ECM', async () => {
    const bytes = await scramble(
      { services: [{ ecmPid: 0x900 }], rmp: { form: 'f0', copyControl: { threshold: 1 } } },
      twoServices(),
    );
    const packetizer = new Packetizer();
    const forge = (packet) => {
      const section = sectionsOf(packet, 0x1001)[0];
      return packetizer.packetize(
        0x1001,
        buildSection({ ...section, body: hex(spaced(section.body).replace('C1 01 84', 'C1 01 04')) }),
      )[0];
    };
    const { services } = await open(
      Buffer.concat(packetsOf(bytes).map((packet) => (pidOf(packet) === 0x1001 ? forge(packet) : packet))),
    );
    expect(services.map(({ serviceId, reasons }) => [serviceId, Object.keys(reasons)])).toEqual([
      [1024, []],
      [1025, ['rmpRightsTampered']],
    ]);
  });

  it('tells its automatic message once, and says so where that was altered', async () => {
    const rmp = { messages: [{ preset: 3, text: '123' }], presets: [{ number: 3, text: '受信機番号' }] };
    const bytes = await scramble({ rmp });
    expect((await open(bytes)).notices).toEqual(['Automatic message on service 1024: 受信機番号123']);
    const altered = packetsOf(Buffer.from(bytes)).map((packet) => {
      const section = pidOf(packet) === 0x1eff && parseSection(packet.subarray(5, 8 + packet[7]));
      if (section.tableId !== 0x85 || section.tableIdExtension !== 0) return packet;
      section.body[section.body.length - 1] ^= 1;
      buildSection(section).copy(packet, 5);
      return packet;
    });
    const keys = createRmpReceiver();
    const { notices, stillScrambled } = await open(Buffer.concat(altered), { keys });
    expect(notices).toEqual([expect.stringContaining('(rmpMessageTampered)')]);
    expect(stillScrambled).toBe(0);
    expect(keys.status().messages).toEqual([]);
  });

  it("does not take the next station's EMM for this one's, though it comes before that station's PAT", async () => {
    const next = asStation(await scramble({ seed: 'b', rmp: { emms: [{ revoked: true }] } }), 2);
    const fromEmm = packetsOf(next).findIndex((packet) => pidOf(packet) === 1);
    const keys = createRmpReceiver();
    await open(Buffer.concat([await scramble({ rmp: {} }), next.subarray(fromEmm * 188)]), { keys });
    expect(
      keys.status().stations.map(({ transportStreamId, revoked }) => [transportStreamId, revoked]),
    ).toEqual([
      [1, false],
      [2, true],
    ]);
  });

  it('from the air stays as it is', async (context) => {
    const bytes = sample(context, 'bs-scrambled.m2ts');
    expect(digest((await open(bytes)).output)).toBe(digest(bytes));
  });
});

describe('the receiver file', () => {
  it('keeps the work keys for a later stream that has no EMM', async () => {
    const file = scratch();
    writeFileSync(file('first.ts'), await scramble({ rmp: { alone: true } }));
    writeFileSync(file('later.ts'), await scramble({ rmp: { alone: true, emms: [] } }));
    const run = (name, ...flags) => dird(['descramble', file(name), file(`out-${name}`), ...flags]);
    expect((await dird(['rmp', 'new', file('r.json')])).stderr).toMatch(/individual ID [0-9A-F]{16}/);
    expect(await run('later.ts', '--rmp')).toMatchObject({
      code: 3,
      stderr: expect.stringContaining('no work key for this station'),
    });
    for (const name of ['first.ts', 'later.ts'])
      expect((await run(name, '--rmp-file', file('r.json'))).code).toBe(0);
    expect(mediaOf(readFileSync(file('out-later.ts')))).toBe(mediaOf(clip));
    expect((await dird(['rmp', 'info', file('r.json')])).stdout).toContain('work keys F0 1, F1 1');
    expect((await dird(['rmp', 'new', file('r.json')])).stderr).toContain('already exists');
    expect(
      (await dird(['descramble', file('first.ts'), file('r.json'), '--rmp-file', file('r.json')])).code,
    ).toBe(2);
    expect(readdirSync(file()).sort()).toEqual([
      'first.ts',
      'later.ts',
      'out-first.ts',
      'out-later.ts',
      'out-later.ts.~1~',
      'r.json',
    ]);
  });

  it('of format version 1 opens whole, and one of a later version is refused', async () => {
    const path = scratch()('r.json');
    copyFileSync(fixture('rmp-receiver-v1.json'), path);
    const keys = await openRmpReceiver(path);
    expect(keys.state).toEqual(JSON.parse(readFileSync(path, 'utf8')));
    expect((await open(await scramble({ rmp: { emms: [] } }), { keys })).stillScrambled).toBe(0);
    await keys.close();
    writeFileSync(path, readFileSync(path, 'utf8').replace('"version": 1', '"version": 2'));
    await expect(openRmpReceiver(path)).rejects.toThrow(/Update dird/);
  });

  it('that cannot be written spoils no output, and is an error at the end', async () => {
    const folder = scratch()('gone');
    mkdirSync(folder);
    await createRmpFile(`${folder}/r.json`);
    const keys = await openRmpReceiver(`${folder}/r.json`);
    rmSync(folder, { recursive: true });
    expect((await open(await scramble({ rmp: {} }), { keys })).stillScrambled).toBe(0);
    await expect(keys.close()).rejects.toThrow(/Cannot write/);
  });
});
