import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { dird } from '../support/cli.js';
import { clip, mediaOf, scramble } from '../support/clip.js';
import { serialCard } from '../support/serial-pair.js';

describe('through serialport', () => {
  it.for(['on', 'off'])('descrambles byte-exact with line faults, echo %s', async (echo, context) => {
    const { path, card } = await serialCard(context, {
      echo,
      args: ['--fault', `lrc=0.15,lost=0.05,sequence=0.15,wtx=0.3,seed=${echo}`],
    });
    writeFileSync(path('in.ts'), await scramble({ keyPeriod: 0.5 }));
    expect(
      await dird(['descramble', path('in.ts'), path('out.ts'), '--card', card, '--quiet']),
    ).toMatchObject({ code: 0, stderr: '' });
    expect(mediaOf(readFileSync(path('out.ts')))).toBe(mediaOf(clip));
    // The card is already running now, and has to be woken for a second command.
    expect((await dird(['card', 'info', '--card', card])).stdout).toContain('IFSC 124');
  });

  it('says that a port is missing, or has no reset line', async (context) => {
    const { path } = await serialCard(context);
    const failure = async (target) =>
      (await dird(['card', 'info', '--card', `serial:${path(target)}`])).stderr;
    expect(await failure('absent')).toMatch(/^dird: There is no serial port .*\n$/);
    expect(await failure('reader?reset=dtr')).toMatch(/^dird: This port has no DTR line .* Add \?reset=none/);
  });
});
