import { describe, expect, it } from 'vitest';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { once } from 'node:events';
import { atEnd } from '../support/clean-up.js';
import { DIRD, DIRD_B25, start, until } from '../support/cli.js';
import { scramble } from '../support/clip.js';
import { requireSystem } from '../support/pcscd.js';
import { shellIn } from '../support/shell.js';

const recording = await scramble();

/** A recording of which half comes at once, and the rest at `finish`. Its output is a .part file meanwhile. */
async function slowRecording() {
  let finish;
  const server = createServer((_, response) => {
    response.writeHead(200, { 'Content-Length': recording.length }).write(recording.subarray(0, 188_000));
    finish = () => response.end(recording.subarray(188_000));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  atEnd(() => server.close().closeAllConnections());
  const folder = shellIn({});
  return {
    ...folder,
    url: `http://127.0.0.1:${server.address().port}/`,
    options: { cwd: folder.path(), env: { DIRD_CARD: 'emulator', _: '' } },
    hasBegun: () => until(() => folder.names().some((name) => name.endsWith('.part'))),
    finish: () => finish(),
  };
}

describe.skipIf(process.platform === 'win32')('SIGHUP', () => {
  it.for([
    ['dird descramble', [DIRD, 'descramble']],
    ['dird-b25', [DIRD_B25]],
  ])('ends %s as SIGTERM does', async ([, command]) => {
    const endedBy = async (signal) => {
      const { url, options, hasBegun, names } = await slowRecording();
      const { child, result } = start(process.execPath, [...command, url, 'out.ts'], options);
      await hasBegun();
      child.kill(signal);
      const ending = await result;
      return { code: ending.code, signal: ending.signal, names: names() };
    };
    const ending = await endedBy('SIGHUP');
    expect(ending).toEqual(await endedBy('SIGTERM'));
    expect(ending.names.join()).not.toContain('.part');
  });

  it.for([
    ['named by the shell', 'exec env _=/usr/bin/nohup "$@"'],
    ['as it leaves standard input', 'exec "$@" 0>/dev/null'],
  ])('is ignored under nohup, %s', async ([, line]) => {
    const { url, options, hasBegun, finish, read } = await slowRecording();
    const command = ['nohup', process.execPath, DIRD, 'descramble', url, 'out.ts'];
    const { child, result } = start('sh', ['-c', line, 'sh', ...command], options);
    await hasBegun();
    child.kill('SIGHUP');
    finish();
    expect((await result).code).toBe(0);
    expect(read('out.ts').length).toBe(recording.length);
  });

  it('from a terminal that has gone ends in an exit code, and not in a crash', async (context) => {
    requireSystem(context, ['python3']);
    const { url, options, hasBegun, names, path } = await slowRecording();
    const script = [
      'import os, pty, sys',
      'pid, terminal = pty.fork()',
      'if pid == 0: os.execv(sys.argv[1], sys.argv[1:])',
      'sys.stdin.read()',
      'os.close(terminal)',
      'print(os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))',
    ];
    writeFileSync(path('terminal.py'), script.join('\n'));
    const { child, result } = start(
      'python3',
      ['terminal.py', process.execPath, DIRD, 'descramble', url, 'out.ts'],
      options,
    );
    await hasBegun();
    child.stdin.end();
    expect((await result).stdout).toBe('1\n');
    expect(names().join()).not.toContain('.part');
  });
});
