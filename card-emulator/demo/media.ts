/** The demo's video and audio, a frame at a time. */
import { readFileSync } from 'node:fs';
import { STEREO_48K } from '../../src/codecs/aac.js';
import { adtsFrameSize, buildAdtsFrame, parseAdtsFrame } from '../../src/codecs/adts.js';
import { splitMpeg2Pictures } from '../../src/codecs/start-codes.js';
import { packageFile } from '../../src/io/package-files.js';

/** A program_config_element: LC, 48 kHz, and two single channel elements in front, with tags 0 and 1. */
const DUAL_MONO_CONFIG = Buffer.of(0xa0, 0x99, 0, 0, 0, 0x02, 0);
const END_ELEMENT = '111';

const read = (name: string): Buffer => readFileSync(packageFile(`#demo/${name}`));

export const picturesOf = (clip: string): Buffer[] => splitMpeg2Pictures(read(`${clip}.m2v`));

function adtsFramesOf(pitch: number): Buffer[] {
  const bytes: Buffer = read(`${pitch}.aac`);
  const frames: Buffer[] = [];
  for (let at = 0; at < bytes.length;) frames.push(bytes.subarray(at, (at += adtsFrameSize(bytes, at))));
  return frames;
}

/** The bits of a mono frame's one element, with another element_instance_tag. */
function singleChannelElement(frame: Buffer, tag: number): string {
  const bits = Array.from(parseAdtsFrame(frame).data, (byte) => byte.toString(2).padStart(8, '0')).join('');
  return tag.toString(2).padStart(7, '0') + bits.slice(7, bits.lastIndexOf(END_ELEMENT));
}

/** Joins two mono frames under channel_configuration 0 (ISO/IEC 13818-7 8.5), which ffmpeg cannot encode. */
function dualMonoFrame(main: Buffer, sub: Buffer): Buffer {
  const bits = singleChannelElement(main, 0) + singleChannelElement(sub, 1) + END_ELEMENT;
  const elements = (bits.match(/.{1,8}/g) ?? []).map((byte) => parseInt(byte.padEnd(8, '0'), 2));
  return buildAdtsFrame({ ...STEREO_48K, channels: 0 }, Buffer.of(...DUAL_MONO_CONFIG, ...elements), 'mpeg4');
}

/** The ADTS frames of a tone, in stereo, or of two tones, in dual mono. */
export function audioFramesOf(pitches: number[]): Buffer[] {
  const main = adtsFramesOf(pitches[0]);
  const sub = pitches.slice(1).flatMap(adtsFramesOf);
  return sub.length === 0 ? main : main.map((frame, index) => dualMonoFrame(frame, sub[index]));
}
