import { describe, expect, it } from 'vitest';
import { CBC_INIT, SYSTEM_KEY } from '../../card-emulator/crypto/keys.js';
import { spaced } from '../support/bytes.js';
import { dird } from '../support/cli.js';
import { clip, mediaOf, scramble } from '../support/clip.js';
import { fixture, scratch } from '../support/files.js';

const env = { DIRD_CARD: 'emulator' };
const showsKeys = (text) =>
  [SYSTEM_KEY, CBC_INIT].some((key) => text.replaceAll(' ', '').includes(spaced(key).replaceAll(' ', '')));

describe('dird card', () => {
  it('info shows the IDs, the decoded ATR and the power-on windows, and no key', async () => {
    const { stdout, stderr } = await dird(['card', 'info', '--trace'], { env });
    expect(stdout).toMatch(
      /Card ID +0144 1310 4939 009\d \d{4}.*T=1, specific mode.*2099-12-17 to 2099-12-30/s,
    );
    expect(stderr).toContain('> 90 80 00 00 01 00 00  (WUI: power-on control)');
    expect(showsKeys(stdout + stderr)).toBe(false);
  });

  it('info --json has the same facts', async () => {
    const { stdout } = await dird([
      'card',
      'info',
      '--json',
      '--card',
      `emulator:${fixture('card-v1.json')}`,
    ]);
    expect(JSON.parse(stdout)).toMatchObject({
      caSystemId: 5,
      atrDecoded: { ifsc: 124 },
      ids: [{ group: false }, { group: true, id: '200000000001' }],
      powerOnWindows: [{ firstDay: '2099-12-17' }],
    });
  });

  it('send takes APDUs as people type them, and shows keys only on request', async () => {
    const masked = await dird(['card', 'send', '90', '30', '00', '00', '00'], { env });
    const shown = await dird(['card', 'send', '0x9030000000', '90:ff:00:00', '--show-keys'], { env });
    expect(masked.code).toBe(0);
    expect(showsKeys(masked.stdout)).toBe(false);
    expect(showsKeys(shown.stdout)).toBe(true);
    expect(shown.stdout).toContain('status: 6D00: the card does not know this INS');
    expect(await dird(['card', 'send', '903'], { env })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('not whole bytes'),
    });
  });

  it('descrambles with an ACAS card', async () => {
    const path = scratch()('acas.json');
    await dird(['emulator', 'new', path, '--kind', 'acas', '--blank']);
    const { code, bytes, stderr } = await dird(
      ['descramble', '--emm', '--trace', '--card', `emulator:${path}`],
      { input: await scramble() },
    );
    expect(code).toBe(0);
    expect(mediaOf(bytes)).toEqual(mediaOf(clip));
    expect(stderr).toMatch(/> 90 36 00 01.*> 90 34 00 02/s);
  });
});
