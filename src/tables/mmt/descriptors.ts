/** The descriptors of MMT/TLV that are laid out unlike their counterparts in a TS (STD-B60 7.4.3), read to the same values. */
import { LayoutError } from '../../util/cursor.js';
import type { FieldReader } from '../field-reader.js';
import type { CaDescriptor, ScramblingMethod } from '../si/control-descriptors.js';
import type { Component, DataContent } from '../si/programme-descriptors.js';
import { readLocation, scramblerOf } from '../../mmt/messages.js';

/** The packet_id stands as the `pid`. */
export function readAccessControl(fields: FieldReader): CaDescriptor {
  const caSystemId = fields.uint16();
  const location = readLocation(fields);
  if (!location) throw new LayoutError('not in MMTP packets');
  return { caSystemId, pid: location.packetId, privateData: fields.hex() };
}

export function readScrambler(fields: FieldReader): ScramblingMethod {
  return scramblerOf(fields.take(2));
}

/** The stream_content of H.265 in a TS. */
const HEVC = 9;
/** By video_resolution, from 180 to 4320 lines: the high bits of a TS's component_type, interlaced and progressive. */
const COMPONENT_TYPES = [
  null,
  [0xf0, 0xf0],
  [0xd0, 0xd0],
  [0x00, 0xa0],
  [0xc0, 0xc0],
  [0xb0, 0xe0],
  [0x90, 0x90],
  [0x80, 0x80],
];
const FRAME_RATES = [null, 15, 23.976, 24, 25, 29.97, 30, 50, 59.94, 60, 100, 119.88, 120];
const TRANSFERS = [null, 'BT.709', 'xvYCC', 'BT.2020', 'PQ', 'HLG'];

export function readVideoComponent(fields: FieldReader): Component {
  const format = fields.uint8();
  const scan = fields.uint8();
  const componentTag = fields.uint16();
  const transfer = fields.uint8();
  const lines = COMPONENT_TYPES.at(format >> 4)?.[scan >> 7];
  return {
    streamContent: HEVC,
    componentType: lines === undefined ? 0 : lines | (format & 0x0f),
    componentTag,
    language: fields.code(),
    text: fields.text(fields.rest()),
    frameRate: FRAME_RATES.at(scan & 0x1f) ?? null,
    transfer: TRANSFERS.at(transfer >> 4) ?? null,
  };
}

/** The data_component_id of captions, and of data broadcasting, in MMT. */
export const MmtCoding = { captions: 0x0020, multimedia: 0x0021 } as const;

/** Only captions name a component and a language. */
export function readMultimediaService(fields: FieldReader): DataContent {
  const dataComponentId = fields.uint16();
  const [entryComponent, language, text] =
    dataComponentId === MmtCoding.captions ? [fields.uint16(), fields.code(), fields.text()] : [0, '', ''];
  if (dataComponentId === MmtCoding.multimedia) fields.take(1);
  return {
    dataComponentId,
    entryComponent,
    selector: fields.hex(fields.counted()),
    componentRefs: [],
    language,
    text,
  };
}

/** In the TLV-NIT, under the tag that a NIT gives to the TS information descriptor. */
export function readRemoteControlKeys(fields: FieldReader): {
  keys: { remoteControlKey: number; serviceId: number }[];
} {
  return {
    keys: fields.times(fields.uint8(), () => ({
      remoteControlKey: fields.uint8(),
      serviceId: fields.take(4).readUInt16BE(),
    })),
  };
}
