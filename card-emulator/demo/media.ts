/** The demo's pictures and sound, a frame at a time. */
import { readFileSync } from 'node:fs';
import { packageFile } from '../../src/io/package-files.js';

const SEQUENCE_START = Buffer.of(0, 0, 1, 0xb3);
const PICTURE_START = Buffer.of(0, 0, 1, 0x00);
const ADTS_HEADER_SIZE = 7;
/** A program_config_element: LC, 48 kHz, and two single channel elements in front, with tags 0 and 1. */
const DUAL_MONO_CONFIG = Buffer.of(0xa0, 0x99, 0, 0, 0, 0x02, 0);
const END_ELEMENT = '111';

const read = (name: string): Buffer => readFileSync(packageFile(`#demo/${name}`));

/** Each picture of an MPEG-2 clip, with the headers that lead it. */
export function picturesOf(clip: string): Buffer[] {
  const bytes = read(`${clip}.m2v`);
  const starts = [0];
  let last = bytes.indexOf(PICTURE_START);
  for (let next; (next = bytes.indexOf(PICTURE_START, last + 1)) >= 0; last = next) {
    const sequence = bytes.subarray(last, next).indexOf(SEQUENCE_START);
    starts.push(sequence < 0 ? next : last + sequence);
  }
  return starts.map((start, index) => bytes.subarray(start, starts.at(index + 1)));
}

function adtsFramesOf(pitch: number): Buffer[] {
  const bytes: Buffer = read(`${pitch}.aac`);
  const frames: Buffer[] = [];
  for (let at = 0; at < bytes.length;)
    frames.push(bytes.subarray(at, (at += (bytes.readUIntBE(at + 3, 3) >> 5) & 0x1fff)));
  return frames;
}

/** The bits of a mono frame's one element, with another element_instance_tag. */
function singleChannelElement(frame: Buffer, tag: number): string {
  const bits = Array.from(frame.subarray(ADTS_HEADER_SIZE), (byte) => byte.toString(2).padStart(8, '0')).join(
    '',
  );
  return tag.toString(2).padStart(7, '0') + bits.slice(7, bits.lastIndexOf(END_ELEMENT));
}

/** Joins two mono frames under channel_configuration 0 (ISO/IEC 13818-7 8.5), which ffmpeg cannot encode. */
function dualMonoFrame(main: Buffer, sub: Buffer): Buffer {
  const bits = singleChannelElement(main, 0) + singleChannelElement(sub, 1) + END_ELEMENT;
  const elements = (bits.match(/.{1,8}/g) ?? []).map((byte) => parseInt(byte.padEnd(8, '0'), 2));
  const frame = Buffer.concat([main.subarray(0, ADTS_HEADER_SIZE), DUAL_MONO_CONFIG, Buffer.from(elements)]);
  frame.writeUIntBE((frame.length << 5) | 0x1f, 3, 3);
  return frame;
}

/** The ADTS frames of a tone, in stereo, or of two tones, in dual mono. */
export function soundOf(pitches: number[]): Buffer[] {
  const main = adtsFramesOf(pitches[0]);
  const sub = pitches.slice(1).flatMap(adtsFramesOf);
  return sub.length === 0 ? main : main.map((frame, index) => dualMonoFrame(frame, sub[index]));
}
