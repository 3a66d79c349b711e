import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { PcscFailure } from '../../src/readers/pcsc/context.js';
import { explainPcscError } from '../../src/readers/pcsc/errors.js';
import { ABIS, abiOf } from '../../src/readers/pcsc/koffi/abi.js';
import { KoffiContext } from '../../src/readers/pcsc/koffi/context.js';
import { parseReaderNames } from '../../src/readers/pcsc/koffi/reader-names.js';
import { PcscLink } from '../../src/readers/pcsc/link.js';
import { PcscSession } from '../../src/readers/pcsc/session.js';
import { hex, spaced } from '../support/bytes.js';
import { until } from '../support/cli.js';
import { fakeClock } from '../support/fake-clock.js';
import { ROOT, scratch } from '../support/files.js';
import { missingBinding, requireSystem } from '../support/pcscd.js';

describe('the C types', () => {
  it.for([
    ['win32', '-DWINDOWS'],
    ['darwin', '-DMACOS'],
  ])('of %s fit a library that is compiled with them', async ([platform, define], context) => {
    requireSystem(context, ['cc'], missingBinding('koffi'));
    const library = scratch()('winscard.so');
    execFileSync('cc', [
      '-shared',
      '-fPIC',
      define,
      '-o',
      library,
      join(ROOT, 'test/support/fake-winscard.c'),
    ]);
    const abi = { ...abiOf(platform), library };
    const first = new KoffiContext(abi);
    const second = new KoffiContext(abi);
    for (const each of [first, second]) {
      await each.establish();
      expect(await each.list()).toEqual([
        { name: 'Empty 0', state: 0x12, atr: hex('') },
        {
          name: 'リーダー 1',
          state: 0x30122,
          atr: Buffer.from(Array.from({ length: 33 }, (_, index) => index + 1)),
        },
      ]);
      await expect(each.connect('Empty 0')).rejects.toMatchObject({ result: 0x80100069 });
      await each.connect('リーダー 1');
    }
    const counts = async () => spaced(await second.transmit(hex('90 30 00 00 00')));
    await first.beginTransaction();
    await first.reconnect(false);
    expect(await counts()).toBe('90 30 00 00 00 02 02 01 00');
    await first.endTransaction();
    await first.reconnect(true);
    expect(await counts()).toBe('90 30 00 00 00 02 02 00 01');
    await first.beginTransaction();
    first.close();
    await until(async () => (await counts()).endsWith('01 01 00 01'));
    second.close();
  });

  it('keep any list of names, and never fail on other bytes', () => {
    const names = fc.uniqueArray(
      fc.string({ unit: 'binary', minLength: 1 }).filter((name) => !name.includes('\0')),
    );
    const texts = fc.constantFrom(ABIS.windows.text, ABIS.pcscLite.text);
    fc.assert(
      fc.property(names, texts, fc.uint8Array(), (list, text, junk) => {
        const bytes = list.map((name) => Buffer.from(`${name}\0`, text.encoding));
        const parsed = parseReaderNames(
          Buffer.concat([...bytes, Buffer.alloc(2 * text.unitSize), junk]),
          text,
        );
        expect([...parsed]).toEqual(list.map((name, index) => [name, bytes[index]]));
        for (const raw of parseReaderNames(Buffer.from(junk), text).values()) expect(raw.at(-1)).toBe(0);
      }),
    );
    expect([...parseReaderNames(hex('83 4A 00 00'), ABIS.pcscLite.text).values()]).toEqual([hex('83 4A 00')]);
  });
});

describe('PC/SC errors', () => {
  it.each([
    [0x8010006a, 'linux', 'access-denied', /polkit rule/],
    [0x8010000b, 'linux', 'busy', /busy.*shared mode/],
    [0x80100066, 'linux', 'no-card', /Turn it over/],
    [0x80100014, 'linux', 'lost', /the text/],
    [0x80100001, 'linux', 'no-service', /no room/],
    [0x80100002, 'linux', 'lost', /connection to pcscd ended/],
    [0x80100003, 'linux', 'lost', /reader has gone/],
    [0x80100006, 'linux', 'no-service', /no room/],
    [0x80100008, 'linux', 'refused', /too long/],
    [0x8010000a, 'linux', 'timeout', /pcscd does not answer/],
    [0x8010000f, 'linux', 'wrong-card', /neither T=0 nor T=1/],
    [0x80100011, 'linux', 'lost', /reader has gone/],
    [0x8010001f, 'linux', 'no-reader', /Update the driver/],
    [0x8010001f, 'win32', 'lost', /the text/],
    [0x8010001e, 'linux', 'no-service', /versions .* do not match/],
    [0x8010001e, 'win32', 'no-service', /Plug in a card reader/],
    [0x8010001d, 'darwin', 'no-service', /Plug in a card reader/],
  ])('explains %i on %s', (result, platform, kind, message) => {
    expect(explainPcscError(new PcscFailure('the text', result), { platform })).toMatchObject({
      kind,
      message: expect.stringMatching(message),
    });
  });
});

describe('a shared card', () => {
  const RESET = 0x80100068;
  const HELD = 0x8010000b;
  const FAILED = 0x80100016;

  /** Each call takes the next of `results`, and succeeds when there are none left. */
  function shared(...results) {
    const clock = fakeClock();
    const calls = [];
    const call = (name) => async (argument) => {
      calls.push(name ?? spaced(argument));
      const result = results.shift();
      if (result) throw new PcscFailure('refused', result);
      return hex('90 00');
    };
    const context = {
      transmit: call(),
      reconnect: call('reconnect'),
      beginTransaction: call('begin'),
      endTransaction: call('end'),
    };
    const link = new PcscLink(
      new PcscSession('koffi', context),
      { name: 'reader', atr: hex('3B') },
      { clock },
    );
    link.resumeWith(hex('30'));
    return { clock, calls, link, send: () => clock.run(link.transmit(hex('42'))) };
  }

  it.each([
    ['a reset', [RESET], '42 reconnect 30 42'],
    ['a second reset before INT', [RESET, 0, RESET], '42 reconnect 30 reconnect 30 42'],
    ['a holder who resets it', [HELD, RESET, HELD, 0, HELD], '42 42 reconnect reconnect 30 30 42'],
  ])('gets a command that it has not seen again after %s', async (_, results, expected) => {
    const { send, calls } = shared(...results);
    expect(spaced(await send())).toBe('90 00');
    expect(calls.join(' ')).toEqual(expected);
  });

  it('never gets a command again that it may have seen', async () => {
    const { send, calls } = shared(FAILED);
    await expect(send()).rejects.toMatchObject({ kind: 'unanswered' });
    expect(calls).toEqual(['42']);
  });

  it('gets a harmless command again after 6700, which libccid brings about with RESYNCH', async () => {
    const answers = ['67 00', '67 00', '90 00', '67 00'];
    const context = { transmit: async () => hex(answers.shift()) };
    const link = new PcscLink(new PcscSession('koffi', context), { name: 'reader', atr: hex('3B') });
    expect(spaced(await link.transmit(hex('30'), true))).toBe('90 00');
    expect(spaced(await link.transmit(hex('42')))).toBe('67 00');
  });

  it('does not blame polkit when pcscd dies during a command', async () => {
    await expect(shared(0x8010006a).send()).rejects.toMatchObject({
      kind: 'lost',
      message: expect.stringContaining('connection to pcscd ended'),
    });
  });

  it.each([HELD, RESET])('is busy before the 5 s of a command are over (%i)', async (result) => {
    const { send, clock } = shared(...Array(1000).fill(result));
    await expect(send()).rejects.toMatchObject({ kind: 'busy' });
    expect(clock.now()).toBe(4000);
  });

  it('is left to the others for 100 ms and more between long transactions', async () => {
    const { link, clock } = shared();
    const gaps = [];
    for (let count = 0; count < 6; count++) {
      const asked = clock.now();
      const letGo = await clock.run(link.hold());
      gaps.push(clock.now() - asked > 100);
      await clock.advance(300);
      await letGo();
    }
    expect(gaps).toEqual([false, false, true, false, true, false]);
  });
});
