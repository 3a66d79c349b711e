/** The commands that only read: on a broadcast that carries a schedule, and on a week of 100 services. */
import {
  closeSync,
  copyFileSync,
  createReadStream,
  mkdirSync,
  openSync,
  statSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { hex, noise } from '../support/bytes.js';
import { DIRD } from '../support/cli.js';
import { CLIP } from '../support/files.js';
import { descriptor, eitSection, extended, packetsFor, sdtSection, short } from '../support/si.js';
import { measure, median } from './measure.js';

const FORMATS = [
  descriptor(0x54, ...hex('30FF 01FF')),
  descriptor(0x50, ...hex('F1 B3 00 6A706E')),
  descriptor(0xc4, ...hex('F2 03 10 0F FF 6F 6A706E')),
  descriptor(0xc7, ...hex('0008 30 05 01136A706E 00 6A706E 00')),
];
const kanji = (seed, count) =>
  noise(seed, 2 * count).map((byte, index) => (index % 2 ? 0x21 + (byte % 94) : 0x30 + (byte % 31)));

/** 32 programmes a day, each with a title, a text and 200 characters of details. The first three services are the stream's own. */
function weekOf(serviceCount) {
  const ids = Array.from({ length: serviceCount }, (_, index) => index + 1);
  const sections = ids.flatMap((id) =>
    Array.from({ length: 56 }, (_, segment) => {
      const times = [0, 1, 2, 3].map((index) => [
        segment * 4 + index,
        Date.UTC(2026, 3, 1, segment * 3, index * 45),
        45,
      ]);
      const text = kanji(`${id} ${segment}`, 200);
      const titles = times.map((time) => [
        ...time,
        short(text.subarray(0, 40), text.subarray(40, 160)),
        ...FORMATS,
      ]);
      const details = times.map((time) => [
        ...time,
        extended(0, 1, [[text.subarray(0, 8), text.subarray(0, 200)]]),
        extended(1, 1, [['', text.subarray(200)]]),
      ]);
      return [titles, details].map((events, index) => {
        const first = (id <= 3 ? 0x50 : 0x60) + 8 * index;
        const options = { number: (segment % 32) * 8, last: segment < 32 ? 248 : 184, lastTable: first + 1 };
        return [0x12, eitSection(first + (segment >> 5), id, events, options)];
      });
    }).flat(),
  );
  return [
    ...ids.map((id) => [
      0x11,
      sdtSection([{ id, name: `Service ${id}` }], { tableId: id <= 3 ? 0x42 : 0x46 }),
    ]),
    ...sections,
  ];
}

/** As on BS, about one packet in 25 is of the schedule. */
async function withSchedule(rig) {
  const sections = weekOf(30);
  const counters = new Map();
  const path = rig.path('scheduled.ts');
  const fd = openSync(path, 'w');
  let next = 0;
  for await (const chunk of createReadStream(await rig.broadcast(1000), { highWaterMark: 188 * 250 })) {
    writeSync(fd, chunk);
    writeSync(
      fd,
      Buffer.concat(
        packetsFor(
          [next++, next++].map((index) => sections[index % sections.length]),
          counters,
        ),
      ),
    );
  }
  closeSync(fd);
  return path;
}

async function timeCommand(rig, args, codes = [0]) {
  const results = [];
  const script = `"$@" > "${rig.path('read.out')}"; case $? in ${codes.join('|')}) ;; *) exit 1 ;; esac`;
  while (results.length < rig.runs)
    results.push(
      await measure(() => rig.start('bash', ['-c', script, 'bash', process.execPath, DIRD, ...args])),
    );
  return [
    median(results.map(({ seconds }) => seconds)),
    Math.max(...results.map(({ memory }) => memory)).toFixed(0),
  ];
}

export async function benchReading(rig) {
  const large = await withSchedule(rig);
  const week = rig.path('week.ts');
  const lines = [];
  writeFileSync(week, Buffer.concat(packetsFor(weekOf(100))));
  for (const [name, input] of [
    ['1 GB', await rig.broadcast(1000)],
    ['1 GB with a schedule', large],
  ]) {
    for (const command of ['inspect', 'guide', 'check']) {
      const [seconds, memory] = await timeCommand(rig, [command, '--json', input], [0, 3]);
      lines.push(
        `${command}, ${name}: ${(statSync(input).size / 1e6 / seconds).toFixed(0)} MB/s in ${memory} MB`,
      );
    }
  }
  mkdirSync(rig.path('small'), { recursive: true });
  for (let index = 0; index < 1000; index++) copyFileSync(CLIP, rig.path(`small/${index}.ts`));
  const [smallSeconds, smallMemory] = await timeCommand(rig, ['check', rig.path('small')]);
  lines.push(`check, 1,000 files of 0.4 MB: ${smallSeconds.toFixed(2)} s in ${smallMemory} MB`);
  for (const flag of ['--json', '--xmltv']) {
    const [seconds, memory] = await timeCommand(rig, ['guide', flag, week]);
    lines.push(`guide ${flag}, a week of 100 services: ${seconds.toFixed(2)} s in ${memory} MB`);
  }
  return lines.join('\n');
}
