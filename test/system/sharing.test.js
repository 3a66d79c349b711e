/** One card among other programs, several cards, and calls that never return. The other program is in Perl. */
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { aroundEach, describe, expect, it } from 'vitest';
import { isScrambled, packetsOf } from '../support/bytes.js';
import { atEnd, withOwnCleanUp } from '../support/clean-up.js';
import { DIRD, DIRD_B25, until } from '../support/cli.js';
import { clip, mediaOf, scramble, twoServices } from '../support/clip.js';
import { decoder } from '../support/decoder.js';
import { ROOT } from '../support/files.js';
import { BINDING, pcscStack } from '../support/pcscd.js';

const HOLD_UNTIL_TOLD =
  '$card->BeginTransaction or die; print "held"; <STDIN>; $card->EndTransaction; sleep;';
const UDT = '90 58 00 00 00';
const BUSY = /^[^\n]*The card in "Virtual PCD 00 00" is busy: another program holds it[^\n]*\n/;
const scrambledIn = (bytes) => packetsOf(bytes).filter(isScrambled).length;

// Each test has a pcscd of its own, so those that mostly wait run side by side.
aroundEach(withOwnCleanUp);

async function withCard(context, options) {
  const stack = await pcscStack(context, ['scriptor']);
  return { stack, card: await stack.plugWatchedCard(0, options) };
}

describe.concurrent('a card that another program holds', () => {
  it('is busy, whether it is held for good or in a transaction', async (context) => {
    const { stack } = await withCard(context);
    for (const [code, mode] of [['print "held"; sleep;', 'EXCLUSIVE'], [HOLD_UNTIL_TOLD]]) {
      const other = await stack.otherProgram(code, mode);
      const [info, doctor] = await Promise.all([stack.dird(['card', 'info']), stack.dird(['doctor'])]);
      expect([info.code, info.stderr], mode).toEqual([1, expect.stringMatching(BUSY)]);
      expect(doctor.stdout, mode).toMatch(/FAIL +Reader +The card .* is busy/);
      other.child.kill('SIGKILL');
      await until(async () => (await stack.dird(['doctor'])).code === 0);
    }
  });

  it('costs a live stream nothing if that is brief, and one warning if not', async (context) => {
    const { stack } = await withCard(context);
    const { play, stderr } = decoder(stack);
    await play();
    await stack.otherProgram('$card->BeginTransaction; print "held"; sleep 1; $card->EndTransaction; sleep;');
    expect(mediaOf(await play())).toEqual(mediaOf(clip));
    expect(stderr()).toBe('');

    const other = await stack.otherProgram(HOLD_UNTIL_TOLD);
    expect(scrambledIn(await play())).toBeGreaterThan(1800);
    other.child.stdin.write('\n');
    await until(() => stderr().includes('The card is back'));
    expect(mediaOf(await play())).toEqual(mediaOf(clip));
    expect(stderr().replace(BUSY, '')).toBe('dird-b25: warning: The card is back.\n');
  });

  // The pcsclite package has no transactions.
  if (BINDING === 'koffi')
    it('is held by dird too, over commands that belong together', async (context) => {
      const { stack, card } = await withCard(context, { eachMs: 10 });
      await stack.otherProgram('print "on"; $card->Transmit([0x90, 0x32, 0, 0, 0]) while 1;');
      expect((await stack.dird(['card', 'send', ...Array(8).fill(UDT)])).code).toBe(0);
      await until(() => card.log().at(-1) === '32');
      // A command of the other program that had already been let in may still follow the first.
      expect(card.log().join(' ')).toMatch(/32 (58 32 )?(58 ){7,8}32/);
    });
});

describe('a card that another program keeps resetting', () => {
  it('serves every command, and gets INT again before the next ECM', async (context) => {
    const { stack, card } = await withCard(context, { strict: true, eachMs: 20 });
    const { play, stderr } = decoder(stack);
    await play();
    const reset = () => stack.run('scriptor', ['-r', 'Virtual PCD 00 00'], { input: 'reset\n' });
    await reset();
    expect(mediaOf(await play())).toEqual(mediaOf(clip));
    expect(stderr()).toBe('');

    // On a busy machine no command may fit between two resets, and dird would rightly give up. So where ten have
    // let nothing but INT through, they pause until something does.
    const pause = stack.path('pause');
    let since = card.log().length;
    const watch = setInterval(() => {
      const entries = card
        .log()
        .slice(since)
        .filter((entry) => entry !== '30');
      if (entries.length >= 10 && entries.slice(-10).every((entry) => entry === 'reset'))
        writeFileSync(pause, '');
      else rmSync(pause, { force: true });
    }, 50);
    atEnd(() => clearInterval(watch));
    await stack.otherProgram(
      `print "on"; while (1) { $card->Reconnect(2, 2, 1) unless -e '${pause}'; select undef, undef, undef, 0.06 }`,
    );
    const resets = () => card.log().filter((entry) => entry === 'reset').length;
    const before = resets();
    for (const command of [
      ['card', 'info'],
      ['doctor'],
      ['card', 'send', ...Array(12).fill(UDT)],
      ['conform'],
    ]) {
      since = card.log().length;
      const { code, stdout, stderr } = await stack.dird(command);
      expect([code, stderr], `${command[0]}\n${stdout}`).toEqual([0, '']);
    }
    expect(resets() - before).toBeGreaterThan(10);
  });
});

describe.concurrent('several cards', () => {
  it('every command takes the one of the right CA system, though another comes first', async (context) => {
    const { stack } = await withCard(context, { system: 7 });
    const right = await stack.plugWatchedCard(1);
    const input = stack.path('in.ts');
    const output = stack.path('out.ts');
    writeFileSync(input, await scramble());
    expect((await stack.dird(['descramble', input, output])).code).toBe(0);
    expect(mediaOf(readFileSync(output))).toBe(mediaOf(clip));
    for (const card of ['pcsc', 'pcsc:virtual']) {
      const said = async (...args) => (await stack.dird([...args, '--card', card])).stdout;
      expect(JSON.parse(await said('card', 'info', '--json')).reader).toBe('Virtual PCD 00 01');
      expect(JSON.parse(await said('conform', '--json', '--filter', 'ATR')).card).toBe('"Virtual PCD 00 01"');
      expect(await said('doctor')).toMatch(/Reader +Virtual PCD 00 01/);
      await said('card', 'send', '90 FE 00 00 00');
    }
    expect(right.log().filter((ins) => ins === 'fe')).toHaveLength(2);
  });

  it('pcsc-all opens two services with two cards, each with the contract for one', async (context) => {
    const stack = await pcscStack(context);
    const input = stack.path('in.ts');
    const output = stack.path('out.ts');
    const services = [1, 2].map((tier) => ({ id: 1023 + tier, tiers: [tier] }));
    writeFileSync(input, await scramble({ services }, twoServices()));
    for (const [slot, { tiers }] of services.entries()) {
      const file = stack.path(`${slot}.json`);
      await stack.dird(['emulator', 'new', file]);
      const card = JSON.parse(readFileSync(file, 'utf8'));
      card.broadcasters[0].tiers = tiers;
      writeFileSync(file, JSON.stringify(card));
      await stack.insert(slot, [file]);
    }
    expect((await stack.dird(['descramble', input, output])).code).toBe(3);
    expect((await stack.dird(['descramble', input, output, '--card', 'pcsc-all'])).code).toBe(0);
    expect(mediaOf(readFileSync(output))).toBe(mediaOf(clip));
    const options = { input: readFileSync(input), env: { DIRD_CARD: 'PCSC-ALL' } };
    expect(mediaOf((await stack.run(process.execPath, [DIRD_B25], options)).bytes)).toBe(mediaOf(clip));
    expect((await stack.dird(['card', 'info', '--card', 'pcsc-all'])).code).toBe(0);
  });

  it('a live stream changes to the right one when that is put in', async (context) => {
    const { stack } = await withCard(context, { system: 7 });
    const { play } = decoder(stack);
    expect(scrambledIn(await play())).toBeGreaterThan(1800);
    const right = await stack.plugWatchedCard(1);
    await until(() => right.log().includes('30'));
    await play();
    expect(mediaOf(await play())).toBe(mediaOf(clip));
  });
});

describe.concurrent('a call that never returns', () => {
  const connectAndClose = `
    import { CardKeeper, pcscReader } from '${ROOT}dist/src/index.js';
    const keeper = new CardKeeper(pcscReader());
    void keeper.start();
    setTimeout(() => (process.argv[1] ? process.exit(7) : keeper.close()), 500);`;
  const library = (stack, ...args) =>
    stack.run(process.execPath, ['--input-type=module', '-e', connectAndClose, ...args]);

  it('holds up neither the stream nor the end of a program, while pcscd hangs', async (context) => {
    const { stack } = await withCard(context);
    const { play, child, result } = decoder(stack);
    await play();
    stack.signalPcscd('SIGSTOP');
    expect(await library(stack)).toMatchObject({ code: 0, stderr: '' });
    expect(await library(stack, 'exit')).toMatchObject({ code: 7, stderr: '' });
    // By now pcscd's backlog is full, so even connecting to its socket blocks.
    const [played, ...commands] = await Promise.all([
      play(),
      stack.dird(['readers']),
      stack.dird(['readers']),
    ]);
    expect(scrambledIn(played)).toBeGreaterThan(1800);
    expect(commands.map(({ code, stderr }) => [code, stderr])).toEqual(
      Array(2).fill([1, expect.stringContaining('pcscd does not answer')]),
    );
    expect(await library(stack, 'exit')).toMatchObject({ code: 7, stderr: '' });
    child.stdin.end();
    expect((await result).code).toBe(0);
  });

  it('holds up no end while the card is held, or mute', async (context) => {
    const { stack, card } = await withCard(context, { ecmMs: 600_000 });
    const other = await stack.otherProgram(HOLD_UNTIL_TOLD);
    expect(await library(stack)).toMatchObject({ code: 0, stderr: '' });
    other.child.stdin.write('\n');
    writeFileSync(stack.path('in.ts'), await scramble());
    const job = stack.start(process.execPath, [
      DIRD,
      'descramble',
      stack.path('in.ts'),
      stack.path('out.ts'),
    ]);
    await until(() => card.log().includes('34'));
    job.child.kill('SIGTERM');
    expect(await job.result).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Stopped before the end'),
    });
  });
});
