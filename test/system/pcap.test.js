/** Wireshark and tcpdump read what `dird remux --pcap` writes, and check its checksums. */
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { RFC_SNDU, compressed, extract, packed, snduOf, udpPacket } from '../remux/ip-streams.js';
import { noise } from '../support/bytes.js';
import { dird } from '../support/cli.js';
import { scratch } from '../support/files.js';
import { clearMmt } from '../support/mmt.js';
import { requireSystem } from '../support/pcscd.js';

const run = (program, args) =>
  execFileSync(program, args, {
    encoding: 'utf8',
    maxBuffer: 1 << 26,
    stdio: ['ignore', 'pipe', 'pipe'],
    env: { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` },
  });

const FIELDS = [
  'ip.checksum.status',
  'udp.checksum.status',
  'icmpv6.checksum.status',
  'frame.time_epoch',
  'ntp.xmt',
];
const BAD = '0';
const GOOD = '1';

function read(pcap) {
  const path = scratch()('out.pcap');
  writeFileSync(path, pcap);
  const checks = ['-o', 'ip.check_checksum:TRUE', '-o', 'udp.check_checksum:TRUE'];
  const table = run('tshark', [
    '-n',
    '-r',
    path,
    ...checks,
    '-T',
    'fields',
    ...FIELDS.flatMap((field) => ['-e', field]),
  ]);
  const rows = table
    .split('\n')
    .slice(0, -1)
    .map((line) => line.split('\t'));
  return { rows, dump: run('tcpdump', ['-n', '-vv', '-r', path]) };
}

it('tshark and tcpdump find every checksum of a broadcast good, and its times right', async (context) => {
  requireSystem(context, ['tshark', 'tcpdump']);
  const file = scratch();
  writeFileSync(file('in.mmts'), clearMmt().subarray(5000));
  await dird(['remux', file('in.mmts'), file('out.pcap'), '--pcap', '--report', file('report.json')]);
  const report = JSON.parse(readFileSync(file('report.json')));
  const { rows, dump } = read(readFileSync(file('out.pcap')));
  expect(report.restored).toBeGreaterThan(500);
  expect(Object.values(report.dropped).filter(Boolean)).toEqual([]);
  expect(rows.map(([, udp]) => udp)).toEqual(Array(report.packets).fill(GOOD));
  expect(dump.match(/udp sum ok/g)).toHaveLength(report.packets);
  const errors = rows
    .filter((row) => row[4])
    .map(([, , , time, sent]) => Math.abs(time * 1000 - Date.parse(sent)));
  expect(errors.length).toBeGreaterThan(3);
  expect(Math.max(...errors)).toBeLessThan(2);
});

it('they find restored IPv4, IPv6 and ULE good, and would see a bad packet', (context) => {
  requireSystem(context, ['tshark', 'tcpdump']);
  const sent = [0, 1, 2, 3, 1471, 1472, 30_000].flatMap((size) =>
    [4, 6].map((version) => udpPacket(version, noise(size, size), { id: size })),
  );
  const fromTlv = extract(
    sent.map((packet, index) => compressed(packet, index % 2, index >> 1, index >> 1 === 3)),
  );
  // The ICMPv6 checksum in the RFC's example does not fit its addresses. Such packets go out as they came.
  const spoilt = udpPacket(4, 'abc').fill(0, 30);
  const fromUle = extract(packed(0x100, [...sent.map(snduOf), RFC_SNDU, snduOf(spoilt)]));
  const { rows, dump } = read(Buffer.concat([fromTlv.pcap, fromUle.pcap.subarray(24)]));
  const good = sent.map((_, index) => [index % 2 ? '' : GOOD, GOOD, '']);
  expect(rows.map((row) => row.slice(0, 3))).toEqual([...good, ...good, ['', '', BAD], [GOOD, BAD, '']]);
  expect(dump.match(/sum ok/g)).toHaveLength(2 * sent.length);
  expect(dump.match(/bad/g)).toHaveLength(2);
});
