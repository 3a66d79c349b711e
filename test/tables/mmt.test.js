import { MMTTLVReader } from 'arib-mmt-tlv-ts';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Inspector } from '../../src/analysis/inspect/inspector.js';
import { StreamAnalyser } from '../../src/analysis/stream-analyser.js';
import { parseSection } from '../../src/mpegts/section.js';
import { KNOWN_TAGS, decodeDescriptors } from '../../src/tables/descriptor-table.js';
import { parseDescriptors } from '../../src/mpegts/descriptors.js';
import { parseMessage, parseMmtDescriptors, parseMpTable, parsePlt } from '../../src/mmt/messages.js';
import { parseMhBit, parseMhEit, parseMhSdt, parseTlvNit } from '../../src/tables/mmt/sections.js';
import { ServiceInformation } from '../../src/tables/si/service-information.js';
import { REGIONS } from '../../src/tables/region.js';
import { hex } from '../support/bytes.js';
import {
  AUDIO,
  Air,
  CAPTIONS,
  VIDEO,
  asset,
  eit,
  event,
  extendedEvent,
  m2,
  mpt,
  pa,
  plt,
  sdt,
  section,
  shortEvent,
  sized,
  tot,
  utf8,
} from './mmt-bytes.js';

const decode = (text) => decodeDescriptors(parseMmtDescriptors(hex(text)), REGIONS.japan);

function read(...messages) {
  const air = new Air().ntp(0).ntp(0);
  for (const message of messages) air.message('0000', message);
  const news = [];
  const analyser = new StreamAnalyser(new ServiceInformation(), {
    onPackages: (_packetId, isChange) => news.push(isChange ? 'changed' : 'new'),
  });
  analyser.reader.write(air.bytes);
  analyser.reader.end();
  const { demux, badSections } = analyser.mmt;
  return { tables: demux.tables, badSections, now: analyser.information.now, news };
}

describe('a descriptor of MMT-SI', () => {
  it.each([
    ['8004 06 0005 00 0901 AB', '09 05 0005 E901 AB'],
    ['8007 06 0065 BF 02 34DF', 'FC 06 0065 BF 02 34DF'],
    ['800C 05 11 0065 0007', 'D6 05 11 0065 0007'],
    ['800D 03 0065 01', '41 03 0065 01'],
    ['8011 02 0030', '52 01 30'],
    ['8012 02 30FF', '54 02 30FF'],
    ['8013 04 4A504E 0C', '55 04 4A504E 0C'],
    ['8014 0E F3 02 0010 11 FF EF 6A706E 656E67 41', 'C4 0E F3 02 10 11 FF EF 6A706E 656E67 0E41'],
    ['8016 09 0102 03 EEE9 00500C 53', 'D5 0A 0102 03 EEE9 00500C 0E53'],
    ['8017 06 01 EED3 8B 01 05', 'D7 06 01 EED3 8B 01 05'],
    ['8018 03 E38182', 'D8 01 A2'],
    ['8019 09 01 03 E38182 03 E38184', '48 05 01 01 A2 01 A4'],
    ['8020 03 0020 AB', 'FD 03 0020 AB'],
    ['8023 0D 4A504E 02 0100 EED3020000 0000', '58 0D 4A504E 02 0100 EED3020000 0000'],
    ['8024 09 11 01 12 0000 0010 40 00', 'D9 07 11 01 12 00 10 40 00'],
    ['8025 0A 01 FE05 F001 0002 07 00 01', 'CF 07 01 FE05 F001 0002'],
    ['8038 0C B0 40 09 0010 E0 FF 20 0030 00 FF', 'C1 08 B0 40 05 10 E0 20 30 00'],
    ['8039 02 DF EF', 'DE 01 CF'],
    ['8041 0D 0005 12 0000 0010 01 AB 03 E38182', 'CB 09 0005 12 00 10 01 AB 01 A2'],
    ['8042 06 0005 01 02 0065', 'CC 06 0005 01 02 0065'],
    ['F000 0007 B110 000B 0065 03', '4A 07 B110 000B 0065 03'],
    ['F001 000C 6A706E 03 E38182 0003 E38184', '4D 07 6A706E 01 A2 01 A4'],
    ['F002 0011 01 6A706E 0009 03 E38182 0003 E38184 0000', '4E 0A 01 6A706E 04 01 A2 01 A4 00'],
  ])('%s has the value of its counterpart in a TS', (mmt, ts) => {
    const expected = decodeDescriptors(parseDescriptors(hex(ts)), REGIONS.japan);
    expect(expected.map(({ tag }) => tag)).toEqual([undefined]);
    expect(decode(mmt)).toEqual(expected);
  });

  it.each([
    ['63 E8 0000 5F', 0x93, 59.94, 'HLG'],
    ['73 EB 0000 4F', 0x83, 119.88, 'PQ'],
    ['53 65 0000 1F', 0xb3, 29.97, 'BT.709'],
    ['53 E8 0000 3F', 0xe3, 59.94, 'BT.2020'],
    ['03 E0 0000 0F', 0, null, null],
  ])('gives the picture %s the component type of a TS', (fields, componentType, frameRate, transfer) => {
    expect(decode(`8010 08 ${fields} 6A706E`)).toMatchObject([
      { streamContent: 9, componentType, frameRate, transfer },
    ]);
  });

  it('has a length of 8, 16 or 32 bits, by its tag', () => {
    const loop = '0001 01 AA  0002 0001 BB  4000 0001 CC  7000 00000001 DD  8FFF 01 EE  F0FF 0001 FF';
    expect(decode(loop).map(({ bytes }) => bytes)).toEqual(['AA', 'BB', 'CC', 'DD', 'EE', 'FF']);
  });

  it('gives one value with no control character, for any bytes', () =>
    fc.assert(
      fc.property(
        fc.constantFrom(...KNOWN_TAGS.filter((tag) => tag > 0xff).map((tag) => ({ tag })), {
          tag: 0xcd,
          isTlv: true,
        }),
        fc.array(fc.oneof(fc.nat(255), fc.nat(3), fc.constant(0x1b)), { maxLength: 40, size: 'max' }),
        (head, data) => {
          const values = decodeDescriptors([{ ...head, data: Buffer.from(data) }], REGIONS.japan);
          expect(values).toHaveLength(1);
          JSON.stringify(values, (_key, value) => {
            if (/[^\P{Cc}\n]/u.test(value) || Number.isNaN(value) || value === undefined)
              throw new Error(String(value));
            return value;
          });
        },
      ),
      { numRuns: 2000 },
    ));
});

describe('the tables of MMT', () => {
  it('tell the time, unless the MH-TOT is damaged', () => {
    const message = hex(tot('210005'));
    expect(parseMessage(message)).toEqual({
      type: 'time',
      time: new Date('2026-04-01T12:00:05Z'),
      descriptors: [],
    });
    message[12] ^= 1;
    expect(read(message.toString('hex'))).toMatchObject({ badSections: 1, now: undefined });
  });

  it('are found in a PA message with a list of them, or with padding behind them', () => {
    const table = '80 00 0008 01 02 0065 00 FF01 00';
    for (const content of [`01 80 00 0008 ${table}`, `00 ${table} FFFF`])
      expect(parseMessage(hex(`0000 00 ${sized(4, content)}`)).tables.map(parsePlt)).toEqual([
        [{ serviceId: 101, location: { packetId: 0xff01 } }],
      ]);
  });

  it('keep the type of an asset printable', () => {
    expect(read(mpt('0065', [asset('\x1b[2J', 'F100', '')])).tables.packages[0].assets[0].assetType).toBe(
      '?[2J',
    );
  });

  it('lose a service when it leaves the PLT, and have it again when it returns', () => {
    const [one, two] = ['0065', '0066'].map((id) => mpt(id, [asset('hev1', 'F100', '')]));
    const both = plt(['0065', 'FF01'], ['0066', 'FF02']);
    const before = [two, both, one, plt(['0065', 'FF01'])];
    expect(read(...before).tables.packages.map(({ serviceId }) => serviceId)).toEqual([101]);
    const after = read(...before, both, two);
    expect(after.tables.packages.map(({ serviceId }) => serviceId)).toEqual([101, 102]);
    expect(after.news).toEqual([...read(...before).news, 'changed', 'new']);
  });

  it('count new timestamps as no change, and anything else as one', () => {
    const table = (version, descriptors) =>
      mpt(
        '0065',
        [
          asset(
            'hev1',
            'F100',
            `0001 0C 0000000${version} ${'00'.repeat(8)} 8026 01 0${version} ${descriptors}`,
          ),
        ],
        { version },
      );
    expect(read(table(1, VIDEO), table(2, VIDEO)).news).toEqual(['new']);
    expect(read(table(1, VIDEO), table(1, VIDEO.replace('63', '53'))).news).toEqual(['new', 'changed']);
  });

  it('are parsed from any bytes without throwing', () =>
    fc.assert(
      fc.property(
        fc.constantFrom('8B', '8C', '94', '9D', '9F', '40', '80', '20'),
        fc.array(fc.oneof(fc.nat(255), fc.nat(4), fc.constantFrom(0x80, 0xf0)), {
          maxLength: 80,
          size: 'max',
        }),
        (tableId, data) => {
          const body = Buffer.from(data).toString('hex');
          const table = `${tableId} 00 ${sized(2, body)}`;
          const inspector = new Inspector();
          const air = new Air().tlv('FE', section(tableId, '000B C1 00 00', body));
          for (const message of [
            m2(tableId, '0065 C1 00 00', body),
            pa(table),
            `8002 00 ${sized(2, `A1 ${body}`)}`,
            tot('210000', body),
          ])
            air.message('8000', message);
          inspector.reader.write(air.bytes);
          expect(inspector.end().packets).toBe(5);
          for (const parse of [parseMhSdt, parseMhEit, parseMhBit, parseTlvNit]) parse(hex(body));
          for (const parse of [parsePlt, parseMpTable]) parse(hex(table));
        },
      ),
    ));
});

it('agrees with arib-mmt-tlv-ts on tables and descriptors', () => {
  const descriptors = [
    shortEvent('映画🈑', 'あらすじ'.repeat(30)),
    extendedEvent('00', '出演', utf8('名'.repeat(100))),
    VIDEO,
    AUDIO,
    CAPTIONS,
    '8012 02 60FF',
    '8013 04 4A504E 0C',
    '8016 09 0102 03 EEE9 00500C 53',
    '800C 05 11 0065 0007',
    '8038 02 A0 40',
    '8039 02 DF EF',
    '8041 0D 0005 12 0000 0010 01 AB 03 E38182',
  ];
  const messages = {
    '0000': plt(['0065', 'FF01']),
    FF01: mpt('0065', [asset('hev1', 'F100', '8011 02 0100')]),
    8000: eit('8B', '00 01', event(7, '210000', '013000', descriptors.join(' '))),
    8004: sdt('9F', '0065', '４Ｋ'),
    8002: m2('9D', '000B C1 00 00', `F000 05 ${sized(2, `8018 03 ${utf8('局')}`, 0xf000)}`),
  };
  const nit = section(
    '40',
    '000B C1 00 00',
    `${sized(2, `40 03 ${utf8('高')} CD 06 01 01 0065 FFFF`, 0xf000)} F000`,
  );
  const air = new Air().tlv('FE', nit);
  for (const packetId of ['0000', 'FF01', '8000', '8004', '8002']) air.message(packetId, messages[packetId]);
  const outside = new MMTTLVReader();
  const theirs = {};
  for (const type of ['plt', 'mpt', 'eit', 'sdt', 'bit', 'nit'])
    outside.addEventListener(type, ({ table }) => (theirs[type] = table));
  outside.push(air.ntp(0).bytes);

  const text = (bytes) => Buffer.from(bytes).toString();
  const bodyOf = (packetId) => parseMessage(hex(messages[packetId])).section.body;
  const values = (list) => decodeDescriptors(list, REGIONS.japan);
  const { tables } = read(messages['0000'], messages.FF01);
  expect([...tables.listed.values()]).toEqual(
    theirs.plt.packages.map(({ locationInfo }) => locationInfo.packetId),
  );
  expect(values(tables.packages[0].assets[0].descriptors)[0].componentTag).toBe(
    theirs.mpt.assets[0].assetDescriptors[0].componentTag,
  );
  const [service] = theirs.sdt.services[0].descriptors;
  expect(values(parseMhSdt(bodyOf(8004))[0].descriptors)).toMatchObject([
    { name: text(service.serviceName), provider: text(service.serviceProviderName) },
  ]);
  expect(parseMhBit(bodyOf(8002)).broadcasters[0].broadcasterId).toBe(
    theirs.bit.broadcasters[0].broadcasterId,
  );
  const [key] = theirs.nit.networkDescriptors[1].keys;
  expect(values(parseTlvNit(parseSection(hex(nit)).body).descriptors)).toMatchObject([
    { name: text(theirs.nit.networkDescriptors[0].name) },
    { keys: [{ remoteControlKey: key.remoteControlKeyId, serviceId: key.serviceId }] },
  ]);

  const ours = parseMhEit(bodyOf(8000));
  expect(ours).toMatchObject({
    transportStreamId: theirs.eit.tlvStreamId,
    networkId: theirs.eit.originalNetworkId,
    events: [{ eventId: theirs.eit.events[0].eventId }],
  });
  const [short, extended, video, audio, captions, content, rating, series, group, copy, usage, contract] =
    theirs.eit.events[0].descriptors;
  const same = (object, ...keys) => Object.fromEntries(keys.map((name) => [name, object[name]]));
  expect(values(parseMmtDescriptors(ours.events[0].loop))).toMatchObject([
    { name: text(short.eventName), text: text(short.text) },
    { items: [{ heading: text(extended.items[0].itemDescription), text: text(extended.items[0].item) }] },
    same(video, 'componentTag'),
    same(audio, 'streamContent', 'componentType', 'componentTag', 'streamType', 'samplingRate'),
    { entryComponent: captions.subtitleServiceInfo.componentTag },
    { genres: [{ lv1: content.items[0].contentNibbleLevel1, lv2: content.items[0].contentNibbleLevel2 }] },
    { ratings: [same(rating.ratings[0], 'rating')] },
    { seriesId: series.seriesId, episode: series.episodeNumber, lastEpisode: series.lastEpisodeNumber },
    same(group, 'groupType', 'events'),
    { recordingControl: copy.digitalRecordingControlData, maximumBitrate: copy.maximumBitRate },
    same(
      usage,
      'copyRestrictionMode',
      'imageConstraintToken',
      'retentionMode',
      'retentionState',
      'encryptionMode',
    ),
    { caUnitId: contract.caUnitId, componentTags: contract.components, feeName: text(contract.feeName) },
  ]);
});
