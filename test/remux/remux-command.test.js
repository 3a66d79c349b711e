import { once } from 'node:events';
import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { describe, expect, it } from 'vitest';
import { DirdError, remuxFile } from '../../src/index.js';
import { digest, hex, noise } from '../support/bytes.js';
import { atEnd } from '../support/clean-up.js';
import { dird, startDird, until } from '../support/cli.js';
import { CLIP, scratch } from '../support/files.js';
import { clearMmt } from '../support/mmt.js';
import { AUDIO, Station, asset, readTs, remuxed } from './mmt-by-hand.js';

const clear = clearMmt();
const whole = remuxed([clear]).bytes;

function withInput(bytes = clear) {
  const file = scratch();
  writeFileSync(file('in.mmts'), bytes);
  return file;
}

function scrambled() {
  const station = new Station();
  station.table(101, asset('mp4a', AUDIO, []));
  for (let count = 0; count < 1200; count++)
    station.mfu(AUDIO, 0, hex('2000'), { extension: '0000 0005 8001 0001 10' });
  return Buffer.concat(station.packets);
}

describe('dird remux', () => {
  it('tells what it wrote, and can be run again without a backup', async () => {
    const file = withInput();
    const args = ['remux', file('in.mmts'), file('out.ts'), '--report', file('report.json')];
    await dird(args);
    const { code, stdout, stderr } = await dird(args);
    expect(code).toBe(0);
    expect(stdout).toBe('');
    expect(stderr.split('\n')).toEqual([
      'Service 1024 lasts 0:00:05.',
      '  HEVC picture on PID 0x0100: 300 frames.',
      '  AAC sound on PID 0x0110: 236 frames.',
      '',
    ]);
    expect(digest(readFileSync(file('out.ts')))).toBe(digest(whole));
    expect(JSON.parse(readFileSync(file('report.json'), 'utf8'))).toMatchObject({
      scrambled: 0,
      serviceIds: [1024],
    });
    expect(readdirSync(file()).sort()).toEqual(['in.mmts', 'out.ts', 'report.json']);
  });

  it('writes as a live pipe goes, and finishes at Ctrl-C', async () => {
    const { child, result, bytes } = startDird(['remux', '-q', '--service', '1024', '-', '-']);
    child.stdin.write(clear);
    await until(
      () => readTs(bytes().subarray(0, bytes().length - (bytes().length % 188))).audio.length === 236,
    );
    child.kill('SIGINT');
    const ended = await result;
    expect(ended.code).toBe(0);
    expect(ended.stderr).toBe('');
    expect(digest(ended.bytes)).toEqual(digest(whole));
  });

  it('ends at once when its reader goes away', async () => {
    const { child, result } = startDird(['remux', '-', '-']);
    child.stdout.destroy();
    child.stdin.write(clear);
    expect(await result).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^dird: .*closed the (pipe|connection)\.\n$/),
    });
  });

  it('says that the input is scrambled, early and with the cure, and leaves no output', async () => {
    const file = withInput(scrambled());
    const { code, stderr } = await dird(['remux', file('in.mmts'), file('out.ts')]);
    expect(code).toBe(3);
    expect(readdirSync(file())).toEqual(['in.mmts']);
    expect(stderr).toMatch(
      /^dird: warning: The input is scrambled here.*\ndird: The input is scrambled\. .*"dird descramble"/,
    );
  });

  it('keeps the clear part of a recording that is partly scrambled, and says so in Japanese', async () => {
    const env = { LANG: 'ja_JP.UTF-8' };
    const { code, stderr, bytes } = await dird(['remux', '-', '-'], {
      input: Buffer.concat([clear, scrambled()]),
      env,
    });
    expect(code).toBe(3);
    expect(readTs(bytes).video.length).toBe(300);
    expect(stderr).toContain('  HEVC 映像 (PID 0x0100): 300 フレーム\n');
    expect(stderr).toContain('スクランブルされたパケットを 1,200 個除きました。テスト用');
  });

  it('gives the counts on standard output, unless the stream goes there', async () => {
    const file = withInput();
    const { stdout } = await dird(['remux', '--json', file('in.mmts'), file('out.ts')]);
    expect(JSON.parse(stdout).services[0].streams).toMatchObject([{ frames: 300 }, { frames: 236 }]);
    expect(await dird(['remux', '--json', file('in.mmts'), '-'])).toMatchObject({ code: 2, stdout: '' });
  });

  it('writes a pcap', async () => {
    const { code, bytes } = await dird(['remux', '--pcap', '-', '-'], { input: clear });
    expect(code).toBe(0);
    expect(bytes.readUInt16LE(2)).toBe(0xa1b2);
    expect(await dird(['remux', '--pid', '0x100', '-', '-'])).toMatchObject({ code: 2 });
  });
});

describe('remuxFile', () => {
  it.each([
    ['a TS', readFileSync(CLIP), {}, /transport stream already/],
    ['noise', noise(1, 100_000), {}, /not an? .*stream|no .*packet/i],
    ['nothing', Buffer.alloc(0), {}, /empty/],
    ['a service that is not there', clear, { services: [7] }, /no service 7\. Choose from: 1024\./],
    ['TLV without MMT', hex('7FFF0001FF'.repeat(9)), {}, /no MP table/],
  ])('refuses %s, and leaves no output', async (_, bytes, options, message) => {
    const file = withInput(bytes);
    const error = await remuxFile(file('in.mmts'), file('out.ts'), options).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(DirdError);
    expect(error.message).toMatch(message);
    expect(readdirSync(file())).toEqual(['in.mmts']);
  });

  it('starts at any byte, and then loses at most one GOP', async () => {
    const last = readTs(whole).video.at(-1);
    for (const start of [1, 777, 5003, 40_001, 60_002]) {
      const file = withInput(Buffer.concat([noise(start, 300), clear.subarray(start)]));
      await remuxFile(file('in.mmts'), file('out.ts'));
      const { video } = readTs(readFileSync(file('out.ts')));
      expect(video.at(-1)).toMatchObject({ pts: last.pts, data: last.data });
      expect(video.length).toBeGreaterThan(300 * (1 - start / clear.length) - 45);
    }
  });

  it('takes a URL, and keeps what came before a cut', async () => {
    const server = createServer((request, response) => {
      response.writeHead(200, { 'content-length': clear.length });
      if (request.url === '/whole') response.end(clear);
      else response.write(clear.subarray(0, clear.length >> 1), () => response.destroy());
    }).listen(0, '127.0.0.1');
    atEnd(() => server.close());
    await once(server, 'listening');
    const file = scratch();
    const url = `http://127.0.0.1:${server.address().port}`;
    await remuxFile(`${url}/whole`, file('whole.ts'));
    expect(digest(readFileSync(file('whole.ts')))).toBe(digest(whole));
    await expect(remuxFile(`${url}/cut`, file('cut.ts'))).rejects.toThrow(/What came is kept/);
    expect(readTs(readFileSync(file('cut.ts'))).video.length).toBeGreaterThan(100);
  });

  it('leaves no output where a file job is stopped', async () => {
    const file = withInput();
    const job = remuxFile(file('in.mmts'), file('out.ts'), { signal: AbortSignal.abort() });
    await expect(job).rejects.toThrow(/Stopped before the end/);
    expect(existsSync(file('out.ts'))).toBe(false);
  });
});
