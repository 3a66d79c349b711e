import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { clip, mediaOf, scramble } from '../support/clip.js';
import { IS_FIRST_BINDING, pcscStack } from '../support/pcscd.js';

async function withRecording(context, programs) {
  const stack = await pcscStack(context, programs);
  const input = stack.path('in.ts');
  const output = stack.path('out.ts');
  writeFileSync(input, await scramble());
  return { stack, output, descramble: (...flags) => stack.dird(['descramble', input, output, ...flags]) };
}

describe('through pcscd', () => {
  it('descrambles with a blank card that gets its contract by EMM, and ffmpeg decodes the result', async (context) => {
    const { stack, output, descramble } = await withRecording(context, ['ffmpeg']);
    await stack.dird(['emulator', 'new', '--blank', stack.path('card.json')]);
    await stack.insert(0, [stack.path('card.json')]);
    const decode = () =>
      stack.run('ffmpeg', [
        '-v',
        'error',
        '-xerror',
        '-i',
        output,
        '-map',
        '0:v',
        '-map',
        '0:a',
        '-f',
        'null',
        '-',
      ]);

    expect(await descramble('--card', 'pcsc')).toMatchObject({
      code: 3,
      stderr: expect.stringContaining('no work key'),
    });
    expect((await decode()).code).not.toBe(0);
    expect(await descramble('--card', 'pcsc', '--emm')).toMatchObject({ code: 0 });
    expect(mediaOf(readFileSync(output))).toBe(mediaOf(clip));
    expect(await decode()).toMatchObject({ code: 0, stderr: '' });
  });

  it('finds the card in the second reader, behind an empty one and behind a card of another kind', async (context) => {
    const { stack, descramble } = await withRecording(context);
    await stack.insert(1);
    expect((await stack.dird(['readers'])).stdout).toBe(
      'Virtual PCD 00 00: empty\nVirtual PCD 00 01: card, ATR 3B F0 12 00 FF 91 81 B1 7C 45 1F 03 99\n',
    );
    expect((await descramble()).code).toBe(0);
    await stack.plugForeignCard();
    expect((await descramble()).code).toBe(0);
    expect((await descramble('--card', 'pcsc:Virtual PCD 00 01')).code).toBe(0);
  });

  if (IS_FIRST_BINDING)
    it('lets scriptor and opensc-tool talk to the emulator', async (context) => {
      const stack = await pcscStack(context, ['scriptor', 'opensc-tool']);
      await stack.insert();
      const scriptor = await stack.run('scriptor', ['-r', 'Virtual PCD 00 00'], {
        input: 'reset\n90 58 00 00 00\n90 58 01 00 00\n',
      });
      expect(scriptor.stdout).toMatch(
        /3B F0 12 00 FF 91 81 B1 7C 45 1F 03 99.*< 00 09 00 00 21 00 EE 6A 03 00 00 90 00.*< 6A 86/s,
      );
      const opensc = await stack.run('opensc-tool', [
        '-r',
        '0',
        '-c',
        'default',
        '-a',
        '-s',
        '90:58:00:00:00',
      ]);
      expect(opensc.stdout).toMatch(
        /3b:f0:12:00:ff:91:81:b1:7c:45:1f:03:99.*SW1=0x90, SW2=0x00.*00 09 00 00 21 00 EE 6A 03 00 00/s,
      );
    });

  it('has one line with a cure, and leaves no output, for each way of having no card', async (context) => {
    const { stack, output, descramble } = await withRecording(context);
    const fails = async (pattern, ...flags) => {
      const { code, stderr } = await descramble(...flags);
      expect(code).toBe(1);
      expect(stderr.split('\n').length).toBe(2);
      expect(existsSync(output)).toBe(false);
      expect(stderr).toMatch(pattern);
    };
    await fails(/no card in "Virtual PCD 00 00".*Insert/);
    await fails(
      /No reader is named "ACR38".*"Virtual PCD 00 00", "Virtual PCD 00 01"/,
      '--card',
      'pcsc:ACR38',
    );
    await stack.plugForeignCard();
    await fails(/of another kind.*Insert a B-CAS/);
    await stack.stopPcscd();
    await fails(/pcscd\) is not running.*systemctl start/);
    await stack.startPcscd({ withReader: false });
    await fails(/sees no card reader.*Plug one in/);
  });
});
