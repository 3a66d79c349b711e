import { expect, it } from 'vitest';
import { Guide } from '../../src/viewer/epg/guide.js';
import { Air, asset, mpt, plt } from '../tables/mmt-bytes.js';

it('takes up the rating of an MP table that returns unchanged to its packet_id', () => {
  const assets = [asset('hev1', 'F100', '')];
  const rated = mpt('0065', assets, { descriptors: '8013 04 4A504E 0F' });
  const guide = new Guide({ onEmmMessage() {}, onKeyChange() {} });
  const air = new Air();
  const ageAfter = (packetId, table) => {
    for (let turn = 0; turn < 8; turn++)
      air.message('0000', plt(['0065', packetId])).message(packetId, table);
    guide.reader.push(Buffer.concat(air.packets.splice(0)), 'pause');
    return guide.minimumAge(101, undefined);
  };
  expect(ageAfter('FF01', rated)).toBe(18);
  expect(ageAfter('FF02', mpt('0065', assets))).toBeNull();
  expect(ageAfter('FF01', rated)).toBe(18);
});
