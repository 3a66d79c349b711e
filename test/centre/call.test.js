import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { expect, it } from 'vitest';
import { dird, start, startDird, until } from '../support/cli.js';
import { scratch } from '../support/files.js';
import { requireSystem } from '../support/pcscd.js';

async function startCentre(...args) {
  const centre = startDird(['centre', '--listen', '127.0.0.1:0', ...args]);
  await until(() => centre.stderr().includes('tcp:'));
  const [line, port] = /tcp:127\.0\.0\.1:(\d+)/.exec(centre.stderr());
  const stop = async () => {
    await until(() => centre.stderr().includes('A call brought'));
    centre.child.kill('SIGINT');
    return centre.result;
  };
  return { line, port: Number(port), stop };
}

it('uploads the log once, and brings the card the EMMs of the plan', async () => {
  const path = scratch();
  writeFileSync(path('plan.yaml'), 'emms: [{ joinGroup: 2D1BD0000077 }]');
  await dird(['emulator', 'new', path('card.json')]);
  const centre = await startCentre('--plan', path('plan.yaml'));
  const call = () => dird(['card', 'call', '--card', `emulator:${path('card.json')}`, '--line', centre.line]);
  expect(await call()).toMatchObject({ code: 0, stderr: expect.stringContaining('The call is done') });
  expect(await call()).toMatchObject({ code: 0, stderr: expect.stringContaining('asks for no call') });
  expect(readFileSync(path('card.json'), 'utf8')).toContain('2D1BD0000077');
  const { code, stdout, stderr } = await centre.stop();
  expect(code).toBe(0);
  expect(stdout.toString()).toEqual(expect.stringMatching(/^Card 0D1BD0000001, .* 300 yen.*\n$/));
  expect(stderr).toContain('Collected 1 purchase, 300 yen');
});

it.for([
  ['fax:1', 2, /not a line/],
  ['tcp:192.0.2.1:23', 2, /not on this machine/],
  ['modem:/dev/x?prefix=0;H', 2, /not a modem setting/],
  ['modem:/no/such/port', 1, /no serial port/],
])('says what is wrong with --line %s', async ([line, code, message]) => {
  const result = await dird(['card', 'call', '--card', 'emulator', '--line', line]);
  expect(result).toMatchObject({ code, stderr: expect.stringMatching(message) });
});

it('calls through a scripted modem on a pseudo-terminal', async (context) => {
  requireSystem(context, ['socat']);
  const path = scratch();
  const centre = await startCentre('--json');
  const commands = [];
  const { child } = start('socat', [`pty,raw,echo=0,link=${path('modem')}`, 'stdio']);
  let call;
  child.stdout.on('data', (chunk) => {
    const typed = chunk.toString('latin1');
    if (call && typed !== '+++') return call.write(chunk);
    commands.push(typed);
    call?.destroy();
    call =
      typed.startsWith('ATD') &&
      connect(centre.port, '127.0.0.1').on('data', (bytes) => child.stdin.write(bytes));
    child.stdin.write(call ? '\r\nCONNECT 2400\r\n' : '\r\nOK\r\n');
    call ||= undefined;
  });
  await until(() => existsSync(path('modem')));
  expect((await dird(['card', 'call', '--card', 'emulator', '--line', `modem:${path('modem')}`])).code).toBe(
    0,
  );
  expect(commands).toEqual(['ATE0Q0V1&D2\r', 'ATDT0000123456\r', '+++', 'ATH0\r']);
  expect(JSON.parse((await centre.stop()).stdout)).toMatchObject({ cardId: '0D1BD0000001', price: 300 });
});
