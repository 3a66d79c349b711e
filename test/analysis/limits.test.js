import { writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { parseSection } from '../../src/mpegts/section.js';
import { ServiceInformation } from '../../src/tables/si/service-information.js';
import { DIRD, run } from '../support/cli.js';
import { scratch } from '../support/files.js';
import { descriptor, eitSection, packetsFor, short } from '../support/si.js';

const START = Date.UTC(2026, 3, 1);
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const minute = (id, ...descriptors) => [id, START + id * 60_000, 1, ...descriptors];

/** As many programmes as fit a section, each new, and 9,831 to a service. */
const crowded = (index) =>
  eitSection(
    0x50,
    100 + Math.floor(index / 29),
    times(339, (at) => minute((index % 29) * 339 + at)),
    {
      number: index % 29,
      last: 255,
    },
  );

function informed(sections, information = new ServiceInformation()) {
  for (const bytes of sections) information.accept(0x12, parseSection(bytes));
  return information;
}

describe('tables without end', () => {
  it('make guide stop at its limit, within 400 MB, and print what it has', async () => {
    const file = scratch();
    writeFileSync(file('in.ts'), Buffer.concat(packetsFor(times(1700, (index) => [0x12, crowded(index)]))));
    writeFileSync(
      file('peak.cjs'),
      "process.on('exit', () => console.error(process.resourceUsage().maxRSS));",
    );
    const { code, stdout, stderr } = await run(process.execPath, [
      '-r',
      file('peak.cjs'),
      DIRD,
      'guide',
      file('in.ts'),
    ]);
    expect(stderr).toContain('more than a guide can hold, which is 200 MB');
    expect(code).toBe(1);
    expect(stdout.split('\n').length).toBeGreaterThan(300_000);
    expect(Number(/\d+(?=\n$)/.exec(stderr))).toBeLessThan(400_000);
  });

  it('in one stream cost the heaviest services, and spare a sound one', () => {
    const information = informed([eitSection(0x4e, 1, [minute(7, short('News'))]), ...times(400, crowded)]);
    expect(information.hasForgotten).toBe(true);
    expect(information.event(1, 7)?.slot).toBe('present');
    expect(information.services.flatMap(({ events }) => events.all).length).toBeLessThan(100_000);
  });

  it('in one stream cost past programmes before any service', () => {
    const information = informed([eitSection(0x4e, 1, [minute(7), minute(60_000)])]);
    information.feedTime({ time: new Date(START + 30 * 86_400_000), descriptors: [] });
    informed(times(290, crowded), information);
    expect(information.eventsOf(1).map(({ eventId }) => eventId)).toEqual([60_000]);
    expect(information.services).toHaveLength(11);
  });

  it('are not what a table is that changes for ever', () => {
    const version = (index) => eitSection(0x50, 1, times(339, minute), { version: index % 32 });
    expect(informed(times(400, version)).hasForgotten).toBe(false);
  });

  it('give a programme eight parts, and 64 descriptors of a kind', () => {
    const part = (number) =>
      eitSection(0x58, 1, [minute(1, descriptor(0x54, number, 0))], { number, last: 255 });
    const kept = informed(times(20, part)).event(1, 1).descriptors;
    expect(kept.map(({ data }) => data[0])).toEqual([12, 13, 14, 15, 16, 17, 18, 19]);
    const many = eitSection(0x50, 1, [minute(1, ...times(999, () => descriptor(0x50)), short('News'))]);
    expect(informed([many]).event(1, 1).descriptors).toHaveLength(65);
  });
});
