/** Files and single commands through pcscd and the real libccid, on a line that loses answers. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { toHex } from '../../src/util/bytes.js';
import { encodeRequest } from '../../src/card/codec.js';
import { ecm } from '../support/cards.js';
import { DIRD, DIRD_B25, until } from '../support/cli.js';
import { clip, mediaOf, scramble } from '../support/clip.js';
import { IS_FIRST_BINDING, ccidStack, watchedCcidStack } from '../support/pcscd.js';

const serve = (line, ...args) => [DIRD, 'emulator', 'serve', '--ccid', line, ...args];
const SEND_IDI = '$card->Transmit([0x90, 0x32, 0, 0, 0]); print "sent"; sleep;';

/** Runs a command on a recording with many ECMs. */
async function job(stack, command = [DIRD, 'descramble', '--quiet']) {
  const input = stack.path('in.ts');
  const output = stack.path(`out-${performance.now()}.ts`);
  if (!existsSync(input)) writeFileSync(input, await scramble({ keyPeriod: 0.5 }));
  const { code, stderr } = await stack.run(process.execPath, [...command, input, output]);
  return { code, stderr, media: existsSync(output) ? mediaOf(readFileSync(output)) : undefined };
}

const EXACT = { code: 0, stderr: '', media: mediaOf(clip) };

/** What the card has seen since the first INT. Before it, pcscd powers the card up as it likes. */
const sinceInt = (log) => log.slice(log.indexOf('30')).join(' ');

describe('behind libccid', () => {
  it.for([
    'mute=0.4,seed=1',
    'lost=0.15,seed=2',
    'lrc=0.2,sequence=0.2,wtx=0.3,seed=3',
    'pulled=0.15,mute=0.1,seed=4',
  ])('both commands are byte-exact with the faults %s', async (faults, context) => {
    const stack = await ccidStack(context, (line) => serve(line, '--fault', faults));
    expect(await job(stack)).toEqual(EXACT);
    expect(await job(stack, [DIRD_B25, '-v', '0', '-p', '0'])).toEqual(EXACT);
  });

  it('an ECM whose answer is lost five times goes a sixth time, after a reset and INT for each', async (context) => {
    const { stack, card } = await watchedCcidStack(context);
    await card.order({ lose: { 34: 5 } });
    expect(await job(stack)).toEqual(EXACT);
    expect(sinceInt(card.log())).toMatch(/^30 (34 lost reset 30 ){5}34( 34)+$/);
  });

  it('a card that another program has left dead is reset once', async (context) => {
    const { stack, card } = await watchedCcidStack(context, {}, ['scriptor']);
    await card.order({ lose: { 32: 1 } });
    await stack.otherProgram(SEND_IDI);
    expect(await job(stack)).toEqual(EXACT);
    expect(card.log().join(' ')).toMatch(/ 32 lost reset 30 30( 34)+$/);
  });

  it('so is one that gave no ATR at the reset of another program, which still holds it', async (context) => {
    const { stack, card } = await watchedCcidStack(context, {}, ['scriptor']);
    const other = await stack.otherProgram('print "on"; <STDIN>; $card->Reconnect(2, 2, 1); sleep;');
    await card.order({ noAtr: true });
    const before = card.log().length;
    other.child.stdin.write('\n');
    // libccid calls the card absent for a moment, and then pcscd powers it up. Each of the two tries three voltages.
    await until(() => card.log().length === before + 6);
    expect(await job(stack)).toMatchObject({ code: 1, stderr: expect.stringContaining('Turn it over') });
    await card.order({ noAtr: false });
    expect(await job(stack)).toEqual(EXACT);
  });

  it('a purchase whose answer is lost is not sent again, and the card works afterwards', async (context) => {
    const { stack, card } = await watchedCcidStack(context);
    const terms = { ppv: { programmeNumber: 7, price: 1 } };
    const order = { broadcaster: 1, programmeNumber: 7, recordingRequest: 0, ecm: ecm(terms) };
    const purchase = encodeRequest('PPV', order, false);
    const ins = purchase[1].toString(16);
    await card.order({ lose: { [ins]: 1 } });
    expect(await stack.dird(['card', 'send', toHex(purchase)])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('may or may not have carried out the command'),
    });
    expect(card.log().join(' ')).toMatch(new RegExp(`^(reset )+${ins} lost reset 30$`));
  });

  if (IS_FIRST_BINDING)
    it("the reader may also be at one end of socat's pair", async (context) => {
      const onPair = async (line, { start, path }) => {
        start('socat', [`pty,raw,echo=0,link=${line}`, `pty,raw,echo=0,link=${path('card')}`]);
        await until(() => existsSync(line) && existsSync(path('card')));
        return serve(path('card'), '--fault', 'mute=0.3');
      };
      expect(await job(await ccidStack(context, onPair, ['socat']))).toEqual(EXACT);
    });
});
