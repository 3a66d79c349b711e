import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { refuseContainer } from '../../dist/src/cli/commands/descramble/batch/containers.js';
import { chunked, hex, noise } from '../support/bytes.js';
import { scramble } from '../support/clip.js';
import { requireSystem } from '../support/pcscd.js';
import { shellIn } from '../support/shell.js';

const recording = await scramble();
const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const crcOf = (bytes) => gzipSync(bytes).subarray(-8, -4);
const sum = (name, bytes, encoding) => createHash(name).update(bytes).digest(encoding);
const lengthOf = ({ length }) => hex(length.toString(16).padStart(16, '0'));
const judge = (bytes) =>
  refuseContainer(shellIn({ file: bytes }).path('file'), {
    options: { signal: new AbortController().signal },
  });

describe('--in-place on a container', () => {
  it.for([
    ['tar', 'tar', 'tar cf box in.ts'],
    ['tar of 1979', 'tar', 'tar --format=v7 -cf box in.ts'],
    ['zip', 'python3', "python3 -c \"import zipfile; zipfile.ZipFile('box', 'w').write('in.ts')\""],
  ])('refuses a %s, changes nothing, and goes on', async ([, program, command], context) => {
    requireSystem(context, [program]);
    const { sh, digests } = shellIn({ 'in.ts': recording });
    await sh(command);
    const before = digests();
    const { code, stderr } = await sh('dird descramble --in-place box in.ts');
    expect(stderr).toMatch(/"box" is not a stream[^]*1 descrambled/);
    expect(code).toBe(1);
    expect(digests().box).toBe(before.box);
  });

  it.for([
    ['7z', join(hex('37 7A BC AF 27 1C 00 04'), noise('7z', 24), recording)],
    ['RAR', join('Rar!\x1a\x07\x01\x00', noise('rar', 60), recording)],
    ['ISO-9660', join(Buffer.alloc(32_768), '\x01CD001\x01', Buffer.alloc(900_000), recording)],
    ['MP4', join(hex('00 00 00 14'), 'ftypisom', noise('mp4', 16), recording)],
    ['Matroska', join(hex('1A 45 DF A3'), noise('mkv', 40), recording)],
    [
      'pcap',
      join(hex('D4 C3 B2 A1'), ...chunked(recording, [1316]).flatMap((part) => [noise('udp', 58), part])),
    ],
    ['cpio', join(hex('C7 71'), noise('cpio', 30), recording, noise('end', 26), 'TRAILER!!!')],
    ['gzip', gzipSync(recording, { level: 0 })],
    ['script', join('#!/bin/sh\nexit\n', recording)],
    ['zip', join(recording, 'PK\x05\x06', Buffer.alloc(18))],
  ])('knows %s by its signature', async ([format, bytes]) => {
    await expect(judge(bytes)).rejects.toThrow(`is not a stream but a container (${format})`);
  });

  it.for([
    ['a length in front', join('BOX1', lengthOf(recording), recording)],
    ['a length as text', join(`size=${recording.length}\n`, recording)],
    ['a CRC-32 in front', join(hex('01 02'), crcOf(recording), recording)],
    ['a CRC-32 behind', join(recording, Buffer.from(crcOf(recording)).reverse())],
    ['a SHA-256 in front', join('BOX1', sum('sha256', recording), recording)],
    ['an MD5 as text behind', join(recording, `\n${sum('md5', recording, 'hex')}\n`)],
    ['a SHA-1 of the header too', join('BOX1', recording, sum('sha1', join('BOX1', recording)))],
    ['a CRC-32 for each block', join(...chunked(recording, [18_800]).flatMap((part) => [part, crcOf(part)]))],
  ])('knows a wrapper of no known kind by %s', async ([, bytes]) => {
    await expect(judge(bytes)).rejects.toThrow('is not a stream: it wraps one');
  });

  it('takes a recording that starts and ends at any byte, with junk anywhere', async () => {
    const junk = fc
      .tuple(
        fc.nat(),
        fc.oneof(fc.constant(0), fc.nat(300), fc.nat(9000)),
        fc.constantFrom(0, 0xff, undefined),
      )
      .map(([seed, size, fill]) => (fill === undefined ? noise(`${seed}`, size) : Buffer.alloc(size, fill)));
    await fc.assert(
      fc.asyncProperty(
        fc.nat(9000),
        fc.nat(400),
        junk,
        junk,
        junk,
        async (start, cut, head, inside, tail) => {
          const bytes = join(
            head,
            recording.subarray(start, 50_000),
            inside,
            recording.subarray(50_000, 99_000 + cut),
            tail,
          );
          await expect(judge(bytes)).resolves.toBeUndefined();
        },
      ),
      { numRuns: 60 },
    );
  });
});
