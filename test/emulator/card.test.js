import { copyFileSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { newCardState } from '../../card-emulator/card/new-card.js';
import { cardState } from '../../card-emulator/card/state.js';
import { memoryStore } from '../../card-emulator/card/store.js';
import { Slot } from '../../card-emulator/hosts/slot.js';
import { parseFaults } from '../../card-emulator/hosts/typed-faults.js';
import { TestCard, serveVpcd } from '../../card-emulator/index.js';
import { encodeRequest } from '../../src/card/codec.js';
import { COMMANDS } from '../../src/card/commands.js';
import { hex, spaced } from '../support/bytes.js';
import { NOW, buy, connectTestCard, ecm, emm } from '../support/cards.js';
import { atEnd } from '../support/clean-up.js';
import { start, until } from '../support/cli.js';
import { ROOT, fixture, scratch } from '../support/files.js';

const stateIn = (path) => JSON.parse(readFileSync(path, 'utf8'));
const purchaseOf = (programmeNumber) =>
  encodeRequest('PPV', {
    broadcaster: 1,
    programmeNumber,
    recordingRequest: 0,
    ecm: ecm({ ppv: { programmeNumber, price: 1 } }),
  });

function cardFile(changes = {}) {
  const path = scratch()('card.json');
  writeFileSync(path, JSON.stringify({ ...newCardState(), ...changes }));
  return path;
}

describe('the test card', () => {
  it('answers any bytes with a status word, and keeps a state that its file format can hold', async () => {
    const ins = fc.constantFrom(...Object.values(COMMANDS).map((command) => command.ins));
    const data = fc.oneof(
      fc.uint8Array({ maxLength: 8, max: 2 }),
      fc.uint8Array({ maxLength: 255, size: 'max' }),
      fc.constantFrom(
        ecm(),
        emm({ forceCall: true }),
        hex('EECB210000'),
        hex('C957235959'),
        hex('0101'),
        hex('0000'),
      ),
    );
    const wellFormed = fc
      .tuple(ins, data)
      .map(([code, body]) => Buffer.of(0x90, code, 0, 0, ...(body.length ? [body.length, ...body] : []), 0));
    await fc.assert(
      fc.asyncProperty(
        fc.array(fc.oneof(wellFormed, wellFormed, fc.uint8Array()), { maxLength: 60, size: 'max' }),
        async (apdus) => {
          const store = memoryStore(newCardState());
          const card = new TestCard(store);
          for (const apdu of apdus) {
            const response = await card.execute(apdu);
            expect(spaced(response)).toMatch(/^(00 .* 90 00|67 00|68 00|6A 86|6D 00|6E 00)$/);
            expect(response.length).toBe(response.length === 2 ? 2 : response[1] + 4);
          }
          expect(cardState.safeParse(await store.transact((state) => state)).error).toBeUndefined();
        },
      ),
    );
  });

  it('notices any one changed byte of an ECM or an EMM', async () => {
    const { card } = await connectTestCard();
    const flipped = (bytes) =>
      Array.from(bytes, (_, at) => bytes.map((byte, index) => (index === at ? byte ^ 2 : byte)));
    const codes = async (name, field, bytes) =>
      (await Promise.all(flipped(bytes).map((value) => card.call(name, { [field]: value })))).map(
        ({ returnCode }) => returnCode,
      );
    expect(await codes('ECM', 'ecm', ecm())).toEqual([0xa102, 0xa103, 0xa103, ...Array(45).fill(0xa106)]);
    expect(await codes('EMM', 'emm', emm({}))).toEqual([
      ...Array(7).fill(0xa107),
      0xa102,
      ...Array(21).fill(0xa107),
    ]);
  });

  it('shows a message that it was issued with only after the grace period', async () => {
    const message = { expires: '2099-01-01', presetNumber: 4, preinstalled: true };
    const { card } = await connectTestCard(
      await TestCard.open(cardFile({ broadcasters: [{ id: 1, message }] })),
    );
    const codes = [];
    for (const [date, gracePeriod] of [
      ['2026-01-01', 255],
      ['2026-04-01', 30],
      ['2026-04-30', 30],
      ['2026-05-01', 30],
    ]) {
      codes.push((await card.call('EMD', { date, broadcaster: 1, gracePeriod })).returnCode);
    }
    expect(codes).toEqual([0xa101, 0xa101, 0xa101, 0x2100]);
  });

  it('misbehaves the same way for the same seed', async () => {
    const pattern = async (faults) => {
      const slot = new Slot(TestCard.create(), parseFaults(faults));
      const answers = [];
      for (let count = 0; count < 30; count++) answers.push(await slot.transmit(hex('90 58 00 00 00')));
      return answers.map((answer) => (answer === 'mute' ? answer : spaced(answer)));
    };
    const first = await pattern('mute=0.2,short=0.2,memory=0.3,seed=1');
    expect(first).toEqual(
      expect.arrayContaining(['mute', '64 00', '00 09 00 00 21 00 EE 6A 03 00 00 90 00']),
    );
    expect(await pattern('SEED=1,memory=0.3,short=0.2,mute=0.2')).toEqual(first);
    expect(await pattern('mute=0.2,short=0.2,memory=0.3,seed=2')).not.toEqual(first);
    expect(() => parseFaults('lcr')).toThrow(/Did you mean "lrc"/);
  });

  it("speaks vpcd's protocol, where only 04 is answered and it does not reset the card", async () => {
    const host = await serveVpcd(TestCard.create(), '127.0.0.1:0', { listen: true });
    atEnd(() => host.close());
    let received = Buffer.of();
    const socket = connect(host.port, '127.0.0.1').on(
      'data',
      (chunk) => (received = Buffer.concat([received, chunk])),
    );
    const utn = '0005 905A000000';
    socket.write(hex(`0001 01  000B 9050000005EECB21000000  0001 04  ${utn}  0001 02  ${utn}`));
    await until(() => received.length >= 75);
    expect(spaced(received)).toMatch(
      /^00 08 00 04 00 08 21 00 90 00 00 0D 3B F0 .* 99 00 17 00 13 00 00 21 00 .* 00 17 00 13 00 00 91 05 /,
    );
  });
});

describe('the card file', () => {
  it('of format version 1 opens whole', async () => {
    const path = scratch()('card.json');
    copyFileSync(fixture('card-v1.json'), path);
    expect(cardState.parse(stateIn(path))).toEqual(stateIn(path));
    const { card } = await connectTestCard(await TestCard.open(path));
    expect((await card.call('ECM', { ecm: ecm({ ppv: { programmeNumber: 7, price: 1 } }) })).returnCode).toBe(
      0x0200,
    );
    expect((await card.call('EMM', { emm: emm({ to: '200000000001' }) })).returnCode).toBe(0x2100);
  });

  it('is refused, and left alone, if it is of a later version', async () => {
    const path = cardFile({ version: 2 });
    await expect(TestCard.open(path)).rejects.toThrow(
      /card.json:1: version: "2" is not format version 1. Update dird/,
    );
    expect(stateIn(path).version).toBe(2);
  });

  it('is not written by commands that change nothing', async () => {
    const path = cardFile();
    const before = readFileSync(path, 'utf8');
    const { card } = await connectTestCard(await TestCard.open(path));
    await card.call('ECM', { ecm: ecm() });
    await card.call('CRQ', { now: NOW });
    expect(readFileSync(path, 'utf8')).toEqual(before);
    expect(readdirSync(join(path, '..'))).toEqual(['card.json']);
  });

  it('makes the card answer 6400 once it cannot be read', async () => {
    const path = cardFile();
    const { card } = await connectTestCard(await TestCard.open(path));
    rmSync(path);
    await expect(buy(card, 7)).rejects.toMatchObject({ status: 0x6400 });
  });

  /** A process that buys programmes, and prints the number of each that the card acknowledges. */
  function buyer(path, from, count) {
    const apdus = Array.from({ length: count }, (_, index) => [
      from + index,
      purchaseOf(from + index).toString('hex'),
    ]);
    const program = `
      const card = await (await import('./dist/card-emulator/index.js')).TestCard.open(${JSON.stringify(path)});
      for (const [number, apdu] of ${JSON.stringify(apdus)}) {
        if ((await card.execute(Buffer.from(apdu, 'hex'))).toString('hex', 4, 6) === '0200') console.log(number);
      }`;
    const started = start(process.execPath, ['--input-type=module', '-e', program], { cwd: ROOT });
    return {
      ...started,
      acknowledged: () => started.bytes().toString().split('\n').filter(Boolean).map(Number),
    };
  }

  it('keeps every purchase of three processes that share it', async () => {
    const path = cardFile({ viewingLogCapacity: 255 });
    const buyers = [100, 200, 300].map((from) => buyer(path, from, 15));
    await Promise.all(buyers.map(({ result }) => result));
    expect(buyers.flatMap(({ acknowledged }) => acknowledged())).toHaveLength(45);
    expect(stateIn(path).viewingLog.map(({ serial }) => serial)).toEqual(
      Array.from({ length: 46 }, (_, index) => index + 1),
    );
  });

  it('loses no acknowledged purchase when its process is killed', async () => {
    const path = cardFile({ viewingLogCapacity: 255 });
    for (const round of [1, 2, 3]) {
      const { child, result, acknowledged } = buyer(path, round * 100, 80);
      child.stdout.on(
        'data',
        () => acknowledged().length >= 3 && setTimeout(() => child.kill('SIGKILL'), round * 3),
      );
      await result;
      expect(acknowledged().length).toBeGreaterThanOrEqual(3);
      expect(stateIn(path).viewingLog.map(({ programmeNumber }) => programmeNumber)).toEqual(
        expect.arrayContaining(acknowledged()),
      );
    }
  });
});
