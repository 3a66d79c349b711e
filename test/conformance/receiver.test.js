import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Carousel } from '../../card-emulator/headend/carousel.js';
import { checkPlan } from '../../card-emulator/headend/plan.js';
import { broadcastOf } from '../../card-emulator/conformance/receiver/broadcast.js';
import { judgeCommands, judgeConduct } from '../../card-emulator/conformance/receiver/judge-commands.js';
import { judgeOutput } from '../../card-emulator/conformance/receiver/judge-output.js';
import { judgeEnd, judgePace } from '../../card-emulator/conformance/receiver/judge-run.js';
import { parseReceiverScripts } from '../../card-emulator/conformance/receiver/script.js';
import { ScriptedCard } from '../../card-emulator/conformance/receiver/scripted-card.js';
import { DirdError } from '../../src/util/errors.js';
import { runReceiver } from '../../src/conformance/receiver/process.js';
import { buildSection, parseSection, sectionSize } from '../../src/mpegts/section.js';
import { buildPmt, parsePmt } from '../../src/mpegts/psi.js';

const SEEDED = { seed: 17, numRuns: 200 };
const scriptOf = (keys = '') => parseReceiverScripts(`level: wise\n${keys}`, 'a.yaml')[0];
const hex = (digits) => Buffer.from(digits.replaceAll(' ', ''), 'hex');

describe('a receiver script', () => {
  it.each([
    ['stream:\n  secnds: 3', /^a\.yaml:3: .*"secnds" is not known here.*seconds/],
    ['stream: { seconds: 61 }', /^a\.yaml:2: stream\.seconds: .*from 0\.1 to 60/],
    ['stream: { seconds: 60, packetsPerSecond: 20000 }', /more than 200000 packets/],
    ['damage:\n  - { at: 6, junk: 1 }', /^a\.yaml:3: .*ends at 6 s/],
    ['damage: [{ at: 1 }]', /just one of junk/],
    ['damage: [{ nullMiB: 64 }, { nullMiB: 64 }, { nullMiB: 1 }]', /more than 128 MiB/],
    ['card: { events: [{ atEcm: 1, pull: 1, fault: mute }] }', /just one of raise/],
    ['plan:\n  services:\n    - id: 9', /^a\.yaml:4: .*no such service/],
    ['expect:\n  packets:\n    - { pids: [0x333], are: either }', /^a\.yaml:4: .*no such PID/],
    ['expect: { commands: [{ command: ECM }] }', /give a min above 0/],
    ['expect: { stallsAtMost: 1 }', /need a live feed/],
  ])('is refused with its line for %j', (keys, message) => expect(() => scriptOf(keys)).toThrow(message));

  it('names its clause if it claims the standard', () =>
    expect(() => parseReceiverScripts('name: x', 'a.yaml')).toThrow(/a\.yaml:1: .*names its clause/));

  it('gives a script or a DirdError for any keys and values', () => {
    const key = fc.constantFrom(
      ...'stream services pids seconds plan damage at card events expect packets are next feed scripts'.split(
        ' ',
      ),
    );
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 4 },
        fc.nat(300),
        fc.array(tie('value'), { maxLength: 2 }),
        fc.dictionary(key, tie('value'), { maxKeys: 2 }),
      ),
    }));
    const check = (keys) => {
      try {
        expect(parseReceiverScripts(JSON.stringify({ level: 'wise', ...keys }), 'a.yaml')).toHaveLength(1);
      } catch (error) {
        expect(error).toBeInstanceOf(DirdError);
      }
    };
    fc.assert(fc.property(fc.dictionary(key, value, { maxKeys: 2 }), check), SEEDED);
  });
});

describe('the output', () => {
  function verdictOn(keys, write) {
    const script = scriptOf(`stream: { seconds: 1 }\n${keys}`);
    const { pieces } = broadcastOf(script);
    return judgeOutput(script, pieces, Buffer.concat(pieces.flatMap(write)))?.actual;
  }
  const without =
    (...kinds) =>
    ({ kind, clear }) =>
      kinds.includes(kind) ? [] : [clear];
  const unmarked = ({ sent }) => [Buffer.from(sent).fill(sent[3] & 0x3f, 3, 4)];
  const WHOLE = 'expect: { whole: true }';
  const are = (state) => `expect: { packets: [{ are: ${state} }] }`;
  function withoutCaDescriptors({ pid, clear }) {
    if (pid !== 0x1000) return [clear];
    const section = parseSection(clear.subarray(5, 5 + sectionSize(clear, 5)));
    const packet = Buffer.from(clear).fill(0xff, 5);
    buildSection({ ...section, body: buildPmt({ ...parsePmt(section.body), descriptors: [] }) }).copy(
      packet,
      5,
    );
    return [packet];
  }

  it.each([
    ['is exact', WHOLE, without()],
    ['lacks null packets, ECMs and EMMs', '', without('null', 'access')],
    ['lacks the CA descriptors', '', withoutCaDescriptors],
    ['lacks the junk', `cutStart: 50\ndamage: [{ at: 0.5, junk: 99 }]\n${WHOLE}`, without('junk')],
    ['keeps the junk', `cutEnd: 50\ndamage: [{ at: 0.5, junk: 99 }]\n${WHOLE}`, without()],
    ['lacks what the card refuses', are('scrambled'), without('programme')],
    ['is noise where anything goes', are('anything'), unmarked],
  ])('passes if it %s', (_name, keys, write) => expect(verdictOn(keys, write)).toBeUndefined());

  it.each([
    ['is the input', '', ({ sent }) => [sent], /^still scrambled/],
    ['has only its bits cleared', '', unmarked, /bits are cleared, but the payload/],
    ['has its bits cleared where it may stay scrambled', are('either'), unmarked, /bits are cleared/],
    ['is clear where the card should refuse', are('scrambled'), without(), /expects the card to refuse/],
    [
      'lacks the last packet',
      '',
      ({ clear }, at, all) => (at < all.length - 1 ? [clear] : []),
      /1 packet early/,
    ],
    ['lacks a packet', '', ({ clear }, at) => (at === 9 ? [] : [clear]), /missing/],
    [
      'has a packet too many',
      '',
      ({ clear }, at, all) => (at < all.length - 1 ? [clear] : [clear, clear]),
      /188 bytes more/,
    ],
    ['lacks null packets and must be whole', WHOLE, without('null'), /missing/],
    ['lacks the CA descriptors and must be whole', WHOLE, withoutCaDescriptors, /wrong bytes/],
  ])('fails if it %s', (_name, keys, write, actual) => expect(verdictOn(keys, write)).toMatch(actual));

  it('fails with any one bit changed', () => {
    const script = scriptOf('stream: { seconds: 0.2, packetsPerSecond: 100 }');
    const { pieces } = broadcastOf(script);
    const exact = Buffer.concat(pieces.map(({ clear }) => clear));
    const check = (at, bit) => {
      const output = Buffer.from(exact).fill(exact[at] ^ (1 << bit), at, at + 1);
      expect(judgeOutput(script, pieces, output)).toBeDefined();
    };
    fc.assert(fc.property(fc.nat(exact.length - 1), fc.nat(7), check), { ...SEEDED, numRuns: 1000 });
  });
});

describe('the commands', () => {
  const script = scriptOf(`stream: { seconds: 1 }
plan: { emms: [{ tiers: [1] }, { to: 0D1BD0000002, tiers: [1] }] }
expect: { order: [INT, ECM], commands: [{ command: ECM, max: 1 }] }`);
  const broadcast = broadcastOf(script);
  const apdu = (ins, data) =>
    Buffer.concat([hex(`90${ins}0000`), Buffer.of(data.length / 2), hex(`${data}00`)]);
  const INT = hex('9030000000');
  const ECM = apdu('34', [...broadcast.ecms][0]);
  const [ownEmm, otherEmm] = [...broadcast.emms].map((emm) => apdu('36', emm));
  async function findingsOf(commands) {
    const card = new ScriptedCard(script.card, {});
    for (const command of commands) await card.execute(command);
    return [...judgeConduct(script, broadcast, card.exchanges), ...judgeCommands(script, card.exchanges)].map(
      ({ actual }) => actual,
    );
  }

  it.each([
    ['are sound', [hex('9030000200'), INT, ownEmm, ECM], []],
    ['lack Le', [INT, ECM.subarray(0, -1)], [expect.stringContaining('6700')]],
    [
      'try to reissue the card',
      [hex('90FE0000 06 44495244 0000 00'), INT, ECM],
      [expect.stringContaining('6D00')],
    ],
    ['hold an ECM with its CRC', [INT, apdu('34', `${[...broadcast.ecms][0]}01020304`)], ['other bytes']],
    ["hold another card's EMM", [INT, ECM, otherEmm], ['one for 0D1BD0000002']],
    ['buy', [INT, ECM, apdu('42', `01000700${[...broadcast.ecms][0]}`)], ['PPV']],
    ['are too many, and out of order', [ECM, ECM, INT], ['2', 'no ECM after INT']],
  ])('are judged when they %s', async (_name, commands, actual) =>
    expect(await findingsOf(commands)).toEqual(actual),
  );

  it.each([
    ['{ blank: true, shortRefusals: true }', /^00040000a1039000$/],
    ['{ extraUnit: true }', /^001500000800.{34}7e04a5a5a5a59000$/],
    ['{ events: [{ atEcm: 1, raise: getInitialSettings }] }', /^001500800800/],
    ['{ events: [{ atEcm: 1, fault: memory }] }', /^6400$/],
    ['{ events: [{ atEcm: 1, fault: short }] }', /^001500000800.{6}9000$/],
  ])('are answered as the card %s says', async (card, response) =>
    expect((await new ScriptedCard(scriptOf(`card: ${card}`).card, {}).execute(ECM)).toString('hex')).toMatch(
      response,
    ),
  );
});

describe('a run', () => {
  const bytes = Buffer.alloc(300_000, 'x');
  const runOf = (command, feed) =>
    runReceiver(command, {
      chunks: [{ seconds: 0, bytes }],
      closeOutput: false,
      seconds: 60,
      isStopped: () => false,
      ...feed,
    });

  it.each(['cat', 'cat /dev/stdin', 'cp {in} "{out}"; echo done', 'cat {in}', 'cat > {out}'])(
    'takes the output of %s',
    async (command) => {
      const run = await runOf(command);
      expect(run.output.equals(bytes)).toBe(true);
      expect(judgeEnd(scriptOf(), run)).toBe(undefined);
    },
  );

  it.each([
    ['yes', 'it floods its output'],
    ['yes > {out}', 'it floods its output'],
    ['yes >&2', 'it floods the terminal'],
    ['kill -s ABRT $$', 'it crashed with SIGABRT'],
    ['exit 3', 'exit code 3'],
    ['./no-such-receiver', 'the shell cannot run it (exit code 127)'],
  ])('fails %s', async (command, actual) =>
    expect(judgeEnd(scriptOf(), await runOf(`ulimit -c 0; ${command}`)).actual).toBe(actual),
  );

  it('may say by its exit code that the card refused', async () =>
    expect(
      judgeEnd(scriptOf('expect: { packets: [{ are: scrambled }] }'), await runOf('exit 3')),
    ).toBeUndefined());

  it('may die of a closed output', async () =>
    expect(
      judgeEnd(
        scriptOf('feed: { live: true, closeOutput: true }'),
        await runOf('cat', { closeOutput: true }),
      ),
    ).toBeUndefined());

  it('is timed for its first output, and for stalls from the first command on', () => {
    const script = scriptOf('feed: { live: true }\nexpect: { firstOutputWithin: 1.5, stallsAtMost: 2 }');
    const run = { startedAt: 0, firstOutputAt: 1600, stalls: [{ from: 0, to: 3000 }] };
    expect(judgePace(script, run, 500).map(({ actual }) => actual)).toEqual(['1.6 s', '2.5 s']);
    expect(judgePace(script, { ...run, firstOutputAt: 1400 }, 1500)).toEqual([]);
  });
});

it('puts EMMs in one section where they ask for it and their IDs are of one class', () => {
  const emms = ['0D1BD0000001', '0D1BD0000002', '2D1BD0000003'].map((to) => ({ to, sharesSection: true }));
  const sections = new Carousel(checkPlan({ emms })).dueSections(0);
  expect(sections.map(({ section }) => section.toString('hex').match(/.d1bd000000./g))).toEqual([
    ['0d1bd0000001', '0d1bd0000002'],
    ['2d1bd0000003'],
  ]);
});
