import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { hex } from '../support/bytes.js';
import { dird, run } from '../support/cli.js';
import { ROOT, scratch } from '../support/files.js';
import { requireSystem } from '../support/pcscd.js';

function folder(files) {
  const path = scratch();
  for (const [name, content] of Object.entries(files)) writeFileSync(path(name), content);
  return { path, inFolder: (...args) => dird(args, { cwd: path(), env: { DIRD_CARD: 'emulator' } }) };
}

const MIXED = `scripts:
  - { name: "<script>alert(1)</script> & \\e[2J ]]>", clause: '4.10', steps: [{ send: INT, expect: { returnCode: A1FF } }] }
  - { name: passes, clause: '4.9', steps: [INT] }
  - { name: skips, clause: '4.9', steps: [{ send: UDT, skipUnless: { returnCode: A101 } }] }
`;

describe('dird conform', () => {
  it('runs the shipped suite by default, and lists and filters it', async () => {
    const { inFolder } = folder({});
    expect(await inFolder('conform')).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/\n\d{3} passed, 0 failed, 0 skipped/),
    });
    expect((await inFolder('conform', '--list', '--filter', 'FIGURE 4-23')).stdout).toMatch(
      /^4.3.2.3 \(7-4\) {2}RESYNCH .*02-t1.yaml:\d+, any card, read-only\)\n$/,
    );
    expect((await inFolder('conform', '--filter', 'nothing has this')).code).toBe(2);
  });

  it('exits with 1 on a failure, and writes reports in which text stays text', async (context) => {
    requireSystem(context, ['python3']);
    const { path, inFolder } = folder({ 's.yaml': MIXED });
    const { code, stdout } = await inFolder(
      'conform',
      's.yaml',
      '--junit',
      'r.xml',
      '--html',
      'r.html',
      '--report',
      'r.json',
    );
    expect(code).toBe(1);
    expect(stdout.includes('\x1b')).toBe(false);
    expect(stdout).toMatch(
      /s.yaml:2, clause 4.10\n +returnCode\n +expected: A1FF: .*\n +actual: +2100: done\n +> 90 30 00 00 00/,
    );
    expect(JSON.parse(readFileSync(path('r.json')))).toMatchObject({
      passed: 1,
      failed: 1,
      skipped: 1,
      scripts: { length: 3 },
    });

    const program =
      "import sys, xml.etree.ElementTree as E; r = E.parse(sys.argv[1]).getroot(); print(r.get('tests'), r.get('failures'), r.get('skipped'), [(c.get('name'), [x.tag for x in c][1:]) for c in r.iter('testcase')])";
    expect((await run('python3', ['-c', program, path('r.xml')])).stdout).toBe(
      "3 1 1 [('<script>alert(1)</script> & \\\\u001b[2J ]]>', ['failure']), ('passes', []), ('skips', ['skipped'])]\n",
    );
    const html = readFileSync(path('r.html'), 'utf8');
    expect(html).not.toMatch(/<script|https?:/);
    expect(html).toMatch(
      /<th>4\.9<\/th><th class="skipped">1 of 2.*<th>4\.10<\/th><th class="failed">0 of 1/s,
    );
  });

  it('gives the same result for a script however it was saved', async () => {
    const text = 'steps:\n  - send: int\n    expect: { status: 9000 }\n';
    const { inFolder } = folder({
      'bom.yaml': `\uFEFF${text}`,
      'utf16.yaml': Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
      'sjis.YML': Buffer.concat([hex('23 20 955C 8EA6 0D0A'), Buffer.from(text)]),
    });
    expect(JSON.parse((await inFolder('conform', '.', '--json')).stdout)).toMatchObject({
      passed: 3,
      failed: 0,
    });
  });

  it('does not write a report over a script', async () => {
    const { path, inFolder } = folder({ 's.yaml': MIXED });
    expect((await inFolder('conform', '.', '--junit', 's.yaml')).code).toBe(2);
    expect(readFileSync(path('s.yaml'), 'utf8')).toBe(MIXED);
  });

  it('replays a recorded exchange, which holds no key, and notices another card', async () => {
    const { path, inFolder } = folder({});
    await inFolder('card', 'info', '--record', 'info.yaml');
    expect(readFileSync(path('info.yaml'), 'utf8')).toContain(`01 50 ${'?? '.repeat(40)}03`);
    expect(JSON.parse((await inFolder('conform', 'info.yaml', '--json')).stdout).scripts).toMatchObject([
      { outcome: 'passed', checks: 4 },
    ]);
    await inFolder('emulator', 'new', 'other.json', '--id', '000000000002');
    expect((await inFolder('conform', 'info.yaml', '--card', 'emulator:other.json')).code).toBe(1);
    expect((await inFolder('card', 'info', '--record', 'info.yaml')).code).toBe(2);
  });

  it('passes the script that the docs teach', async () => {
    const [, script] = /```yaml\n(.*?)```/s.exec(
      readFileSync(join(ROOT, 'docs/testing/first-script.md'), 'utf8'),
    );
    expect(await folder({ 'first.yaml': script }).inFolder('conform', 'first.yaml')).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('1 passed'),
    });
  });

  it('has a JSON Schema by which another validator takes the shipped scripts and refuses a wrong key', async () => {
    const validate = new Ajv({ strict: false }).compile(
      JSON.parse((await dird(['conform', '--schema'])).stdout),
    );
    const shipped = join(ROOT, 'card-emulator/scripts');
    expect(
      readdirSync(shipped).filter(
        (name) => !validate(parse(readFileSync(join(shipped, name), 'utf8'), { maxAliasCount: -1 })),
      ),
    ).toEqual([]);
    expect(validate({ steps: [{ send: 'INT', expcet: {} }] })).toBe(false);
  });
});
