import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { inspectionLines } from '../../src/cli/commands/inspect/output.js';
import { Inspector } from '../../src/analysis/inspect/inspector.js';
import { Demux } from '../../src/mpegts/demux.js';
import { decodeDescriptors } from '../../src/tables/descriptor-table.js';
import { parseDescriptors } from '../../src/mpegts/descriptors.js';
import { REGIONS } from '../../src/tables/region.js';
import { crc32 } from '../../src/mpegts/crc32.js';
import { Broadcast, ONE, patSection, pmtSection, scrambledOf, section } from '../support/broadcast.js';
import { chunked, hex, noise, pidOf } from '../support/bytes.js';
import { fixture, sample } from '../support/files.js';
import { descriptor, loop, sdtSection, short, streamOf, timeBytes, tot } from '../support/si.js';
import { all, expectDescriptors, expected } from '../support/tsduck.js';

function inspect(bytes, region) {
  const inspector = new Inspector(region);
  inspector.reader.write(bytes);
  return inspector.end();
}

describe('the captures decode as TSDuck decodes them', () => {
  it('terrestrial-sections.bin', (context) => {
    const xml = expected(context, 'terrestrial-sections.expected.xml');
    const capture = sample(context, 'terrestrial-sections.bin');
    const broadcast = new Broadcast();
    const pmtPids = Object.fromEntries(
      xml.PAT[0].service.map((entry) => [+entry.service_id, +entry.program_map_PID]),
    );
    for (let at = 0; at < capture.length; at += 3 + (capture.readUInt16BE(at + 1) & 0xfff)) {
      const pid = {
        0: 0,
        1: 1,
        2: pmtPids[capture.readUInt16BE(at + 3)],
        0x40: 0x10,
        0x42: 0x11,
        0x4e: 0x12,
      }[capture[at]];
      broadcast.sections(pid, [capture.subarray(at, at + 3 + (capture.readUInt16BE(at + 1) & 0xfff))]);
    }
    const inspection = inspect(scrambledOf(broadcast.packets));
    const { services, networks, descriptors, transportStreamId } = inspection;
    expect(transportStreamId).toEqual(+xml.PAT[0].transport_stream_id);
    expect(services.length).toEqual(xml.PMT.length);
    expectDescriptors(descriptors, xml.CAT[0]);
    const [stream] = xml.NIT[0].transport_stream;
    expectDescriptors(networks[0].descriptors, xml.NIT[0]);
    expectDescriptors(networks[0].transportStreams[0].descriptors, stream);
    const listed = stream.service_list_descriptor[0].service.map((entry) => ({
      serviceId: +entry.service_id,
      serviceType: +entry.service_type,
    }));
    const { ts_name: name, remote_control_key_id: key } = stream.TS_information_descriptor[0];
    expect(networks).toMatchObject([
      {
        name: xml.NIT[0].network_name_descriptor[0].network_name,
        transportStreams: [{ name, remoteControlKey: +key, services: listed }],
      },
    ]);

    for (const pmt of xml.PMT) {
      const service = services.find(({ serviceId }) => serviceId === +pmt.service_id);
      const entry = xml.SDT[0].service.find((candidate) => candidate.service_id === pmt.service_id) ?? {};
      expect(service).toMatchObject({
        name: entry.service_descriptor?.[0].service_name ?? null,
        pmtPid: pmtPids[service.serviceId],
        pcrPid: +(pmt.PCR_PID ?? 0x1fff),
      });
      expectDescriptors(service.descriptors, pmt, entry);
      expect(service.streams).toMatchObject(
        pmt.component.map((c) => ({
          pid: +c.elementary_PID,
          streamType: +c.stream_type,
          componentTag: +c.stream_identifier_descriptor[0].component_tag,
        })),
      );
      pmt.component.forEach((component, index) =>
        expectDescriptors(service.streams[index].descriptors, component),
      );
      const events = xml.EIT.find((eit) => eit.service_id === pmt.service_id)?.event ?? [];
      events.forEach((event, index) => expectDescriptors(service.programmes[index].descriptors, event));
      expect(service.programmes).toMatchObject(
        events.map((event) => ({
          eventId: +event.event_id,
          start: `${event.start_time.replace(' ', 'T')}+09:00`,
          seconds: event.duration.split(':').reduce((total, part) => total * 60 + +part, 0),
          name: event.short_event_descriptor[0].event_name[0],
          text: event.short_event_descriptor[0].text[0],
        })),
      );
    }
    const [item] = xml.EIT[0].event[0].extended_event_descriptor[0].item;
    expect(services[0].programmes[0].details).toEqual([{ heading: item.description[0], text: item.name[0] }]);
    const [first, second] = xml.EIT[0].event[1].extended_event_descriptor.map(
      (piece) => piece.item[0].name[0],
    );
    // The second service has only a pointer to these details.
    // TSDuck reads each piece afresh, and so loses the shift to katakana in the word that they split.
    const text = (first + second).replace('タジタじ', 'タジタジ');
    expect(services[1].programmes[1].details[0]).toEqual({ heading: '番組内容', text });
    expect(inspectionLines(inspection).map((line) => line.trim())).toEqual(
      expect.arrayContaining([
        'Genre: News / General, News / Weather, Sports / Sports news',
        'Video: mpeg2, 1080i, 16:9',
        'Audio: dual mono, jpn + eng, 48 kHz, 日本語 英語',
        'Captions: jpn',
        '0x0100  MPEG-2 video, 1080i',
        '0x0587  captions',
        expect.stringMatching(/^0x0138 {2}superimposed text/),
      ]),
    );
  });

  it('descriptors.m2ts', (context) => {
    const xml = expected(context, 'descriptors.expected.xml');
    const stream = sample(context, 'descriptors.m2ts');
    const cats = [];
    const demux = new Demux({
      wantsSections: (_pid, tableId) => tableId === 1,
      onSection: (_pid, { tableId, body }) => tableId === 1 && cats.push(body),
    });
    for (let at = 0; at < stream.length; at += 188) demux.feed(stream, at);
    // The second CAT has two sections.
    [cats[0], Buffer.concat(cats.slice(1))].forEach((body, index) =>
      expectDescriptors(decodeDescriptors(parseDescriptors(body), REGIONS.japan), xml.CAT[index]),
    );
    const { broadcasters } = inspect(stream);
    expect(broadcasters).toMatchObject(
      xml.BIT.flatMap((bit) =>
        all(bit, 'broadcaster').map((entry) => ({
          originalNetworkId: +bit.original_network_id,
          broadcasterId: +entry.broadcaster_id,
        })),
      ),
    );
  });

  it('bs-scrambled.m2ts', (context) => {
    const text = sample(context, 'bs-scrambled.expected.txt').toString();
    const numbers = (pattern) => [...text.matchAll(pattern)].map((match) => match.slice(1).map(Number));
    const { services, networks, caSystems, pids } = inspect(sample(context, 'bs-scrambled.m2ts'));
    expect(services.map(({ serviceId, pmtPid }) => [serviceId, pmtPid])).toEqual(
      numbers(/Program: +(\d+) \(\w+\) +PID: +(\d+)/g),
    );
    expect(
      services.flatMap(({ streams }) => streams.map(({ streamType, pid }) => [streamType, pid])),
    ).toEqual(numbers(/Elementary stream: type (\w+) .* PID: (\w+)/g));
    expect(networks[0].transportStreams.flatMap((stream) => stream.services.map(Object.values))).toEqual(
      numbers(/Service id: (\w+) \(\d+\), Type: (\w+)/g),
    );
    expect(networks[0].name).toBe('BS Digital');
    expect(caSystems).toEqual([{ caSystemId: 5, ecmPids: [0x121], emmPids: [] }]);
    expect(
      networks[0].transportStreams.map(({ descriptors }) =>
        descriptors.find(({ type }) => type === 'satelliteDelivery'),
      ),
    ).toEqual(
      numbers(
        /Frequency: ([\d.]+) GHz\s+Orbital position: ([\d.]+) degree, east\s+Polarization: .*\((\d)\)\n.*\s+Modulation: .*\((\d+)\)\s+Symbol rate: ([\d.]+) .*\s+Inner FEC: .*\((\d+)\)/g,
      ).map(([gigahertz, degreesEast, polarisation, modulation, rate, innerFec]) => ({
        ...{
          type: 'satelliteDelivery',
          frequencyHz: Math.round(gigahertz * 1e9),
          degreesEast,
          modulation,
          innerFec,
        },
        polarisation: ['horizontal', 'vertical', 'left', 'right'][polarisation],
        symbolsASecond: Math.round(rate * 1e6),
      })),
    );
    expect(pids.reduce((total, { scrambled }) => total + scrambled, 0)).toBe(484);
  });

  it('isdbt-188.m2ts and isdbt-204.m2ts, which hold the same packets', (context) => {
    const [short, long] = [188, 204].map((size) => inspect(sample(context, `isdbt-${size}.m2ts`)));
    expect(long).toEqual({ ...short, packets: 200, packetSize: 204 });
  });
});

describe('inspection', () => {
  it('reads times from 2038 on, a parental rating, a broadcaster, and a warning that came and went', () => {
    const late = hex('73 70 0B 0001 123456 F000 00000000');
    late.writeUInt32BE(crc32(late.subarray(0, -4)), 10);
    const eit = section(
      0x4e,
      1,
      hex('0001 0004 00 4E   0007 FFFF 233000 013000 1006 55 04 4A504E 0F   0008 FFFFFFFFFF FFFFFF 0000'),
    );
    const broadcast = new Broadcast()
      .tables([{ ...ONE, descriptors: [...hex('FC 06 0001 BF 02 34DF')] }])
      .tables([ONE]);
    broadcast
      .sections(0x14, [late])
      .sections(0x12, [eit])
      .sections(0x24, [section(0xc4, 4, hex('F000 01 F006 D8 04 0E4E484B'))]);
    const inspection = inspect(scrambledOf(broadcast.packets));
    expect(inspection).toMatchObject({
      firstTime: '2038-04-24T12:34:56+09:00',
      broadcasters: [{ broadcasterId: 1, name: 'NHK' }],
    });
    expect(inspection.services[0].programmes).toMatchObject([
      { start: '2038-04-22T23:30:00+09:00', seconds: 5400, paid: true },
      { start: null, seconds: null },
    ]);
    expect(inspectionLines(inspection).join('\n')).toMatch(
      /EMERGENCY warning on air for service 1, class 1, areas: 34D.*2038-04-22 23:30 {2}90 min.*from age 18/s,
    );
  });

  it('counts drops, errors and scrambled packets for each PID', () => {
    const { packets } = new Broadcast().media(0x111, 0x901, 0, 20);
    packets[12].scrambled[1] |= 0x80;
    expect(inspect(scrambledOf(packets.toSpliced(8, 1).toSpliced(6, 0, packets[5]))).pids).toEqual([
      { pid: 0x111, packets: 20, drops: 2, transportErrors: 1, scrambled: 20 },
    ]);
  });

  it('counts alike, however the input is cut and whatever is lost, repeated or damaged', () => {
    const { packets } = new Broadcast().onAir([ONE], 0, 1, { packetsAPicture: 20 });
    const faults = fc.array(fc.tuple(fc.nat(packets.length - 1), fc.constantFrom('lose', 'repeat', 'spoil')));
    fc.assert(
      fc.property(faults, fc.integer({ min: 100, max: 9000 }), (list, size) => {
        const kinds = new Map(list);
        const sent = packets.flatMap(({ scrambled }, index) => {
          const spoilt = Buffer.of(0x47, scrambled[1] | 0x80, ...scrambled.subarray(2));
          return (
            { lose: [], repeat: [scrambled, scrambled], spoil: [spoilt] }[kinds.get(index)] ?? [scrambled]
          );
        });
        const counts = new Map();
        for (const packet of sent) {
          const pid = pidOf(packet);
          const entry = counts.get(pid) ?? { pid, packets: 0, drops: 0, transportErrors: 0, scrambled: 0 };
          counts.set(pid, entry);
          entry.packets++;
          entry.scrambled += packet[3] >> 7;
          entry.transportErrors += packet[1] >> 7;
          if (packet[1] >> 7) continue;
          if (entry.last && entry.last !== packet && (packet[3] - entry.last[3] - 1) & 15) entry.drops++;
          Object.defineProperty(entry, 'last', { value: packet, writable: true });
        }
        const inspector = new Inspector();
        for (const chunk of chunked(Buffer.concat(sent), [size])) inspector.reader.write(chunk);
        expect(inspector.end().pids).toEqual([...counts.values()].sort((a, b) => a.pid - b.pid));
      }),
      { numRuns: 50 },
    );
  });

  it('gives the start and the length by the TOT and the PCR', () => {
    const broadcast = new Broadcast().onAir([ONE], 0, 2).sections(0x14, [tot('2026-04-01 21:00:04')]);
    const inspection = inspect(scrambledOf(broadcast.onAir([ONE], 2, 5).packets));
    expect(inspection).toMatchObject({ start: '2026-04-01T21:00:00+09:00', seconds: 9.95 });
    expect(inspectionLines(inspection)).toContain('Length: 0:00:10');
  });

  it('notices damage in a long section that has come whole before', () => {
    const whole = section(0x50, 1, noise(1, 700));
    const spoilt = Buffer.from(whole).fill(0, 300, 302);
    expect(inspect(streamOf([0x12, whole], [0x12, spoilt], [0x12, whole])).badSections).toBe(1);
  });

  it('takes a stuffing table for no damage', () => {
    const stuffing = ['72 F0 03 FFFFFF', '72 70 01 FF'].map(hex);
    expect(inspect(streamOf([0x12, stuffing[0]], [0x12, stuffing[1]])).badSections).toBe(0);
  });
});

describe('recordings that people really have', () => {
  const read = (name, region) => inspect(readFileSync(fixture(`recordings/${name}.m2ts`)), region);

  it.each([
    ['kanji-plane-1', { programmes: [{ eventId: 1, name: '週末天気予報' }] }],
    ['partial-ts', { serviceId: 1024, name: '試験', programmes: [{ name: '深夜映画劇場' }] }],
    [
      'one-seg',
      {
        serviceId: 1416,
        streams: [
          { pid: 0x581, streamType: 0x1b },
          { pid: 0x583, streamType: 0x0f },
        ],
      },
    ],
    ['details-across-sections', { programmes: [{ details: [{ heading: '内容', text: '各地名産紹介' }] }] }],
    [
      'brazilian',
      { name: 'TV Teste', programmes: [{ name: 'Previsão do tempo', start: '2025-11-21T20:00:00-03:00' }] },
    ],
  ])('%s', (name, service) => {
    expect(read(name).services).toMatchObject([service]);
  });

  it('lets the user overrule the region', () => {
    expect(read('brazilian', 'japan').services[0].name).not.toBe('TV Teste');
    expect(read('partial-ts', 'brazil').services[0].name).toBe(';n83');
  });

  it.each([
    [0x0640, 'Band', 'brazil'],
    [0x7fe0, 'Band', 'japan'],
    [0x0640, '\x0eNHK', 'japan'],
  ])('tells the region of network %i by a name such as %j alone', (networkId, name, region) => {
    const sdt = sdtSection([{ id: 1, name: Buffer.from(name) }], { networkId });
    expect(inspect(streamOf([0x11, sdt])).region).toBe(region);
  });

  it('finds a one-seg PMT that comes once, and lists none that a PAT leaves out', () => {
    const pmt = pmtSection({ id: 1416, pids: [0x581] });
    const ids = (...sections) => inspect(streamOf(...sections)).services.map(({ serviceId }) => serviceId);
    expect(ids([0x1fc8, pmt])).toEqual([1416]);
    expect(ids([0x1fc8, pmt], [0, patSection([ONE])], [0x1fc8, pmt])).toEqual([1]);
  });

  it('follows a partial TS through its programmes, its clock and its pauses', () => {
    const sit = (version, title, start, now) => {
      const time = descriptor(0xc3, 0, ...timeBytes(start), 0, 0x30, 0, 0, 0, 0, 0xf9, ...timeBytes(now));
      const body = [
        ...loop(descriptor(0xc2, ...Buffer.from('JPNTB'), 0x7f, 0xe0)),
        4,
        0,
        ...loop([...time, ...short(title)]),
      ];
      return [0x1f, section(0x7f, 0xffff, body, { version })];
    };
    const stream = streamOf(
      sit(0, 'A', '2026-04-01 21:00', '2026-04-01 21:29:50'),
      sit(1, 'A', '2026-04-01 21:00', '2026-04-01 21:29:55'),
      [0x1e, hex('7E 70 01 FF')],
      sit(2, 'B', '2026-04-01 21:30', '2026-04-01 21:30:10'),
    );
    expect(inspect(stream)).toMatchObject({
      ...{
        form: 'partial',
        discontinuities: 1,
        badSections: 0,
        start: '2026-04-01T21:29:50+09:00',
        seconds: 20,
      },
      services: [
        {
          programmes: [
            { name: 'A', seconds: 1800 },
            { name: 'B', start: '2026-04-01T21:30:00+09:00' },
          ],
        },
      ],
    });
  });
});
