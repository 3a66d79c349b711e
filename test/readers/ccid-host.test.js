/** The emulator's reader for libccid, against literal frames. test/system has the real driver. */
import { existsSync, lstatSync, readFileSync, readlinkSync, symlinkSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { encodeFrame, readFrame } from '../../card-emulator/hosts/ccid-frames.js';
import { CcidReader } from '../../card-emulator/hosts/ccid.js';
import { memoryLine } from '../../card-emulator/hosts/memory-line.js';
import { Slot } from '../../card-emulator/hosts/slot.js';
import { TestCard } from '../../card-emulator/index.js';
import { Inbox } from '../../src/util/byte-pipe.js';
import { hex, spaced } from '../support/bytes.js';
import { dird, startDird, until } from '../support/cli.js';
import { fakeClock } from '../support/fake-clock.js';
import { scratch } from '../support/files.js';

const STATUS = '03 06 65 00 00 00 00 00 07 00 00 00 67';
const POWER_ON = '03 06 62 00 00 00 00 00 01 01 00 00 67';
const IFS_REQUEST = '03 06 6F 05 00 00 00 00 02 00 00 00 00 C1 01 FE 3E 6D';
const NAK = '03 15 16';

function plugged(faults) {
  const clock = fakeClock();
  const { reader: driver, card: line } = memoryLine(clock);
  const slot = new Slot(TestCard.create(), faults, clock);
  void new CcidReader(line, slot).run();
  async function send(bytes) {
    await driver.write(bytes);
    await clock.advance(1000);
    return spaced(await clock.run(driver.inbox.read(Infinity, 0)));
  }
  /** Gives what follows the echo. */
  async function answerTo(frame) {
    const heard = await send(hex(frame));
    expect(heard.slice(0, frame.length)).toBe(frame);
    return heard.slice(frame.length + 1);
  }
  return { slot, send, answerTo };
}

describe('the reader', () => {
  it('powers the card, passes its blocks on, and tells when it has been pulled', async () => {
    const { slot, answerTo } = plugged();
    expect(await answerTo(STATUS)).toBe('03 06 81 00 00 00 00 00 07 01 00 00 82');
    expect(await answerTo(POWER_ON)).toBe(
      '03 06 80 0D 00 00 00 00 01 00 00 00 3B F0 12 00 FF 91 81 B1 7C 45 1F 03 99 B2',
    );
    expect(await answerTo(IFS_REQUEST)).toBe('03 06 80 05 00 00 00 00 02 00 00 00 00 E1 01 FE 1E 82');
    slot.pull();
    expect(await answerTo(IFS_REQUEST)).toBe('03 06 80 00 00 00 00 00 02 42 FE 00 3B');
    slot.insert();
    expect(await answerTo(IFS_REQUEST)).toBe('03 06 80 00 00 00 00 00 02 41 FE 00 38');
  });

  it('reports a lost block as a mute card', async () => {
    const { answerTo } = plugged({ lost: 1 });
    await answerTo(POWER_ON);
    expect(await answerTo(IFS_REQUEST)).toBe('03 06 80 00 00 00 00 00 02 40 FE 00 39');
  });

  it('refuses an unknown command, and asks again for a frame that is damaged, cut or too long', async () => {
    const { send, answerTo } = plugged();
    expect(await answerTo('03 06 69 00 00 00 00 00 00 00 00 00 6C')).toBe(
      '03 06 81 00 00 00 00 00 00 41 00 00 C5',
    );
    expect(await send(hex(STATUS.replace(/67$/, '00')))).toBe(NAK);
    expect(await send(hex('03 06 65 00'))).toBe(NAK);
    expect(await send(hex('03 06 6F FF FF FF FF 00 00 00 00 00'))).toBe(NAK);
  });

  it('answers again after any bytes, and any message', async () => {
    const byte = fc.integer({ min: 0, max: 255 });
    const bytes = (constraints) => fc.uint8Array(constraints).map((array) => Buffer.from(array));
    const message = fc.record({
      type: fc.integer({ min: 0x60, max: 0x70 }),
      slot: fc.constantFrom(0, 0, 0, 1),
      sequence: byte,
      parameters: bytes({ minLength: 3, maxLength: 3 }),
      data: bytes({ maxLength: 261 }),
    });
    await fc.assert(
      fc.asyncProperty(message, bytes(), async (sent, junk) => {
        const inbox = new Inbox(fakeClock());
        inbox.push(encodeFrame(sent));
        expect(await readFrame(inbox)).toEqual({ ...sent });
        const { send, answerTo } = plugged();
        await answerTo(POWER_ON);
        await send(Buffer.concat([encodeFrame(sent), hex('03 06'), junk]));
        expect(await answerTo(STATUS)).toMatch(/^03 06 81 00 00 00 00 00 07 0[01] 00 00 8[23]$/);
      }),
    );
  });
});

describe.runIf(process.platform === 'linux')('emulator serve --ccid', () => {
  it('makes a link to a pseudo-terminal, in place of a dead one, and removes it at the end', async () => {
    const path = scratch()('twin');
    symlinkSync('/dev/pts/999999', path);
    const { child, stderr, result } = startDird(['emulator', 'serve', '--ccid', path]);
    await until(() => stderr().includes('\n'));
    expect(stderr()).toContain(`DEVICENAME ${path}:GemPCTwin`);
    expect(readlinkSync(path)).toMatch(/^\/dev\/pts\/\d+$/);
    expect(existsSync(path)).toBe(true);
    child.kill('SIGTERM');
    expect((await result).code).toBe(0);
    expect(lstatSync(path, { throwIfNoEntry: false })).toBeUndefined();
  });

  it('leaves a file alone, and names a folder that is missing', async () => {
    const path = scratch();
    writeFileSync(path('notes'), 'kept');
    const serve = (name) => dird(['emulator', 'serve', '--ccid', path(name)]);
    expect(await serve('notes')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('cannot be used as a serial port'),
    });
    expect(readFileSync(path('notes'), 'utf8')).toBe('kept');
    expect(await serve('absent/twin')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^dird: Cannot create .*\n$/),
    });
  });
});
