import { TsChar, TsDescriptors, tsTable } from '@chinachu/aribts';
import { decode as decodeEit } from '@chinachu/aribts/lib/table/eit.js';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseSection } from '../../src/mpegts/section.js';
import { KNOWN_TAGS, decodeDescriptors } from '../../src/tables/descriptor-table.js';
import { parseDescriptors } from '../../src/mpegts/descriptors.js';
import { REGIONS } from '../../src/tables/region.js';
import { detailsIn } from '../../src/tables/si/details.js';
import { parseBit, parseEit, parseNit, parseSdt, parseSit } from '../../src/tables/si/sections.js';
import { section } from '../support/broadcast.js';
import { hex } from '../support/bytes.js';
import { descriptor, eitSection, extended, loop, short } from '../support/si.js';

const decode = (bytes, region = 'japan') =>
  decodeDescriptors(parseDescriptors(Buffer.from(bytes)), REGIONS[region]);
const theirText = (bytes) => new TsChar(bytes).decode();

it.each([
  ['48 12 01 06 46466D706567 09 536572766963653031', 'Service01'],
  ['48 10 01 06 46466D706567 07 15 E8A9A6E9A893', '試験'],
])('reads the service name that ffmpeg writes: %s', (bytes, name) => {
  expect(decode(hex(bytes))).toEqual([{ type: 'service', serviceType: 1, provider: 'FFmpeg', name }]);
});

describe('the descriptors that the samples lack agree with aribts', () => {
  const minutes = (bcd) => Number(bcd.toString('hex', 0, 1)) * 60 + Number(bcd.toString('hex', 1));
  it.each([
    [
      '58 0D 4A504E 0F 0130 EE48 020000 0230',
      (d) => ({
        type: 'localTimeOffset',
        offsets: d.local_time_offsets.map((o) => ({
          country: String(o.country_code),
          regionId: o.country_region_id,
          offsetMinutes: -minutes(o.local_time_offset),
          changesAt: '2025-11-21T02:00:00+09:00',
          nextOffsetMinutes: -minutes(o.next_time_offset),
        })),
      }),
    ],
    ['42 03 FFFFFF', (d) => ({ type: 'stuffing', length: d.descriptor_length })],
    [
      '63 08 C0EA60 C01234 C567',
      (d) => ({
        type: 'partialStream',
        peakRate: d.peak_rate,
        minimumSmoothingRate: d.minimum_overall_smoothing_rate,
        maximumSmoothingBuffer: d.maximum_overall_smoothing_buffer,
      }),
    ],
    [
      '4A 08 0001 0002 0003 04 AB',
      (d) => ({
        type: 'linkage',
        transportStreamId: d.transport_stream_id,
        originalNetworkId: d.original_network_id,
        serviceId: d.service_id,
        linkageType: d.linkage_type,
        privateData: 'AB',
      }),
    ],
    [
      '4E 0E 12 6A706E 06 02 3524 02 3E5D 02 3E70',
      (d) => ({
        type: 'extendedEvent',
        number: d.descriptor_number,
        lastNumber: d.last_descriptor_number,
        language: 'jpn',
        items: d.items.map((item) => ({
          heading: theirText(item.item_description_char),
          text: theirText(item.item_char),
        })),
        text: theirText(d.text_char),
      }),
    ],
  ])('%s', (bytes, convert) => {
    expect(decode(hex(bytes))).toEqual(new TsDescriptors(hex(bytes)).decode().map(convert));
  });

  it('and so do the SIT and the schedule', () => {
    const sit = section(0x7f, 0xffff, [
      ...loop([...hex('42 01 FF')]),
      4,
      0,
      ...loop(short([0x35, 0x24]), 0x8000),
      4,
      1,
      ...loop([]),
    ]);
    expect(parseSit(parseSection(sit).body).services.map((s) => [s.serviceId, s.loop.length])).toEqual(
      new tsTable.TsTableSit(sit).decode().services.map((s) => [s.service_id, s.service_loop_length]),
    );
    const eit = eitSection(0x61, 7, [[9, '2026-04-01 21:00', 90, short('A')]], {
      number: 8,
      segmentLast: 9,
      lastTable: 0x62,
    });
    const theirs = decodeEit(eit);
    expect(parseEit(parseSection(eit).body)).toMatchObject({
      ...{ networkId: theirs.original_network_id, transportStreamId: theirs.transport_stream_id },
      ...{ segmentLastSection: theirs.segment_last_section_number, lastTableId: theirs.last_table_id },
      events: [{ eventId: theirs.events[0].event_id, seconds: 5400, start: new Date('2026-04-01T12:00Z') }],
    });
  });
});

describe('a descriptor', () => {
  it('that is unknown or damaged is kept as bytes, and costs nothing around it', () => {
    expect(decode(hex('52 01 10  E0 02 ABCD  C4 02 F203  52 01 11  4D 09 6A70'))).toEqual([
      { type: 'streamIdentifier', componentTag: 0x10 },
      { type: 'unknown', tag: 0xe0, bytes: 'ABCD' },
      { type: 'damaged', tag: 0xc4, bytes: 'F203' },
      { type: 'streamIdentifier', componentTag: 0x11 },
      { type: 'damaged', tag: 0x4d, bytes: '6A70' },
    ]);
  });

  it('gives the ages of Brazil by its own table', () => {
    expect(decode(hex('55 04 425241 24'), 'brazil')[0].ratings[0].minimumAge).toBe(14);
  });

  it.each(KNOWN_TAGS.filter((tag) => tag <= 0xff))(
    'with tag %i gives one value with no control character, for any bytes',
    (tag) => {
      const bytes = fc.array(fc.oneof(fc.nat(255), fc.nat(9), fc.constant(0x1b)), {
        maxLength: 40,
        size: 'max',
      });
      fc.assert(
        fc.property(bytes, fc.constantFrom('japan', 'brazil'), (data, region) => {
          const values = decode(descriptor(tag, ...data), region);
          expect(values).toHaveLength(1);
          JSON.stringify(values, (_key, value) => {
            if (typeof value === 'string' && /[^\P{Cc}\n]/u.test(value))
              throw new Error(`a control in ${value}`);
            if (Number.isNaN(value) || value === undefined) throw new Error('a field has no value');
            return value;
          });
        }),
        { numRuns: 150 },
      );
    },
  );
});

describe('a table', () => {
  it('keeps the events before one that runs past its end', () => {
    const { events } = parseEit(
      hex('0001 0004 00 4E  0007 EE48200000 003000 0000  0008 EE48203000 003000 0009 4D'),
    );
    expect(events.map(({ eventId }) => eventId)).toEqual([7]);
  });

  it('gives a value or nothing, for any bytes', () => {
    fc.assert(
      fc.property(fc.array(fc.oneof(fc.nat(255), fc.nat(3)), { maxLength: 60, size: 'max' }), (bytes) => {
        for (const parse of [parseBit, parseEit, parseNit, parseSdt, parseSit])
          expect(['object', 'undefined']).toContain(typeof parse(Buffer.from(bytes)));
      }),
    );
  });
});

describe('details', () => {
  const details = (...pieces) => detailsIn(parseDescriptors(Buffer.from(pieces.flat())), REGIONS.japan);
  const pieces = [
    extended(0, 2, [[hex('3524'), hex('3E5D3E')]]),
    extended(1, 2, [['', hex('704A')]]),
    extended(
      2,
      2,
      [
        ['', hex('73')],
        ['B', 'b'],
      ],
      'free',
    ),
  ];
  const rest = [
    { heading: 'B', text: 'b' },
    { heading: '', text: 'free' },
  ];

  it('are joined in the middle of a character, in the order of their numbers', () => {
    expect(details(...pieces.toReversed())).toEqual([{ heading: '気', text: '象情報' }, ...rest]);
  });

  it('are not joined across a piece that is missing', () => {
    expect(details(pieces[0], pieces[2])).toEqual([{ heading: '気', text: '象�' }, ...rest]);
  });
});
