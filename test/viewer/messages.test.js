import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { TestCentre } from '../../card-emulator/index.js';
import {
  parseCommonMessage,
  parseIndividualMessages,
  parseMessageCode,
} from '../../src/tables/psi/emm-messages.js';
import { isShownAt } from '../../src/tables/psi/display-cycle.js';
import { hex } from '../support/bytes.js';
import { DRAMA, watching } from '../support/viewer.js';

const EMM = 0x36;
const EMG = 0x38;
const EMD = 0x3a;
const automatic = (preset, more = {}) => ({
  presets: [{ number: 1, text: 'Hello,', ...preset }],
  messages: [{ kind: 'automatic', preset: 1, text: 'you' }],
  ...more,
});

describe('the sections', () => {
  it('are read as tables 3-4, 3-6 and 3-7 lay them out', () => {
    expect(parseCommonMessage(hex('05 01 02 FF 00 03 01 0002 A2A4'))).toEqual({
      ...{ broadcaster: 5, erasure: 'forbidden', cycles: 3, text: 'あい' },
      ...{ secondsBefore: 12, secondsShown: Infinity, secondsAfter: 0 },
    });
    const [message] = parseIndividualMessages(
      hex('010203040506 000E FF 05 09 02 00000000 0102 01 0001 A6 0102'),
    );
    expect(message).toMatchObject({
      cardId: hex('010203040506'),
      protocol: 255,
      broadcaster: 5,
      messageId: 9,
      messageControl: 2,
    });
    expect(parseMessageCode(message.messageCode)).toEqual({ presetNumber: 0x102, text: 'う' });
  });

  it('give no more than they hold, for any bytes', () =>
    fc.assert(
      fc.property(fc.uint8Array({ max: 12, maxLength: 60, size: 'max' }).map(Buffer.from), (bytes) => {
        expect(parseIndividualMessages(bytes).length).toBeLessThanOrEqual(bytes.length / 12);
        for (const parsed of [parseCommonMessage(bytes), parseMessageCode(bytes)])
          expect(parsed?.text.length ?? 0).toBeLessThanOrEqual(bytes.length);
      }),
    ));
});

describe('an automatic message', () => {
  it.each([
    [[6, 12, 6, 2], '.##..##...'],
    [[6, Infinity, 0, 1], '.#########'],
    [[0, 6, Infinity, 5], '#.........'],
    [[Infinity, 6, 0, 1], '..........'],
    [[0, 6, 0, 0], '..........'],
    [[0, 0, 0, 9], '..........'],
  ])('follows figure 3-7 for %j', ([secondsBefore, secondsShown, secondsAfter, cycles], expected) => {
    const preset = { erasure: 'allowed', secondsBefore, secondsShown, secondsAfter, cycles };
    expect(Array.from(expected, (_, step) => (isShownAt(preset, step * 6) ? '#' : '.')).join('')).toBe(
      expected,
    );
  });

  it('joins the common text with the card’s, is sent once, and comes again with each selection', async () => {
    const { viewer, play, sent } = await watching({
      plan: automatic({ minutesShown: 0.1 }, { graceDays: 14 }),
    });
    expect(viewer.status().message).toEqual({
      text: 'Hello,you',
      mayErase: true,
      place: { horizontal: 'left', vertical: 'bottom' },
    });
    await play(6);
    expect(viewer.status().message).toBe(null);
    expect(sent(EMG).length).toBe(1);
    expect(sent(EMD).at(-1)).toEqual(hex('903A0000 04 EECB 01 0E 00'));
    viewer.select(DRAMA);
    await play(0.2);
    expect(viewer.status().message.text).toBe('Hello,you');
    viewer.eraseMessage();
    expect(viewer.status().message).toBe(null);
  });

  it('cannot be erased where that is forbidden, and goes while it is withdrawn', async () => {
    const [preset] = automatic({ erasure: 'forbidden' }).presets;
    const presets = [
      preset,
      { ...preset, at: 3, version: 1, erasure: 'withdrawn' },
      { ...preset, at: 6, version: 2 },
    ];
    const { viewer, play } = await watching({ plan: automatic({}, { presets }) });
    viewer.eraseMessage();
    const shown = [];
    for (let step = 0; step < 3; step++, await play(3)) shown.push(viewer.status().message?.mayErase);
    expect(shown).toEqual([false, undefined, false]);
  });

  it('gives way to the default one for a while when the card is pulled', async () => {
    const { viewer, reader, play } = await watching();
    reader.pull();
    await play(4);
    expect(viewer.status().message).toEqual({
      text: null,
      mayErase: false,
      place: { horizontal: 'left', vertical: 'bottom' },
    });
    await play(15);
    expect(viewer.status().message).toBe(null);
  });
});

it('receives each mail once: plain, ciphered in pieces, or with a common text that comes later', async () => {
  const long = 'あ'.repeat(300);
  const messages = [
    { kind: 'plainMail', text: 'plain' },
    { kind: 'mail', text: long },
    { kind: 'mail', preset: 2, text: 'you' },
    { kind: 'plainMail', to: '0D1BD0000002', text: 'not ours' },
  ];
  const { viewer, play } = await watching({
    plan: { messages, presets: [{ at: 2, number: 2, text: 'Dear:' }] },
  });
  const texts = () => viewer.status().mail.map(({ text }) => text);
  await play(3);
  expect(texts()).toEqual(['plain', long, 'Dear:you']);
  await viewer.deleteMail(viewer.status().mail[0].id);
  await play(2);
  expect(texts()).toEqual([long, 'Dear:you']);
});

it.each([
  [0, true],
  [1, false],
])(
  'ignores the EMMs and individual messages of a recording; with message_control %i it asks EMD: %s',
  async (graceDays, asks) => {
    const { viewer, play, sent } = await watching({ isRecording: true, plan: { graceDays } });
    await play(2);
    expect(sent(EMM)).toEqual([]);
    expect(sent(EMG)).toEqual([]);
    expect(viewer.status().mail).toEqual([]);
    expect(sent(EMD).length > 0).toEqual(asks);
  },
);

describe('the card’s requests', () => {
  const kinds = (viewer) => viewer.status().notices.map(({ kind }) => kind);

  it('become notices', async () => {
    const { viewer, play } = await watching({ plan: { emms: [{ replaceCard: true }] } });
    await play(11);
    expect(kinds(viewer)).toEqual(['callDue', 'replaceCard']);
  });

  it('bring three calls, then a notice, and a call by hand clears that', async () => {
    const centre = new TestCentre();
    let isBusy = true;
    const dial = async () => (isBusy ? Promise.reject(new Error('Busy')) : centre.answer());
    const { viewer, clock } = await watching({ dial, isRecording: true });
    for (let count = 0; count < 3; count++) {
      vi.setSystemTime(Date.now() + 660_000);
      await clock.advance(10_000);
    }
    vi.useRealTimers();
    expect(kinds(viewer)).toEqual(['retryOver']);
    expect(viewer.status().troubles.map(({ detail }) => detail)).toEqual(['Busy', 'Busy', 'Busy']);
    isBusy = false;
    await viewer.callCentre();
    expect(kinds(viewer)).toEqual([]);
    expect(centre.purchases.length).toBe(1);
  });
});
