/** MMT/TLV laid out by hand, in hex, from the syntax tables of MIC notice 233 and STD-B60. None of it is the head-end's. */
import { crc32 } from '../../src/mpegts/crc32.js';
import { hex, spaced } from '../support/bytes.js';

export const number = (value, size) => value.toString(16).padStart(2 * size, '0');
/** Behind its length of `size` bytes, whose high bits are `flags`. */
export const sized = (size, text, flags = 0) => `${number(flags + hex(text).length, size)} ${text}`;
export const utf8 = (text) => spaced(Buffer.from(text));
const JPN = '6A706E';

const sealed = (text) => `${text} ${number(crc32(hex(text)) >>> 0, 4)}`;
const withLength = (flags, text) => `${number(flags + hex(text).length + 4, 2)} ${text}`;
/** `head` is table_id_extension, the version's byte, and the two section numbers. */
export const section = (tableId, head, body) => sealed(`${tableId} ${withLength(0xf000, `${head} ${body}`)}`);
export const m2 = (...parts) => `8000 00 ${sized(2, section(...parts))}`;
export const pa = (table) => `0000 00 ${sized(4, `00 ${table}`)}`;
/** 0xEECB is 2026-04-01. */
export const tot = (clock, descriptors = '') =>
  `8002 00 ${sized(2, sealed(`A1 ${withLength(0x7000, `EECB ${clock} ${sized(2, descriptors, 0xf000)}`)}`))}`;

export const shortEvent = (name, text = '') =>
  `F001 ${sized(2, `${JPN} ${sized(1, utf8(name))} ${sized(2, utf8(text))}`)}`;
/** The item's text is hex, so that it can end inside a character. */
export const extendedEvent = (numbers, heading, text) =>
  `F002 ${sized(2, `${numbers} ${JPN} ${sized(2, `${sized(1, utf8(heading))} ${sized(2, text)}`)} 0000`)}`;
/** 2160p, 16:9, 59.94 Hz, HLG */
export const VIDEO = `8010 08 63 E8 0000 5F ${JPN}`;
/** 22.2 at 48 kHz, the main sound */
export const AUDIO = `8014 0D F3 11 0010 11 FF 5F ${JPN} ${utf8('主')}`;
export const CAPTIONS = `803F 09 0020 0030 ${JPN} 00 00`;

export const event = (id, clock, length, descriptors) =>
  `${number(id, 2)} EECB ${clock} ${length} ${sized(2, descriptors)}`;
/** Of service 101 in TLV stream 0xB110 of network 11. `numbers` are the section's and the last one's. */
export const eit = (tableId, numbers, events, lastTableId = tableId) =>
  m2(tableId, `0065 C1 ${numbers}`, `B110 000B ${numbers.slice(-2)} ${lastTableId} ${events}`);
export const sdt = (tableId, serviceId, name, flags = 'E3') =>
  m2(
    tableId,
    'B110 C1 00 00',
    `000B FF ${serviceId} ${flags} ${sized(2, `8019 ${sized(1, `01 ${sized(1, utf8('局'))} ${sized(1, utf8(name))}`)}`)}`,
  );

export const asset = (type, packetId, descriptors) =>
  `00 00000000 02 0000 ${utf8(type)} FE 01 00 ${packetId} ${sized(2, descriptors)}`;
export const mpt = (serviceId, assets, { descriptors = '', version = 0 } = {}) =>
  pa(
    `20 ${number(version, 1)} ${sized(2, `FC 02 ${serviceId} ${sized(2, descriptors)} ${number(assets.length, 1)} ${assets.join(' ')}`)}`,
  );
/** Each entry is a service and the packet_id of its MP table. */
export const plt = (...entries) =>
  pa(
    `80 00 ${sized(2, `${number(entries.length, 1)} ${entries.map(([serviceId, packetId]) => `02 ${serviceId} 00 ${packetId}`).join(' ')} 00`)}`,
  );

const V6 = `${'20'.repeat(16)} ${'FF'.repeat(16)}`;

/** Numbers the packets of each packet_id. */
export class Air {
  packets = [];
  sequences = new Map();

  get bytes() {
    return Buffer.concat(this.packets);
  }

  tlv(type, content) {
    this.packets.push(hex(`7F ${type} ${sized(2, content)}`));
    return this;
  }

  mmtp(type, packetId, payload, extension = '') {
    const sequence = this.sequences.get(packetId) ?? 0;
    this.sequences.set(packetId, (sequence + 1) >>> 0);
    const head = `${extension ? '06' : '04'} ${type} ${packetId} 00000000 ${number(sequence, 4)}`;
    return this.tlv('03', `0010 60 60000000 11 40 ${V6} C000 C000 ${head} ${extension} ${payload}`);
  }

  /** A long message goes in fragments, whose counters read 0 as they do on air. */
  message(packetId, message) {
    const pieces = spaced(hex(message)).match(/.{1,900}/g);
    pieces.forEach((piece, index) => {
      const flags = pieces.length === 1 ? '3C' : index === 0 ? '7C' : index < pieces.length - 1 ? 'BC' : 'FC';
      this.mmtp('C2', packetId, `${flags} 00 ${piece}`);
    });
    return this;
  }

  /** One whole timed MFU, or with `flags` 29 several. */
  media(packetId, { flags = '28', units = `${'00'.repeat(14)} AABBCC`, isScrambled = false } = {}) {
    return this.mmtp(
      'C0',
      packetId,
      sized(2, `${flags} 00 00000001 ${units}`),
      isScrambled ? '0000 0005 8001 0001 F0' : '',
    );
  }

  /** `seconds` count from 2026-04-01 20:59:50 in Japan. */
  ntp(seconds) {
    const time = `${number(3_984_033_590 + Math.floor(seconds), 4)} ${number(Math.floor((seconds % 1) * 2 ** 32), 4)}`;
    return this.tlv('02', `60000000 0038 11 40 ${V6} 007B 007B 0038 0000 25 ${'00'.repeat(39)} ${time}`);
  }
}
